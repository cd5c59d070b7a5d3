// Types as values, so that one rule set serves templates and query engines alike.
#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include <truemul/detail/base/integers.hpp>
#include <truemul/errors.hpp>
#include <truemul/representation.hpp>

// One row for each type: its `type_id`, its C++ type, its name, its family, the size of a value,
// the most digits of an integer, and Arrow's format. A released row keeps its place, which is its
// value. The types without a C++ type are Arrow's intervals, which exist only at run time.
// clang-format off
#define TRUEMUL_TYPES(X)                                                                           \
  X(unsupported, void, "unsupported", none, 0, 0, "")                                              \
  X(null, std::nullopt_t, "null", none, 0, 0, "n")                                                 \
  X(int8, std::int8_t, "int8", signed_integer, 1, 3, "c")                                          \
  X(int16, std::int16_t, "int16", signed_integer, 2, 5, "s")                                       \
  X(int32, std::int32_t, "int32", signed_integer, 4, 10, "i")                                      \
  X(int64, std::int64_t, "int64", signed_integer, 8, 19, "l")                                      \
  X(uint8, std::uint8_t, "uint8", unsigned_integer, 1, 3, "C")                                     \
  X(uint16, std::uint16_t, "uint16", unsigned_integer, 2, 5, "S")                                  \
  X(uint32, std::uint32_t, "uint32", unsigned_integer, 4, 10, "I")                                 \
  X(uint64, std::uint64_t, "uint64", unsigned_integer, 8, 20, "L")                                 \
  X(float32, float, "float", floating, 4, 0, "f")                                                  \
  X(float64, double, "double", floating, 8, 0, "g")                                                \
  X(decimal, decimal, "decimal", decimal, 16, 0, "")                                               \
  X(sql_decimal, void, "DECIMAL", sql_decimal, 0, 0, "")                                           \
  X(sql_numeric, void, "NUMERIC", sql_decimal, 0, 0, "")                                           \
  X(dynamic_decimal, dynamic_decimal, "dynamic_decimal", decimal, 40, 0, "")                       \
  X(string, std::string_view, "string", none, sizeof(std::string_view), 0, "")                     \
  X(day_time_interval, day_time_interval, "INTERVAL DAY TO SECOND", interval, 16, 0, "")           \
  X(year_month_interval, year_month_interval, "INTERVAL YEAR TO MONTH", interval, 8, 0, "")        \
  X(month_interval, void, "interval[months]", counted_interval, 4, 0, "tiM")                       \
  X(duration_seconds, void, "duration[s]", counted_interval, 8, 0, "tDs")                          \
  X(duration_milliseconds, void, "duration[ms]", counted_interval, 8, 0, "tDm")                    \
  X(duration_microseconds, void, "duration[us]", counted_interval, 8, 0, "tDu")                    \
  X(duration_nanoseconds, void, "duration[ns]", counted_interval, 8, 0, "tDn")                     \
  X(int128, signed_128, "int128", signed_integer, 16, 39, "")                                          \
  X(uint128, unsigned_128, "uint128", unsigned_integer, 16, 39, "")                                     \
  X(month_day_nano_interval, month_day_nano_interval, "INTERVAL", split_interval, 16, 0, "tin")    \
  X(day_millisecond_interval, void, "interval[days, ms]", split_interval, 8, 0, "tiD")
// clang-format on

namespace truemul {

enum class type_id : std::uint8_t {
#define TRUEMUL_ENUMERATOR(id, ...) id,
  TRUEMUL_TYPES(TRUEMUL_ENUMERATOR)
#undef TRUEMUL_ENUMERATOR
};

/// The most digits that a SQL decimal has, and the furthest that its scale is from zero.
inline constexpr int max_sql_precision = 76;

namespace detail::inline TRUEMUL_TARGET {

enum class type_family : std::uint8_t {
  none,
  signed_integer,
  unsigned_integer,
  floating,
  decimal,  // each value has its own scale
  sql_decimal,
  interval,
  counted_interval,  // a signed integer of some unit, with that integer's range
  split_interval,    // fields that do not carry into each other
};

struct type_facts {
  type_id id;
  const char* name;
  type_family family;
  int bytes;
  int digits;
  const char* arrow_format;
};

inline constexpr type_facts facts_by_id[] = {
#define TRUEMUL_FACTS(id, type, name, family, ...) \
  {type_id::id, name, type_family::family, __VA_ARGS__},
    TRUEMUL_TYPES(TRUEMUL_FACTS)
#undef TRUEMUL_FACTS
};

constexpr const type_facts& facts_of(type_id id) noexcept {
  const auto row = static_cast<std::size_t>(id);
  return facts_by_id[row < sizeof facts_by_id / sizeof(type_facts) ? row : 0];
}

constexpr type_id integer_id(bool has_sign, int bytes) noexcept {
  const type_family family = has_sign ? type_family::signed_integer : type_family::unsigned_integer;
  for (const type_facts& facts : facts_by_id) {
    if (facts.family == family && facts.bytes == bytes) return facts.id;
  }
  return type_id::unsupported;
}

constexpr bool is_valid_decimal(int precision, int scale) noexcept {
  return precision >= 1 && precision <= max_sql_precision && scale >= -max_sql_precision &&
         scale <= max_sql_precision;
}

/// Arrow's narrowest storage for a precision.
constexpr int bytes_for(int precision) noexcept {
  if (precision <= 18) return precision <= 9 ? 4 : 8;
  return precision <= 38 ? 16 : 32;
}

constexpr bool is_valid_width(int precision, int bytes) noexcept {
  return bytes >= bytes_for(precision) && bytes <= 32 && (bytes & (bytes - 1)) == 0;
}

}  // namespace detail::inline TRUEMUL_TARGET

/// An operand's or a result's type: `type_id::int32`, or `{type_id::sql_decimal, 9, 2}`.
struct data_type {
  type_id id = type_id::unsupported;
  bool has_given_width = false;  ///< The constructor was told `bytes`. Equality ignores this.
  int precision = 0;             ///< Of a SQL decimal; otherwise 0.
  int scale = 0;                 ///< Of a SQL decimal; otherwise 0.
  int bytes = 0;                 ///< The size of one value in a column.

