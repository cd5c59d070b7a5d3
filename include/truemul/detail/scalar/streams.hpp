// A stream's flags as a layout, and reading a number from a stream.
#pragma once

#include <istream>
#include <ostream>

#include <truemul/detail/core/text/layout.hpp>
#include <truemul/detail/scalar/dotnet/nullable.hpp>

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
