// The grammar of numbers, strict or as people type them, and the digits that it finds.
#pragma once

#include <truemul/detail/core/exact.hpp>
#include <truemul/detail/core/text/cursor.hpp>

namespace truemul {

namespace detail {

/// A `std::string_view` whose members are public, so that a format can be a template argument.
struct symbol_view {
  const char* first = nullptr;
  std::size_t length = 0;

  TRUEMUL_TAGGED constexpr symbol_view() noexcept = default;
  template <std::convertible_to<std::string_view> Text>
  TRUEMUL_TAGGED constexpr symbol_view(const Text& text) noexcept
      : first(std::string_view(text).data()), length(std::string_view(text).size()) {}

  TRUEMUL_TAGGED constexpr operator std::string_view() const noexcept { return {first, length}; }
  [[nodiscard]] TRUEMUL_TAGGED constexpr bool empty() const noexcept { return length == 0; }
  [[nodiscard]] TRUEMUL_TAGGED constexpr std::size_t size() const noexcept { return length; }
  TRUEMUL_TAGGED constexpr bool operator==(std::string_view text) const noexcept {
    return text == std::string_view(first, length);
  }
};

}  // namespace detail

/// How `parse` expects numbers to be punctuated: `{',', '.'}` reads 1.234,50.
struct number_format {
  char32_t decimal_point = U'.';
  /// 0, or the decimal point again, means none. A space stands for the no-break and thin spaces
  /// too, and an apostrophe for the curly one.
  char32_t group_separator = U',';
  /// A symbol in UTF-8 that may stand before or after the number: -$5, ($5), 5 EUR. It is not
  /// copied. Where a digit of it would touch the number's, a space must part them: 250.5 1INCH.
  detail::symbol_view currency{};
  /// A percent sign may follow the number, and divides it by 100.
  bool percent = false;

  /// A structured binding is `[decimal_point, group_separator]`.
  template <std::size_t Index, class Self>
    requires std::same_as<std::remove_cvref_t<Self>, number_format>
  TRUEMUL_TAGGED friend constexpr auto& get(Self&& format) noexcept {
    return Index == 0 ? format.decimal_point : format.group_separator;
  }
};

}  // namespace truemul

template <>
struct std::tuple_size<truemul::number_format> : std::integral_constant<std::size_t, 2> {};

template <std::size_t Index>
struct std::tuple_element<Index, truemul::number_format> : std::type_identity<char32_t> {};