  TRUEMUL_TAGGED constexpr data_type() noexcept = default;
  TRUEMUL_TAGGED constexpr data_type(type_id type) noexcept
      : id(type), bytes(detail::facts_of(type).bytes) {}
  /// A SQL decimal, stored in `width` bytes: by default the narrowest that hold its precision.
  TRUEMUL_TAGGED constexpr data_type(type_id type, int digits, int places, int width = 0) noexcept
      : id(type),
        has_given_width(width != 0),
        precision(digits),
        scale(places),
        bytes(width != 0 ? width : detail::bytes_for(digits)) {}

  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is_signed_integer() const noexcept {
    return is(family::signed_integer);
  }
  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is_integer() const noexcept {
    return is(family::signed_integer) || is(family::unsigned_integer);
  }
  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is_floating() const noexcept {
    return is(family::floating);
  }
  /// DECIMAL or NUMERIC.
  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is_sql_decimal() const noexcept {
    return is(family::sql_decimal);
  }
  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is_number() const noexcept {
    return is_integer() || is_floating() || is_sql_decimal() || is(family::decimal);
  }
  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is_interval() const noexcept {
    return is(family::interval) || is(family::counted_interval) || is(family::split_interval);
  }

  /// A structured binding is `[id, precision, scale, bytes]`.
  template <std::size_t Index, class Self>
    requires std::same_as<std::remove_cvref_t<Self>, data_type>
  TRUEMUL_TAGGED friend constexpr auto& get(Self&& type) noexcept {
    if constexpr (Index == 0) {
      return type.id;
    } else {
      return Index == 1 ? type.precision : (Index == 2 ? type.scale : type.bytes);
    }
  }

  TRUEMUL_TAGGED constexpr bool operator==(const data_type& other) const noexcept {
    return id == other.id && precision == other.precision && scale == other.scale &&
           bytes == other.bytes;
  }

