// A position in UTF-8 text that remembers why reading stopped.
#pragma once

#include <string_view>

#include <truemul/detail/core/text/writer.hpp>

namespace TRUEMUL_DETAIL {

constexpr bool is_digit(char c) noexcept { return c >= '0' && c <= '9'; }

constexpr char to_upper(char c) noexcept {
  return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
}

constexpr bool equal_ignoring_case(std::string_view a, std::string_view b) noexcept {
  if (a.size() != b.size()) return false;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (to_upper(a[i]) != to_upper(b[i])) return false;
  }
  return true;
}

/// `substr`, for a start that is known to be within the text. That one needs the C++ runtime.
constexpr std::string_view slice(std::string_view text, std::size_t start,
                                 std::size_t most = std::string_view::npos) noexcept {
  return {text.data() + start, smaller(most, text.size() - start)};
}

/// The plain, no-break, figure, thin and narrow no-break spaces.
inline constexpr char32_t spaces[] = {U' ', 0x00A0, 0x2007, 0x2009, 0x202F};
inline constexpr char32_t ideographic_space = 0x3000;
inline constexpr char32_t byte_order_mark = 0xFEFF;
inline constexpr char32_t minus_sign = 0x2212;
inline constexpr char32_t curly_apostrophe = 0x2019;
inline constexpr char32_t arabic_percent_sign = 0x066A;

/// The full-width form of an ASCII character.
constexpr char32_t full_width(char32_t symbol) noexcept { return symbol + 0xFEE0; }

/// A digit in UTF-8. A script's ten digits follow its zero, and differ only in their last byte.
struct written_digit {
  char32_t zero = 0;  // 0 where there is no digit
  word value = 0;
  std::size_t bytes = 0;
};

/// A full-width, Arabic-Indic, Persian or Devanagari digit.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr written_digit other_digit_at(std::string_view text,
                                                        std::size_t at) noexcept {
  for (const char32_t zero : {full_width(U'0'), U'\u0660', U'\u06F0', U'\u0966'}) {
    char encoded[4] = {};
    const auto last = static_cast<std::size_t>(write_utf8(encoded, zero) - encoded) - 1;
    if (at + last >= text.size() || slice(text, at, last) != std::string_view(encoded, last))
      continue;
    const auto value = static_cast<std::uint8_t>(text[at + last] - encoded[last]);
    if (value <= 9) return {zero, value, last + 1};
  }
  return {};
}

/// The digit that starts at a position, in any script that `parse` reads.
TRUEMUL_INLINE constexpr written_digit digit_at(std::string_view text, std::size_t at) noexcept {
  if (at >= text.size()) return {};
  if (is_digit(text[at])) return {U'0', to_word(text[at] - '0'), 1};
  return (text[at] & 0x80) == 0 ? written_digit{} : other_digit_at(text, at);
}

struct cursor {
  static constexpr word most_count = 1'000'000'000'000'000'000;

  std::string_view text;
  std::size_t at = 0;
  const char* cause = nullptr;  // set, with `at`, by the first failure
  char32_t zero = U'0';         // of the script whose digits it reads

  [[nodiscard]] TRUEMUL_INLINE constexpr bool done() const noexcept { return at >= text.size(); }
  [[nodiscard]] TRUEMUL_INLINE constexpr char peek() const noexcept {
    return done() ? '\0' : text[at];
  }

  /// The digit that is next, in any script.
  [[nodiscard]] TRUEMUL_INLINE constexpr written_digit digit() const noexcept {
    return digit_at(text, at);
  }

  /// Returns false, for a reader to pass on.
  constexpr bool fail(const char* why, std::size_t where) noexcept {
    cause = why;
    at = where;
    return false;
  }
  constexpr bool fail(const char* why) noexcept { return fail(why, at); }

  /// Steps over one character if it is next.
  TRUEMUL_INLINE constexpr bool take(char32_t symbol) noexcept {
    if (done()) return false;
    const auto lead = static_cast<unsigned char>(text[at]);
    if (symbol >= 0x80) return lead >= 0x80 && take_encoded(symbol);
    if (lead != symbol) return false;
    ++at;
    return true;
  }

  /// The same for an ASCII character or its full-width form.
  TRUEMUL_INLINE constexpr bool take_either_width(char32_t symbol) noexcept {
    return take(symbol) || (symbol < 0x7F && take(full_width(symbol)));
  }

  constexpr bool take_space() noexcept {
    for (const char32_t space : spaces) {
      if (take(space)) return true;
    }
    return false;
  }

  /// Steps over spaces, tabs, line ends and byte-order marks.
  constexpr void skip_blanks() noexcept {
    while (!done() && (text[at] <= ' ' || text[at] > '~') && take_blank()) {
    }
  }

  /// Steps over a whole word in any letter case, and the blanks after it.
  constexpr bool take_keyword(std::string_view keyword) noexcept {
    std::size_t end = at;
    while (end < text.size() && to_upper(text[end]) >= 'A' && to_upper(text[end]) <= 'Z') ++end;
    if (!equal_ignoring_case(slice(text, at, end - at), keyword)) return false;
    at = end;
    skip_blanks();
    return true;
  }

  /// The one reader of digits. Appends a run of them to `value`, which wraps, and counts them.
  TRUEMUL_INLINE constexpr std::size_t take_digits(word& value) noexcept {
    if (zero != U'0') [[unlikely]] {
      std::size_t count = 0;
      for (written_digit next = digit(); next.zero == zero; next = digit(), ++count) {
        value = value * 10 + next.value;
        at += next.bytes;
      }
      return count;
    }
    const std::size_t first = at;
    std::size_t next = at;
    for (; next < text.size() && is_digit(text[next]); ++next) {
      value = value * 10 + to_word(text[next] - '0');
    }
    at = next;
    return next - first;
  }

  /// Reads a run of digits as a number that stops growing at `most_count`.
  constexpr bool take_count(word& value) noexcept {
    const std::size_t first = at;
    while (take(zero)) {
    }
    value = 0;
    if (take_digits(value) > 18) value = most_count;
    return at != first;
  }

 private:
  constexpr bool take_blank() noexcept {
    if (text[at] < '\t' || text[at] > '\r')
      return take_space() || take(byte_order_mark) || take(ideographic_space);
    ++at;
    return true;
  }

  constexpr bool take_encoded(char32_t symbol) noexcept {
    char bytes[4] = {};
    const auto size = static_cast<std::size_t>(write_utf8(bytes, symbol) - bytes);
    for (std::size_t i = 0; i < size; ++i) {
      if (at + i >= text.size() || text[at + i] != bytes[i]) return false;
    }
    at += size;
    return true;
  }
};

}  // namespace TRUEMUL_DETAIL
