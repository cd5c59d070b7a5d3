// Stream operators for every value type. Decimals and intervals ignore the stream's locale.
#pragma once

#include <istream>
#include <ostream>

#include <truemul/detail/scalar/dotnet/nullable.hpp>
#include <truemul/detail/core/text/layout.hpp>

namespace TRUEMUL_DETAIL {

template <class T>
std::ostream& write_to(std::ostream& out, const T& value) {
  const char fill = out.fill();
  const std::ios_base::fmtflags adjust = out.flags() & std::ios_base::adjustfield;
  detail::layout_spec spec{{&fill, 1}};
  if (adjust == std::ios_base::left) spec.align = '<';
  if (adjust == std::ios_base::internal) spec.align = '=';
  if ((out.flags() & std::ios_base::showpos) != 0) spec.sign = '+';
  if ((out.flags() & std::ios_base::floatfield) == std::ios_base::fixed) {
    spec.places = static_cast<int>(out.precision());
  }
  spec.width = static_cast<int>(out.width(0));
  return out << detail::lay_out(value, spec);
}

enum class numeral_kind : std::uint8_t { whole, any };

/// Takes what `from_chars` would of a number, and a leading plus, which it leaves out of the text.
/// A whole number has no point or exponent.
inline std::string take_numeral(std::istream& in, numeral_kind kind) {
  std::string text;
  const auto take_any_of = [&](std::string_view choices) {
    const int next = in.eof() ? EOF : in.peek();
    if (next == EOF || choices.find(static_cast<char>(next)) == std::string_view::npos) {
      return false;
    }
    text += static_cast<char>(in.get());
    return true;
  };
  const auto take_digits = [&] {
    while (take_any_of("0123456789")) {
    }
  };
  if (take_any_of("+-") && text == "+") text.clear();
  take_digits();
  if (kind == numeral_kind::whole) return text;
  if (take_any_of(".")) take_digits();
  const std::size_t mantissa_size = text.size();
  if (!take_any_of("eE")) return text;
  take_any_of("+-");
  take_digits();
  if (is_digit(text.back())) return text;
  // That was no exponent, as in 12EUR.
  for (; text.size() > mantissa_size; text.pop_back()) in.putback(text.back());
  return text;
}

/// A float or a `decimal`.
template <class T>
outcome<T> read_rounded(std::string_view text, rounding_mode mode) noexcept {
  const result<numeral, error_info> number = read_whole_numeral(text, {});
  if (!number) return {{}, error_kind::bad_text};
  if constexpr (floating<T>) {
    return float_from_numeral<T>(*number, mode);
  } else {
    return text_form<T>::fit(*number, mode);
  }
}

}  // namespace TRUEMUL_DETAIL

namespace TRUEMUL_PUBLIC {

/// Writes `to_string(value)`, or an error's words, honouring width, fill, adjustment and
/// `std::showpos`. Under `std::fixed`, the precision is the number of places.
template <detail::displayable T>
std::ostream& operator<<(std::ostream& out, const T& value) {
  return detail::write_to(out, value);
}

/// Writes the value. An 8-bit integer is a number, not a character.
template <class T, class Overflow, class Rounding>
std::ostream& operator<<(std::ostream& out, number<T, Overflow, Rounding> value) {
  if constexpr (detail::two_word_integer<T>) {
    return detail::write_to(out, value.value());
  } else {
    return out << +value.value();
  }
}

/// Reads what `from_chars` reads, and a leading plus. On failure sets `failbit` and keeps `value`.
template <detail::readable T>
  requires(data_type_of<T>.is_number())
std::istream& operator>>(std::istream& in, T& value) {
  if (!std::istream::sentry(in)) return in;
  const std::string text = detail::take_numeral(in, detail::numeral_kind::any);
  if (from_chars(text.data(), text.data() + text.size(), value).ec != std::errc{}) {
    in.setstate(std::ios_base::failbit);
  }
  return in;
}

/// Reads a value of the number's type, likewise, and rounds by its policy. A value that does not
/// fit is a failure.
template <class T, class Overflow, class Rounding>
std::istream& operator>>(std::istream& in, number<T, Overflow, Rounding>& value) {
  if constexpr (detail::integer<T>) {
    if (!std::istream::sentry(in)) return in;
    const result<sql_decimal<39, 0>, error_info> digits =
        try_parse<sql_decimal<39, 0>>(detail::take_numeral(in, detail::numeral_kind::whole));
    const result<T> whole = try_multiply<T>(*digits, 1);
    if (digits && whole) value = *whole;
    if (!digits || !whole) in.setstate(std::ios_base::failbit);
  } else if constexpr (detail::mode_for<Rounding, T> == rounding_mode::tie_to_even) {
    if (T read{}; in >> read) value = read;
  } else if (std::istream::sentry(in)) {
    const detail::outcome<T> read = detail::read_rounded<T>(
        detail::take_numeral(in, detail::numeral_kind::any), Rounding::mode);
    if (read.error == error_kind::none) value = read.value;
    if (read.error != error_kind::none) in.setstate(std::ios_base::failbit);
  }
  return in;
}

}  // namespace TRUEMUL_PUBLIC

namespace TRUEMUL_DOTNET {

/// Writes the value, or for a null nothing, as C# does.
template <class T>
std::ostream& operator<<(std::ostream& out, const nullable<T>& value) {
  return value.has_value() ? out << *value : out << "";
}

}  // namespace TRUEMUL_DOTNET
