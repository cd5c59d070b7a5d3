// Types as values, so that one rule set serves templates and query engines alike.
#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include <truemul/errors.hpp>

namespace truemul {

enum class type_id : std::uint8_t {
  unsupported,
  null,
  int8,
  int16,
  int32,
  int64,
  uint8,
  uint16,
  uint32,
  uint64,
  float32,
  float64,
  decimal,
  sql_decimal,
  sql_numeric,
  dynamic_decimal,
  string,
  day_time_interval,
  year_month_interval,
  // Arrow's intervals, which exist only at run time: an int32 of months, an int64 of the unit.
  month_interval,
  duration_seconds,
  duration_milliseconds,
  duration_microseconds,
  duration_nanoseconds,
};

/// The most digits that a SQL decimal has.
inline constexpr int max_sql_precision = 76;

namespace detail::inline TRUEMUL_TARGET {

struct type_facts {
  const char* name;
  int bytes;
};

inline constexpr type_facts facts_by_id[] = {
    {"unsupported", 0},
    {"null", 0},
    {"int8", 1},
    {"int16", 2},
    {"int32", 4},
    {"int64", 8},
    {"uint8", 1},
    {"uint16", 2},
    {"uint32", 4},
    {"uint64", 8},
    {"float", 4},
    {"double", 8},
    {"decimal", 16},
    {"DECIMAL", 0},
    {"NUMERIC", 0},
    {"dynamic_decimal", 40},
    {"string", sizeof(std::string_view)},
    {"INTERVAL DAY TO SECOND", 16},
    {"INTERVAL YEAR TO MONTH", 8},
    {"interval[months]", 4},
    {"duration[s]", 8},
    {"duration[ms]", 8},
    {"duration[us]", 8},
    {"duration[ns]", 8},
};

constexpr type_facts facts_of(type_id id) noexcept {
  return facts_by_id[id <= type_id::duration_nanoseconds ? static_cast<std::size_t>(id) : 0];
}

/// Arrow's narrowest storage for a precision.
constexpr int bytes_for(int precision) noexcept {
  if (precision <= 18) return precision <= 9 ? 4 : 8;
  return precision <= 38 ? 16 : 32;
}

}  // namespace detail::inline TRUEMUL_TARGET

/// An operand's or a result's type: `type_id::int32`, or `{type_id::sql_decimal, 9, 2}`.
struct data_type {
  type_id id = type_id::unsupported;
  int precision = 0;  ///< Of a SQL decimal; otherwise 0.
  int scale = 0;      ///< Of a SQL decimal; otherwise 0.
  int bytes = 0;      ///< The size of one value in a column.

  TRUEMUL_TAGGED constexpr data_type() noexcept = default;
  TRUEMUL_TAGGED constexpr data_type(type_id type) noexcept
      : id(type), bytes(detail::facts_of(type).bytes) {}
  /// A SQL decimal, stored in `width` bytes: by default the narrowest that hold its precision.
  TRUEMUL_TAGGED constexpr data_type(type_id type, int digits, int places, int width = 0) noexcept
      : id(type),
        precision(digits),
        scale(places),
        bytes(width != 0 ? width : detail::bytes_for(digits)) {}

  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is_signed_integer() const noexcept {
    return id >= type_id::int8 && id <= type_id::int64;
  }
  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is_integer() const noexcept {
    return id >= type_id::int8 && id <= type_id::uint64;
  }
  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is_floating() const noexcept {
    return id == type_id::float32 || id == type_id::float64;
  }
  /// DECIMAL or NUMERIC.
  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is_sql_decimal() const noexcept {
    return id == type_id::sql_decimal || id == type_id::sql_numeric;
  }
  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is_number() const noexcept {
    return id >= type_id::int8 && id <= type_id::dynamic_decimal;
  }
  [[nodiscard]] TRUEMUL_TAGGED constexpr bool is_interval() const noexcept {
    return id >= type_id::day_time_interval && id <= type_id::duration_nanoseconds;
  }

