// From a whole text to a value of any type, or to the cause and the position of its error.
#pragma once

#include <charconv>

#include <truemul/detail/core/outcome.hpp>
#include <truemul/detail/core/text/numeral.hpp>
#include <truemul/detail/core/text/writer.hpp>

namespace TRUEMUL_DETAIL {

/// Each printable type specialises this with `write`, and with a strict `read` if it can be parsed.
template <class T>
struct text_form;

/// The `text_form` of a plain number, given how to fit a numeral to it.
template <class T, outcome<T> (*Fit)(const numeral&, rounding_mode)>
struct number_text {
  TRUEMUL_INLINE static constexpr outcome<T> fit(const numeral& number,
                                                 rounding_mode mode) noexcept {
    return Fit(number, mode);
  }
  TRUEMUL_INLINE static constexpr outcome<T> read(cursor& in, rounding_mode mode) noexcept {
    numeral number;
    if (!read_strict_numeral(in, number)) return {{}, error_kind::bad_text};
    outcome<T> fitted = Fit(number, mode);
    const bool underflows = is_zero(to_exact(fitted.value).magnitude) &&
                            number.mantissa.find_first_of("123456789") != std::string_view::npos;
    if (underflows) fitted.error = error_kind::inexact;
    return fitted;
  }
  TRUEMUL_INLINE static constexpr char* write(char* out, const T& value) noexcept {
    return write_number(out, to_exact(value));
  }
};

template <class T>
concept printable = requires(char* out, T value) { text_form<T>::write(out, value); };

template <class T>
concept readable = requires { &text_form<T>::read; };

/// Why reading stopped at `in`, if the text there suggests a better reason than `otherwise`.
constexpr const char* likely_cause(const cursor& in, const number_format& format,
                                   const char* otherwise) noexcept {
  const char before = in.at == 0 ? '\0' : in.text[in.at - 1];
  const char after = cursor{in.text, in.at + 1}.peek();
  if (in.peek() == ',' && is_digit(after) && format.decimal_point != U',') {
    return "this comma is no group separator (for a decimal comma, pass number_format{',', '.'})";
  }
  const bool is_at_exponent = to_upper(in.peek()) == 'E';
  const written_digit next = digit_at(in.text, in.at + std::size_t{is_at_exponent});
  if (next.bytes != 0 && next.zero != in.zero) return "the digits are of two scripts";
  if (is_at_exponent && (is_digit(before) || before == '.') && after < 'A')
    return "the exponent has no digits";
  if (format.decimal_point != U'\u066B' &&
      (cursor{in}.take(U'\u066B') || cursor{in}.take(U'\u066C'))) {
    return "Arabic marks must be named, as in number_format{0x066B, 0x066C}";
  }
  if (!format.percent &&
      (cursor{in}.take_either_width(U'%') || cursor{in}.take(arabic_percent_sign))) {
    return "a percent sign must be allowed, as in number_format{.percent = true}";
  }
  for (const std::string_view symbol :
       {"$", "\xE2\x82\xAC", "\xC2\xA3", "\xC2\xA5", "\xEF\xBF\xA5", "\xE2\x82\xB9"}) {
    if (format.currency.empty() && slice(in.text, in.at, symbol.size()) == symbol) {
      return "a currency symbol must be named, as in number_format{.currency = \"$\"}";
    }
  }
  return otherwise;
}

constexpr bool is_usable_mark(char32_t mark) noexcept {
  return (mark < U'0' || mark > U'9') && (mark | 0x20) != U'e' && mark != U'-' && mark != U'+' &&
         mark <= 0x10FFFF;
}

/// Whether a symbol cannot be taken for a part of the number. One with a digit needs an ASCII
/// letter too, other than the E of an exponent.
constexpr bool is_usable_symbol(std::string_view symbol, char32_t decimal_point) noexcept {
  bool has_digit = false;
  bool has_letter = false;
  for (std::size_t i = 0; i < symbol.size(); ++i) {
    const char c = to_upper(symbol[i]);
    if (c == '+' || c == '-' || c == '(' || c == ')') return false;
    has_digit |= digit_at(symbol, i).bytes != 0;
    has_letter |= c >= 'A' && c <= 'Z' && c != 'E';
  }
  return (!has_digit || has_letter) && !cursor{symbol}.take(decimal_point) &&
         !cursor{symbol}.take_space() && !symbol.ends_with(' ');
}

constexpr error_info check_format(const number_format& format) noexcept {
  if (!is_usable_symbol(format.currency, format.decimal_point)) {
    return {error_kind::bad_argument,
            "a currency symbol cannot have a sign, a bracket, a space at either end, "
            "the point at its start, or digits without an ASCII letter other than E"};
  }
  if (format.decimal_point != 0 && is_usable_mark(format.decimal_point) &&
      is_usable_mark(format.group_separator)) {
    return {};
  }
  return {error_kind::bad_argument, "a number_format cannot use a digit, a sign or E"};
}

/// Runs `read`, which must take all of `text` but the blanks around it.
template <class Read>
TRUEMUL_INLINE constexpr error_info read_all(std::string_view text, const number_format& format,
                                             Read read) noexcept {
  if (const error_info error = check_format(format); error != error_kind::none) return error;
  cursor in{text};
  in.skip_blanks();
  if (in.done()) return {error_kind::bad_text, "the text is empty", in.at};
  if (!read(in)) return {error_kind::bad_text, in.cause, in.at};
  in.skip_blanks();
  if (!in.done()) {
    return {error_kind::bad_text, likely_cause(in, format, "unexpected character"), in.at};
  }
  return {};
}

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr result<numeral, error_info> read_whole_numeral(
    std::string_view text, const number_format& format) noexcept {
  numeral number;
  const error_info error = read_all(text, format, [&](cursor& in) {
    return amount_reader(in, number, format).read() || in.fail(likely_cause(in, format, in.cause));
  });
  return {number, error};
}

/// Why well-formed text has no value in a type, if it has none. The position is the number's.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr error_info fitting_error(error_kind error,
                                                    std::string_view text) noexcept {
  if (error == error_kind::none) return {};
  cursor in{text};
  in.skip_blanks();
  return {error,
          error == error_kind::overflow ? "overflow: too many whole digits"
                                        : "digits would be lost to rounding",
          in.at};
}

