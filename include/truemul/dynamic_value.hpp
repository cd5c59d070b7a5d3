// A value whose type comes from data: any number, decimal, string or interval, or NULL.
#pragma once

#include <truemul/detail/engine/types.hpp>
#include <truemul/detail/scalar/dispatch.hpp>
#include <truemul/promotion.hpp>
#include <truemul/rules.hpp>

namespace truemul {

class dynamic_value {
 public:
  /// The untyped NULL.
  TRUEMUL_TAGGED dynamic_value() = default;
  TRUEMUL_TAGGED dynamic_value(std::nullopt_t /*null*/) {}

  TRUEMUL_TAGGED dynamic_value(const dynamic_value&) = default;
  TRUEMUL_TAGGED dynamic_value(dynamic_value&&) = default;
  TRUEMUL_TAGGED dynamic_value& operator=(const dynamic_value& other) {
    return *this = dynamic_value(other);
  }
  TRUEMUL_TAGGED dynamic_value& operator=(dynamic_value&&) = default;
  ~dynamic_value() = default;

  /// Any operand of `multiply`. An empty optional is a NULL of its type; a string is copied.
  template <class T>
    requires(!std::same_as<T, dynamic_value> && detail::typed_value<T>)
  TRUEMUL_TAGGED dynamic_value(const T& value) {
    if constexpr (detail::any_represented<T>) {
      *this = dynamic_value(detail::underlying(value));
    } else if constexpr (detail::may_be_null<T>) {
      *this = dynamic_value(value.value_or(detail::plain<T>{}));
      is_null_ = !value.has_value();
    } else if constexpr (data_type_of<T>.id == type_id::string) {
      const std::string_view text = detail::view_of(value);
      *this = from_bytes(type_id::string, &text);
    } else {
      *this = from_bytes(data_type_of<T>, &value);
    }
  }

  /// A NULL of a given type.
  [[nodiscard]] TRUEMUL_TAGGED static dynamic_value null_of(data_type type) {
    if (type.id == type_id::dynamic_decimal) type = dynamic_decimal{}.type();
    if (const failure fault = detail::check_type(type); fault != error_kind::none)
      detail::raise_error(fault);
    dynamic_value value;
    value.type_ = type;
    return value;
  }

  /// One row of a column of `type`: a string's row is a `std::string_view`, and a `dynamic_decimal`
  /// takes on its own type. Throws `argument_error` for an invalid type or invalid decimal bytes.
  [[nodiscard]] TRUEMUL_TAGGED TRUEMUL_NOINLINE static dynamic_value from_bytes(data_type type,
                                                                                const void* row) {
    using namespace detail;
    if (type.id == type_id::dynamic_decimal) {
      const auto number = load<dynamic_decimal>(row);
      std::byte stored[32];
      store_fixed(stored, number.type().bytes, load_words<4>(number.unscaled()));
      return from_bytes(number.type(), stored);
    }
    dynamic_value value = null_of(type);
    value.is_null_ = type.id == type_id::null;
    if (type.id == type_id::decimal) {
      static_cast<void>(decimal::from_bits(load<decimal>(row).to_bits()));
    }
    if (type.id == type_id::string) {
      value.text_ = load<std::string_view>(row);
    } else if (!value.is_null_) {
      std::memcpy(value.bytes_.data(), row, static_cast<std::size_t>(type.bytes));
    }
    return value;
  }

  [[nodiscard]] TRUEMUL_TAGGED data_type type() const noexcept { return type_; }
  [[nodiscard]] TRUEMUL_TAGGED bool is_null() const noexcept { return is_null_; }

  /// The value as it lies in a column. Not for strings.
  [[nodiscard]] TRUEMUL_TAGGED const std::byte* data() const noexcept { return bytes_.data(); }

  /// The value as its own C++ type. Any SQL decimal is also a `dynamic_decimal`, a string is a
  /// `std::string_view` into this object, and Arrow's intervals are integers. Throws
  /// `argument_error` for any other type, or for NULL.
  template <class T>
    requires(detail::typed_value<T> && !detail::may_be_null<T>)
  [[nodiscard]] TRUEMUL_TAGGED T get() const {
    using namespace detail;
    constexpr data_type wanted = data_type_of<T>;
    const bool matches = std::same_as<T, dynamic_decimal>
                             ? type_.is_sql_decimal()
                             : wanted.id == as_counted(type_).id &&
                                   wanted.precision == type_.precision &&
                                   wanted.scale == type_.scale;
    if (is_null_ || !matches) {
      raise_bad_argument(
          {"the value is ", (is_null_ ? "NULL" : to_string(type_)), ", not ", to_string(wanted)});
    }
    if constexpr (wanted.id == type_id::string) {
      return T{text_.data(), text_.size()};
    } else if constexpr (sql_number<T>) {
      const exact<4> x = load_factor(type_, data()).digits;
      return T(to_outcome(dynamic_from({negate_if(x.magnitude, x.negative)}, type_)).value);
    } else {
      return load<T>(data());
    }
  }

 private:
  data_type type_ = type_id::null;
  bool is_null_ = true;
  std::array<std::byte, 32> bytes_{};
  std::string text_;
};

inline namespace TRUEMUL_TARGET {

/// The value as its own type prints it, the shortest text that reads back for a float, the count
/// for one of Arrow's intervals, a string as it is, or NULL.
template <std::same_as<dynamic_value> Value>
[[nodiscard]] std::string to_string(const Value& value) {
  if (value.is_null()) return "NULL";
  if (value.type().id == type_id::string) return value.template get<std::string>();
  return detail::show_stored(value.type(), value.data());
}

}  // namespace TRUEMUL_TARGET
}  // namespace truemul