  TRUEMUL_TAGGED constexpr bool operator==(const data_type&) const noexcept = default;
};

class decimal;
class dynamic_decimal;
class day_time_interval;
class year_month_interval;
template <int Precision, int Scale, type_id Id>
class basic_sql_decimal;

/// DECIMAL(Precision, Scale), with 1 <= Precision <= 76 and 0 <= Scale <= Precision.
template <int Precision, int Scale>
using sql_decimal = basic_sql_decimal<Precision, Scale, type_id::sql_decimal>;

/// NUMERIC(Precision, Scale): stored like `sql_decimal`, but typed differently by `rules::sql`.
template <int Precision, int Scale>
using sql_numeric = basic_sql_decimal<Precision, Scale, type_id::sql_numeric>;

namespace detail::inline TRUEMUL_TARGET {

/// How many digits a type's unscaled values have at most; more than any result has if unknown.
constexpr int digits_of(data_type type) noexcept {
  switch (type.id) {
    case type_id::int8: return 3;
    case type_id::int16: return 5;
    case type_id::int32: return 10;
    case type_id::int64: return 19;
    default: return type.is_sql_decimal() ? type.precision : max_sql_precision + 1;
  }
}

/// The kind of a result of two SQL decimals: NUMERIC only if both are.
constexpr type_id decimal_kind(data_type a, data_type b) noexcept {
  return a.id == b.id ? a.id : type_id::sql_decimal;
}

template <class T, class... Choices>
concept one_of = (std::same_as<T, Choices> || ...);

/// The integers that C# has: char16_t is its char.
template <class T>
concept integer = one_of<T, signed char, short, int, long, long long, unsigned char, unsigned short,
                         unsigned, unsigned long, unsigned long long, char16_t>;

template <class T>
concept floating = one_of<T, float, double>;

template <class T>
concept string_like = std::convertible_to<const T&, std::string_view> && !std::is_null_pointer_v<T>;

template <class T>
inline constexpr data_type described{};
template <integer T>
inline constexpr data_type described<T> =
    static_cast<type_id>(static_cast<int>(std::is_signed_v<T> ? type_id::int8 : type_id::uint8) +
                         (sizeof(T) > 1) + (sizeof(T) > 2) + (sizeof(T) > 4));
template <floating T>
inline constexpr data_type described<T> = sizeof(T) == 4 ? type_id::float32 : type_id::float64;
template <int P, int S, type_id Id>
inline constexpr data_type described<basic_sql_decimal<P, S, Id>>{Id, P, S};

template <class T>
consteval data_type describe_type() {
  if constexpr (std::same_as<T, decimal>) {
    return type_id::decimal;
  } else if constexpr (std::same_as<T, dynamic_decimal>) {
    return type_id::dynamic_decimal;
  } else if constexpr (std::same_as<T, day_time_interval>) {
    return type_id::day_time_interval;
  } else if constexpr (std::same_as<T, year_month_interval>) {
    return type_id::year_month_interval;
  } else if constexpr (std::same_as<T, std::nullopt_t>) {
    return type_id::null;
  } else if constexpr (described<T>.id != type_id::unsupported) {
    return described<T>;
  } else {
    return string_like<T> ? type_id::string : type_id::unsupported;
  }
}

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

template <std::size_t Index, class First, class... Rest>
struct nth : nth<Index - 1, Rest...> {};
template <class First, class... Rest>
struct nth<0, First, Rest...> {
  using type = First;
};

/// The C++ type of a `data_type`, in the order of `type_id`.
template <type_id Id, int P, int S>
using cpp_type =
    typename nth<static_cast<std::size_t>(Id), void, std::nullopt_t, std::int8_t, std::int16_t,
                 std::int32_t, std::int64_t, std::uint8_t, std::uint16_t, std::uint32_t,
                 std::uint64_t, float, double, decimal, sql_decimal<P, S>, sql_numeric<P, S>,
                 dynamic_decimal, std::string_view, day_time_interval, year_month_interval>::type;

}  // namespace detail::inline TRUEMUL_TARGET

/// The `data_type` of an operand type, or of the type in a `std::optional`.
template <class T>
inline constexpr data_type data_type_of = detail::describe_type<detail::plain<T>>();

inline namespace TRUEMUL_TARGET {

/// The name that messages use: `int8`, `double`, `DECIMAL(9,2)`.
[[nodiscard]] TRUEMUL_NOINLINE inline std::string to_string(data_type type) {
  std::string name = detail::facts_of(type.id).name;
  if (!type.is_sql_decimal()) return name;
  return detail::join(
      {name, "(", std::to_string(type.precision), ",", std::to_string(type.scale), ")"});
}

}  // namespace TRUEMUL_TARGET
}  // namespace truemul