 private:
  using family = detail::type_family;

  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is(family wanted) const noexcept {
    return detail::facts_of(id).family == wanted;
  }
};

class decimal;
class dynamic_decimal;
class day_time_interval;
class year_month_interval;
struct month_day_nano_interval;
template <int Precision, int Scale, type_id Id, int Bytes = detail::bytes_for(Precision)>
class basic_sql_decimal;

/// DECIMAL(Precision, Scale), with 1 <= Precision <= 76 and -76 <= Scale <= 76. `Bytes` may ask for
/// more storage than the precision needs: `sql_decimal<15, 2, 16>` is an Arrow decimal128.
template <int Precision, int Scale, int Bytes = detail::bytes_for(Precision)>
using sql_decimal = basic_sql_decimal<Precision, Scale, type_id::sql_decimal, Bytes>;

/// NUMERIC(Precision, Scale): stored like `sql_decimal`, but typed differently by `rules::sql`.
template <int Precision, int Scale, int Bytes = detail::bytes_for(Precision)>
using sql_numeric = basic_sql_decimal<Precision, Scale, type_id::sql_numeric, Bytes>;

/// What `as_printed` returns. It has the type of its float, and the value of that float's text.
template <detail::floating F>
struct printed_float {
  F value;
};

namespace detail::inline TRUEMUL_TARGET {

/// How many digits the unscaled values of an integer type or a SQL decimal have at most.
constexpr int digits_of(data_type type) noexcept {
  return type.is_sql_decimal() ? type.precision : facts_of(type.id).digits;
}

constexpr bool is_split_interval(data_type type) noexcept {
  return facts_of(type.id).family == type_family::split_interval;
}

/// The integer type that counts one of Arrow's durations or months. Any other type is itself.
constexpr data_type as_counted(data_type type) noexcept {
  if (facts_of(type.id).family != type_family::counted_interval) return type;
  return integer_id(/*has_sign=*/true, type.bytes);
}

/// The kind of a result of two SQL decimals: NUMERIC only if both are.
constexpr type_id decimal_kind(data_type a, data_type b) noexcept {
  return a.id == b.id ? a.id : type_id::sql_decimal;
}

/// A SQL decimal result, in storage at least as wide as that of any decimal operand.
constexpr data_type no_narrower_than(data_type result, data_type a, data_type b) noexcept {
  for (const data_type operand : {a, b}) {
    if (result.is_sql_decimal() && operand.is_sql_decimal()) {
      result.bytes = larger(result.bytes, operand.bytes);
    }
  }
  return result;
}

template <class T>
concept string_like = std::convertible_to<const T&, std::string_view> && !std::is_null_pointer_v<T>;

template <class T>
concept unscoped_enum = std::is_enum_v<T> && std::is_convertible_v<T, int>;

/// The integer that an unscoped enum promotes to.
template <unscoped_enum T>
using promoted_enum = decltype(+T{});

template <type_id Id>
struct type_with_id;

template <class T>
inline constexpr data_type described = string_like<T> ? type_id::string : type_id::unsupported;

#define TRUEMUL_TYPE_WITH_ID(id, cpp, ...) \
  template <>                              \
  struct type_with_id<type_id::id> {       \
    using type = cpp;                      \
  };
TRUEMUL_TYPES(TRUEMUL_TYPE_WITH_ID)
#undef TRUEMUL_TYPE_WITH_ID

template <class T>
consteval data_type describe_type() {
  if constexpr (integer<T>) {
    return integer_id(is_signed<T>, sizeof(T));
  } else if constexpr (represented<T>) {
    return describe_type<underlying_t<T>>();
  } else if constexpr (unscoped_enum<T>) {
    return describe_type<promoted_enum<T>>();
  } else {
#define TRUEMUL_MATCH(id, cpp, ...) \
  if (std::is_same_v<T, cpp>) return type_id::id;
    TRUEMUL_TYPES(TRUEMUL_MATCH)
#undef TRUEMUL_MATCH
    return described<T>;
  }
}

template <int P, int S, type_id Id, int Bytes>
inline constexpr data_type described<basic_sql_decimal<P, S, Id, Bytes>>{
    Id, P, S, Bytes == bytes_for(P) ? 0 : Bytes};
template <floating F>
inline constexpr data_type described<printed_float<F>> = describe_type<F>();

template <class T>
struct unwrapped {
  using type = T;
};
template <class T>
struct unwrapped<std::optional<T>> {
  using type = std::remove_cv_t<T>;
};

/// T without references, qualifiers or a `std::optional` around it.
template <class T>
using plain = typename unwrapped<std::remove_cvref_t<T>>::type;

template <class T>
concept may_be_null =
    !std::same_as<plain<T>, std::remove_cvref_t<T>> || std::same_as<plain<T>, std::nullopt_t>;

/// Whether any of these goes through a program's own `get` or `make`, which may throw.
template <class... Types>
concept any_represented = (represented<plain<Types>> || ...);

/// The C++ type of a `data_type`.
template <type_id Id, int P = 0, int S = 0, int Bytes = 0>
using cpp_type =
    std::conditional_t<data_type{Id}.is_sql_decimal(), basic_sql_decimal<P, S, Id, Bytes>,
                       typename type_with_id<Id>::type>;

}  // namespace detail::inline TRUEMUL_TARGET

/// The `data_type` of an operand type, or of the type in a `std::optional`.
template <class T>
inline constexpr data_type data_type_of = detail::describe_type<detail::plain<T>>();

template <>
struct detail::message_form<data_type> {
  static void write(const message_sink& out, data_type type) {
    out.write({facts_of(type.id).name});
    if (type.is_sql_decimal()) out.write({"(", shown(type.precision), ",", shown(type.scale), ")"});
  }
};

inline namespace TRUEMUL_TARGET {

/// The name that messages use: `int8`, `double`, `DECIMAL(9,2)`.
[[nodiscard]] inline std::string to_string(data_type type) { return detail::show(type); }

}  // namespace TRUEMUL_TARGET
}  // namespace truemul

template <>
struct std::tuple_size<truemul::data_type> : std::integral_constant<std::size_t, 4> {};

template <std::size_t Index>
struct std::tuple_element<Index, truemul::data_type> {
  using type = std::conditional_t<Index == 0, truemul::type_id, int>;
};

#undef TRUEMUL_TYPES