template <readable T>
TRUEMUL_NOINLINE constexpr result<T, error_info> read_as_typed(std::string_view text,
                                                               const number_format& format,
                                                               rounding_mode mode) noexcept {
  outcome<T> read;
  if constexpr (data_type_of<T>.is_number()) {
    const result<numeral, error_info> number = read_whole_numeral(text, format);
    if (!number) return {{}, number.error()};
    read = text_form<T>::fit(*number, mode);
  } else {
    const error_info error = read_all(text, format, [&read, mode](cursor& in) {
      read = text_form<T>::read(in, mode);
      return read.error != error_kind::bad_text;
    });
    if (error != error_kind::none) return {{}, error};
  }
  return {read.value, fitting_error(read.error, text)};
}

template <readable T>
TRUEMUL_INLINE constexpr result<T, error_info> read_text(std::string_view text,
                                                         const number_format& format,
                                                         rounding_mode mode) noexcept {
  if constexpr (data_type_of<T>.is_number()) {
    numeral number;
    if (format.decimal_point == U'.' && is_usable_mark(format.group_separator) &&
        (format.currency.empty() || is_usable_symbol(format.currency, U'.')) &&
        read_plain(text, number)) {
      const outcome<T> plain = text_form<T>::fit(number, mode);
      if (plain.error == error_kind::none) [[likely]] {
        return plain.value;
      }
    }
  }
  return read_as_typed<T>(text, format, mode);
}

/// Why a text has no value in a type.
struct unreadable {
  error_info error;
  std::string_view text;
  data_type type;
};

template <>
struct message_form<unreadable> {
  static void write(const message_sink& out, const unreadable& why) {
    out.write({"cannot read ", shown(why.text), " as ", shown(why.type), ": ", why.error.cause(),
               ", at position ", shown(why.error.position())});
  }
};

TRUEMUL_ON_DEMAND
TRUEMUL_COLD inline failure text_failure(error_info error, std::string_view text, data_type type) {
  return fail(error, {shown(unreadable{error, text, type})});
}

TRUEMUL_ON_DEMAND
[[noreturn]] TRUEMUL_COLD inline void raise_text_error(error_info error, std::string_view text,
                                                       data_type type) {
  raise_error(error, {shown(unreadable{error, text, type})});
}

}  // namespace TRUEMUL_DETAIL