namespace TRUEMUL_DETAIL {

/// A number that has been recognised but not yet fitted to a type.
struct numeral {
  std::string_view mantissa;  // the digits, with their point and separators
  wide<2> value{};            // of the digits, if `has_value`
  std::size_t length = 0;     // the number of digits
  std::int64_t scale = 0;
  bool negative = false;
  bool has_value = false;
};

/// Whether a text has the currency symbol at a position.
constexpr bool has_symbol_at(const cursor& in, std::string_view symbol) noexcept {
  return !symbol.empty() && slice(in.text, in.at, symbol.size()) == symbol;
}

/// Steps over the point, or over its full-width form unless that is the group separator.
TRUEMUL_INLINE constexpr bool take_decimal_point(cursor& in, const number_format& format) noexcept {
  return format.group_separator == full_width(format.decimal_point)
             ? in.take(format.decimal_point)
             : in.take_either_width(format.decimal_point);
}

/// Where the last character of a text starts. The text is not empty.
constexpr std::size_t last_character_in(std::string_view text) noexcept {
  std::size_t at = text.size() - 1;
  while (at != 0 && (text[at] & 0xC0) == 0x80) --at;
  return at;
}

/// Whether a symbol could be an abbreviation, which a point may end. Beyond ASCII, anything could
/// be but Unicode's currency signs.
constexpr bool ends_in_letter(std::string_view symbol) noexcept {
  cursor last{symbol, last_character_in(symbol)};
  if ((last.peek() & 0x80) == 0)
    return to_upper(last.peek()) >= 'A' && to_upper(last.peek()) <= 'Z';
  constexpr char32_t signs[][2] = {{0x00A2, 0x00A5}, {0x058F, 0x058F}, {0x09F3, 0x09F3},
                                   {0x0E3F, 0x0E3F}, {0x17DB, 0x17DB}, {0x20A0, 0x20CF},
                                   {0xFF04, 0xFF04}, {0xFFE0, 0xFFE6}};
  for (const auto& range : signs) {
    for (char32_t sign = range[0]; sign <= range[1]; ++sign) {
      if (last.take(sign)) return false;
    }
  }
  return true;
}

/// Steps over a group separator that has a digit after it, unless that digit starts the symbol.
constexpr bool take_separator(cursor& in, const number_format& format) noexcept {
  const std::size_t start = in.at;
  const char32_t separator = format.group_separator;
  const bool is_space = separator == U' ' || separator == 0x00A0 || separator == 0x202F;
  const bool is_apostrophe = separator == U'\'' || separator == curly_apostrophe;
  const bool taken = in.take_either_width(separator) || (is_space && in.take_space()) ||
                     (is_apostrophe && (in.take(U'\'') || in.take(curly_apostrophe)));
  if (taken && in.digit().zero == in.zero && !has_symbol_at(in, format.currency)) return true;
  in.at = start;
  return false;
}

/// Reads the groups after the first, which began at `start`. They are threes (1,234,567), or twos
/// before a last three (12,34,567). Anything else is more likely a decimal mark, so it is refused
/// and not guessed at.
TRUEMUL_ON_DEMAND
constexpr bool read_groups(cursor& in, std::size_t start, numeral& out,
                           const number_format& format) noexcept {
  const std::size_t first_separator = in.at;
  const std::size_t first_size = out.length;
  bool valid = first_size <= 3 && digit_at(in.text, start).value != 0;
  std::size_t inner_size = 0;
  std::size_t last_size = 0;
  while (take_separator(in, format)) {
    if (inner_size == 0) inner_size = last_size;
    valid = valid && last_size == inner_size;
    last_size = in.take_digits(out.value[0]);
    out.length += last_size;
  }
  if (last_size == 0) return true;
  const bool indian = inner_size == 2 && first_size <= 2;
  if (valid && last_size == 3 && (inner_size == 0 || inner_size == 3 || indian)) return true;
  return in.fail("misplaced group separator (pass the number_format that the text uses)",
                 first_separator);
}

/// Reads digits, groups and a fraction: no sign and no exponent. Without a format there are no
/// groups, and the point is ASCII's.
TRUEMUL_INLINE constexpr bool read_mantissa(cursor& in, numeral& out,
                                            const number_format* format) noexcept {
  const auto take_point = [&] {
    return format == nullptr ? in.take(U'.') : take_decimal_point(in, *format);
  };
  const std::size_t start = in.at;
  out.length = in.take_digits(out.value[0]);
  bool has_point = take_point();
  if (!has_point && !in.done() && out.length != 0 && format != nullptr &&
      format->group_separator != 0) {
    if (!read_groups(in, start, out, *format)) return false;
    has_point = take_point();
  }
  if (has_point) {
    const std::size_t places = in.take_digits(out.value[0]);
    out.length += places;
    out.scale = static_cast<std::int64_t>(places);
  }
  if (out.length == 0) return in.fail("expected a digit", start);
  out.mantissa = {in.text.data() + start, in.at - start};
  out.has_value = out.length <= word_digits;
  return true;
}

/// Reads an exponent if a whole one is next.
constexpr void read_exponent(cursor& in, numeral& out, bool strict) noexcept {
  if (in.peek() != 'e' && in.peek() != 'E') return;
  const std::size_t start = in.at++;
  const bool negative = in.take(U'-') || (!strict && in.take(minus_sign));
  if (!negative) in.take(U'+');
  word exponent = 0;
  if (!in.take_count(exponent)) in.at = start;
  out.scale += static_cast<std::int64_t>(negative ? exponent : 0 - exponent);
}

/// Reads a number in the grammar of `std::from_chars`.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr bool read_strict_numeral(cursor& in, numeral& out) noexcept {
  out.negative = in.take(U'-');
  if (!read_mantissa(in, out, nullptr)) return false;
  read_exponent(in, out, /*strict=*/true);
  return true;
}

/// Reads a number as people type it. It has at most one sign, and one currency symbol or percent
/// sign.
class amount_reader {
 public:
  constexpr amount_reader(cursor& in, numeral& out, const number_format& format) noexcept
      : in_(in),
        out_(out),
        format_(format),
        symbol_(format.currency),
        may_be_percent_(format.percent) {}

  TRUEMUL_ON_DEMAND
  TRUEMUL_INLINE constexpr bool read() noexcept {
    if ((!is_digit(in_.peek()) || !symbol_.empty()) && !read_opening()) return false;
    if (!read_mantissa(in_, out_, &format_)) return false;
    if (in_.done() && !is_bracketed_) return true;
    read_exponent(in_, out_, /*strict=*/false);
    take_trailing_symbol();
    if (is_bracketed_ && !in_.take_either_width(U')'))
      return in_.fail("expected a closing bracket");
    take_sign();
    take_trailing_symbol();
    return true;
  }

 private:
  /// Reads what stands before the first digit, and finds that digit's script.
  constexpr bool read_opening() noexcept {
    if (!take_leading_symbol()) return false;
    out_.negative = has_sign_ = is_bracketed_ = in_.take_either_width(U'(');
    take_sign();
    if (!take_leading_symbol()) return false;
    cursor ahead = in_;
    take_decimal_point(ahead, format_);
    if (const char32_t zero = ahead.digit().zero; zero != 0) in_.zero = zero;
    return true;
  }

  constexpr void take_sign() noexcept {
    if (has_sign_) return;
    out_.negative = in_.take_either_width(U'-') || in_.take(minus_sign);
    has_sign_ = out_.negative || in_.take_either_width(U'+');
  }

