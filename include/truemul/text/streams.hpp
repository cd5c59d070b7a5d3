// Stream operators for decimals, intervals, types and errors. They ignore the stream's locale.
//
// Only templates touch a stream, so <iosfwd> is enough here: <istream> is slow to include.
#pragma once

#include <iosfwd>

#include <truemul/text/layout.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

template <class T, class Stream>
Stream& write_to(Stream& out, const T& value) {
  const char fill = out.fill();
  const auto adjust = out.flags() & Stream::adjustfield;
  layout_spec spec{{&fill, 1}};
  if (adjust == Stream::left) spec.align = '<';
  if (adjust == Stream::internal) spec.align = '=';
  if ((out.flags() & Stream::showpos) != 0) spec.sign = '+';
  if ((out.flags() & Stream::floatfield) == Stream::fixed) {
    spec.places = static_cast<int>(out.precision());
  }
  spec.width = static_cast<int>(out.width(0));
  return out << lay_out(value, spec);
}

enum class numeral_kind : std::uint8_t { whole, any };

/// Takes what `from_chars` would of a number, and a leading plus, which it leaves out of the text.
/// A whole number has no point or exponent.
template <class Stream>
std::string take_numeral(Stream& in, numeral_kind kind) {
  std::string text;
  const auto take_any_of = [&](std::string_view choices) {
    constexpr int end = Stream::traits_type::eof();
    const int next = in.eof() ? end : in.peek();
    if (next == end || choices.find(static_cast<char>(next)) == std::string_view::npos) {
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

/// Calls `read(in)` unless the stream has failed or ended. If that returns false, the stream fails.
template <class Stream, class Read>
Stream& read_from(Stream& in, Read read) {
  if (typename Stream::sentry(in) && !read(in)) in.setstate(Stream::failbit);
  return in;
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET

namespace truemul::inline TRUEMUL_TARGET {

/// Writes `to_string(value)`, or an error's words, honouring width, fill, adjustment and
/// `std::showpos`. Under `std::fixed`, the precision is the number of places.
template <detail::displayable T>
std::ostream& operator<<(std::ostream& out, const T& value) {
  return detail::write_to(out, value);
}

/// Reads what `from_chars` reads, and a leading plus. On failure sets `failbit` and keeps `value`.
template <detail::readable T>
  requires(data_type_of<T>.is_number())
std::istream& operator>>(std::istream& in, T& value) {
  return detail::read_from(in, [&value](auto& stream) {
    const std::string text = detail::take_numeral(stream, detail::numeral_kind::any);
    return from_chars(text.data(), text.data() + text.size(), value).ec == std::errc{};
  });
}

}  // namespace truemul::inline TRUEMUL_TARGET
