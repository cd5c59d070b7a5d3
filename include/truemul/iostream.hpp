// Stream operators for the decimal and interval types. They ignore the stream's locale.
#pragma once

#include <istream>
#include <ostream>

#include <truemul/number.hpp>
#include <truemul/text/layout.hpp>

namespace truemul::inline TRUEMUL_TARGET {

/// Writes `to_string(value)`, honouring width, fill, adjustment and `std::showpos`. Under
/// `std::fixed`, the precision is the number of places.
template <detail::printable T>
std::ostream& operator<<(std::ostream& out, const T& value) {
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

/// Writes the value. An 8-bit integer is a number, not a character.
template <class T, class Overflow, class Rounding>
std::ostream& operator<<(std::ostream& out, number<T, Overflow, Rounding> value) {
  return out << +value.value();
}

/// Reads a sign, digits, a point and an exponent. On failure sets `failbit` and keeps `value`.
template <detail::readable T>
  requires(data_type_of<T>.is_number())
std::istream& operator>>(std::istream& in, T& value) {
  if (!std::istream::sentry(in)) return in;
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
  take_any_of("+-");
  take_digits();
  if (take_any_of(".")) take_digits();
  if (take_any_of("eE")) {
    take_any_of("+-");
    take_digits();
  }
  const result<T, error_info> parsed = try_parse<T>(text);
  value = parsed.value_or(value);
  if (!parsed) in.setstate(std::ios_base::failbit);
  return in;
}

}  // namespace truemul::inline TRUEMUL_TARGET
