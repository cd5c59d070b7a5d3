// A position in UTF-8 text that remembers why reading stopped.
#pragma once

#include <string_view>

#include <truemul/text/writer.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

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
inline constexpr char32_t byte_order_mark = 0xFEFF;
inline constexpr char32_t minus_sign = 0x2212;
inline constexpr char32_t curly_apostrophe = 0x2019;

struct cursor {
  static constexpr word most_count = 1'000'000'000'000'000'000;

  std::string_view text;
  std::size_t at = 0;
  const char* cause = nullptr;  // set, with `at`, by the first failure

  [[nodiscard]] TRUEMUL_INLINE constexpr bool done() const noexcept { return at >= text.size(); }
  [[nodiscard]] TRUEMUL_INLINE constexpr char peek() const noexcept {
    return done() ? '\0' : text[at];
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
    while (take('0')) {
    }
    value = 0;
    if (take_digits(value) > 18) value = most_count;
    return at != first;
  }

 private:
  constexpr bool take_blank() noexcept {
    if (text[at] < '\t' || text[at] > '\r') return take_space() || take(byte_order_mark);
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

}  // namespace truemul::detail::inline TRUEMUL_TARGET