  /// Returns false if it is not clear where the symbol ends and the number starts.
  constexpr bool take_leading_symbol() noexcept {
    if (!has_symbol_at(in_, symbol_)) return true;
    in_.at += symbol_.size();
    if (digit_at(symbol_, last_character_in(symbol_)).bytes != 0) {
      if (cursor ahead = in_; in_.digit().bytes != 0 || take_decimal_point(ahead, format_))
        return in_.fail("a space must part this symbol's digit from the number");
    } else if (cursor{in_}.take_either_width(U'.') && ends_in_letter(symbol_)) {
      // Rs.500 is as likely to be 500 as a half.
      return in_.fail(
          "this point may belong to the currency symbol (if so, name it with the point)");
    }
    symbol_ = {};
    may_be_percent_ = false;
    while (in_.take_space()) {
    }
    return true;
  }

  constexpr void take_trailing_symbol() noexcept {
    if (symbol_.empty() && !may_be_percent_) return;
    cursor ahead = in_;
    while (ahead.take_space()) {
    }
    if (may_be_percent_ && (ahead.take_either_width(U'%') || ahead.take(arabic_percent_sign))) {
      out_.scale += 2;
    } else if (has_symbol_at(ahead, symbol_)) {
      ahead.at += symbol_.size();
    } else {
      return;
    }
    in_ = ahead;
    symbol_ = {};
    may_be_percent_ = false;
  }

  cursor& in_;
  numeral& out_;
  const number_format& format_;
  std::string_view symbol_;  // empty once a symbol has been read
  bool may_be_percent_;
  bool has_sign_ = false;
  bool is_bracketed_ = false;
};

/// Reads a whole text of the commonest kind, which needs no second look: perhaps a minus, and then
/// up to 38 digits and a point. Returns false for any other.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr bool read_plain(std::string_view text, numeral& out) noexcept {
  out.negative = !text.empty() && text.front() == '-';
  if (out.negative) text.remove_prefix(1);
  bool has_point = false;
  // Each part is short enough for a word.
  const auto read_part = [&](std::size_t first, std::size_t last, word& value) {
    cursor in{{text.data(), last}, first};
    out.length = in.take_digits(value);
    if (in.done()) return true;
    if (has_point || !in.take(U'.')) return false;
    has_point = true;
    out.scale = static_cast<std::int64_t>(text.size() - in.at);
    out.length += in.take_digits(value);
    return in.done();
  };
  out.has_value = true;
  if (text.size() <= word_digits) return read_part(0, text.size(), out.value[0]) && out.length != 0;
  const std::size_t split = text.size() - word_digits;
  word head = 0;
  word tail = 0;
  if (split > word_digits || !read_part(0, split, head) || !read_part(split, text.size(), tail)) {
    return false;
  }
  out.value = wide<1>{head} * power_of_ten<1>(static_cast<int>(out.length)) + wide<2>{tail};
  out.length = text.size() - std::size_t{has_point};
  return true;
}

/// A numeral's leading digits. Those in `tail` are not counted in the value or its scale.
template <std::size_t N>
struct leading_digits {
  exact<N> value{};
  std::string_view tail;  // ends in a non-zero digit, or is empty
};

/// Far beyond every type's range, and small enough that sums of scales cannot overflow.
inline constexpr std::int64_t scale_bound = 100'000;

constexpr int bounded_scale(std::int64_t scale) noexcept {
  return static_cast<int>(larger(-scale_bound, smaller(scale, scale_bound)));
}

template <std::size_t N>
TRUEMUL_NOINLINE constexpr leading_digits<N> gather_long(const numeral& number, int most) noexcept {
  const std::string_view text = number.mantissa;
  std::size_t left = number.length;
  std::size_t at = 0;
  for (; at < text.size() && digit_at(text, at).value == 0; ++at)
    left -= digit_at(text, at).bytes != 0;
  wide<N> digits{};
  for (auto room = static_cast<std::size_t>(most); left != 0 && room != 0;) {
    while (digit_at(text, at).bytes == 0) ++at;
    const written_digit first = digit_at(text, at);
    cursor run{.text = slice(text, at, first.bytes * smaller<std::size_t>(room, word_digits)),
               .zero = first.zero};
    word chunk = 0;
    const std::size_t count = run.take_digits(chunk);
    digits = multiply_low<N>(digits, power_of_ten<1>(static_cast<int>(count))) + wide<N>{chunk};
    at += run.at;
    left -= count;
    room -= count;
  }
  std::size_t end = text.size();
  while (end > at && digit_at(text, end - 1).value == 0) --end;
  const std::size_t tail_size = end == at ? 0 : end - 1 + digit_at(text, end - 1).bytes - at;
  const int scale = bounded_scale(number.scale - static_cast<std::int64_t>(left));
  return {{digits, scale, number.negative}, slice(text, at, tail_size)};
}

/// At least the first `most` significant digits, which N words must hold.
template <std::size_t N>
  requires(N >= 2)
TRUEMUL_INLINE constexpr leading_digits<N> gather(const numeral& number, int most) noexcept {
  if (!number.has_value) return gather_long<N>(number, most);
  return {{resize<N>(number.value), bounded_scale(number.scale), number.negative}, {}};
}

}  // namespace TRUEMUL_DETAIL
