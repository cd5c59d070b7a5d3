// Digits out.
#pragma once

#include <truemul/detail/core/exact.hpp>

namespace TRUEMUL_DETAIL {

/// Room for a sign, "0." and 77 digits, or for an interval; and for 76 more zeros, which only a
/// negative scale can add.
inline constexpr std::size_t usual_text_size = 80;
inline constexpr std::size_t max_text_size = 160;

inline constexpr char digit_pairs[] =
    "00010203040506070809101112131415161718192021222324"
    "25262728293031323334353637383940414243444546474849"
    "50515253545556575859606162636465666768697071727374"
    "75767778798081828384858687888990919293949596979899";

/// Writes the lowest `count` digits of `value` so that they end at `end`, and returns the others.
TRUEMUL_INLINE constexpr word write_backwards(char* end, word value, int count) noexcept {
  for (; count >= 2; count -= 2, end -= 2, value /= 100) {
    const auto pair = static_cast<std::size_t>(value % 100);
    const char tens = digit_pairs[2 * pair];
    const char units = digit_pairs[2 * pair + 1];
    end[-2] = tens;
    end[-1] = units;
  }
  if (count == 0) return value;
  end[-1] = static_cast<char>('0' + value % 10);
  return value / 10;
}

/// Takes `count` digits off `value`, and writes them so that they end at `end`.
template <std::size_t N>
TRUEMUL_INLINE constexpr void write_backwards(char* end, wide<N>& value, int count) noexcept {
  while (count > 0 && !fits_words<1>(value)) {
    const int step = smaller(count, word_digits - 1);
    write_backwards(end, take_remainder(value, reciprocal_of_ten(step)), step);
    end -= step;
    count -= step;
  }
  value[0] = write_backwards(end, value[0], count);
}

/// Writes every place of the scale, and no sign on zero. Returns the end.
template <std::size_t N>
TRUEMUL_INLINE constexpr char* write_number(char* out, exact<N> x) noexcept {
  if (x.negative && !is_zero(x.magnitude)) *out++ = '-';
  if (x.scale < 0) [[unlikely]] {
    const int digits = larger(digit_count(x.magnitude), 1);
    const int zeros = is_zero(x.magnitude) ? 0 : -x.scale;
    write_backwards(out + digits, x.magnitude, digits);
    write_backwards(out + digits + zeros, word{0}, zeros);
    return out + digits + zeros;
  }
  const int whole_digits = larger(digit_count(x.magnitude) - x.scale, 1);
  char* const point = out + whole_digits;
  char* end = point;
  if (x.scale > 0) {
    *point = '.';
    end += 1 + x.scale;
    write_backwards(end, x.magnitude, x.scale);
  }
  write_backwards(point, x.magnitude, whole_digits);
  return end;
}

constexpr char* write_utf8(char* out, char32_t symbol) noexcept {
  const int more = int{symbol >= 0x80} + int{symbol >= 0x800} + int{symbol >= 0x10000};
  *out++ = static_cast<char>((more == 0 ? 0 : 0xFF80U >> more) | symbol >> (6 * more));
  for (int i = more - 1; i >= 0; --i) *out++ = static_cast<char>(0x80 | (symbol >> (6 * i) & 0x3F));
  return out;
}

constexpr char* write_text(char* out, std::string_view text) noexcept {
  for (const char c : text) *out++ = c;
  return out;
}

}  // namespace TRUEMUL_DETAIL
