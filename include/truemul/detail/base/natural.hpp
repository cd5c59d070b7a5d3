// An unsigned integer whose length is a value, for what no fixed number of words serves well.
#pragma once

#include <truemul/detail/base/powers_of_ten.hpp>

namespace TRUEMUL_DETAIL {

/// Only the words in use are ever touched, so a short value costs little. Nothing checks the
/// capacity at run time: a formula's arithmetic does so before each step.
struct natural {
  static constexpr std::size_t capacity = 144;

  std::size_t size = 0;  // the top word is not zero
  word words[capacity];  // least significant first

  constexpr natural(const word* from, std::size_t count) noexcept { assign(from, count); }
  template <std::size_t N>
  constexpr explicit natural(const wide<N>& x) noexcept : natural(x.words, N) {}
  constexpr natural(const natural& other) noexcept : natural(other.words, other.size) {}
  constexpr natural& operator=(const natural& other) noexcept {
    if (this != &other) assign(other.words, other.size);
    return *this;
  }
  ~natural() = default;

  constexpr void assign(const word* from, std::size_t count) noexcept {
    for (size = 0; size < count; ++size) words[size] = pinned(from[size]);
    trim();
  }
  constexpr void trim() noexcept {
    while (size != 0 && words[size - 1] == 0) --size;
  }
  constexpr void push(word top) noexcept {
    if (top != 0) words[size++] = top;
  }
  /// Zero beyond the top.
  constexpr word operator[](std::size_t i) const noexcept { return i < size ? words[i] : 0; }
};

constexpr int bit_length(const natural& x) noexcept {
  return x.size == 0 ? 0 : static_cast<int>(64 * (x.size - 1)) + bit_length(x.words[x.size - 1]);
}

/// Cuts `x` to N words without losing the fact that it is large: the low N - 1 words are kept, and
/// the top word is 1 if `x` has any beyond them.
template <std::size_t N>
constexpr wide<N> abridge(const natural& x) noexcept {
  wide<N> result{};
  for (std::size_t i = 0; i + 1 < N; ++i) result[i] = x[i];
  result[N - 1] = word{x.size >= N};
  return result;
}

/// Returns the low word of a * b + addend + carry, and leaves the high one in `carry`.
TRUEMUL_INLINE constexpr word multiply_add(word a, word b, word addend, word& carry) noexcept {
  word_pair term = multiply_words(a, b);
  term.high += word{add_overflows(term.low, carry, term.low)};
  carry = term.high + word{add_overflows(term.low, addend, term.low)};
  return term.low;
}

TRUEMUL_ON_DEMAND
constexpr void multiply_by(natural& x, word by) noexcept {
  word carry = 0;
  for (std::size_t i = 0; i < x.size; ++i) x.words[i] = multiply_add(x.words[i], by, 0, carry);
  x.push(carry);
  if (by == 0) x.size = 0;
}

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr void multiply_by(natural& x, const natural& by) noexcept {
  if (by.size <= 1) return multiply_by(x, by[0]);
  const natural a = x;
  for (std::size_t j = 0; j < by.size; ++j) {
    word carry = 0;
    for (std::size_t i = 0; i < a.size; ++i) {
      x.words[i + j] = multiply_add(a.words[i], by.words[j], j == 0 ? 0 : x.words[i + j], carry);
    }
    x.words[a.size + j] = carry;
  }
  x.size = a.size + by.size;
  x.trim();
}

/// Multiplies by 10^tens * 2^twos. A negative exponent is left for `scale_down`.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr void scale_up(natural& x, int tens, int twos) noexcept {
  for (; tens > 0; tens -= word_digits) {
    multiply_by(x, powers_of_ten.at[smaller(tens, word_digits)].words[0]);
  }
  if (twos <= 0 || x.size == 0) return;
  multiply_by(x, word{1} << twos % 64);
  const auto gap = static_cast<std::size_t>(twos / 64);
  x.size += gap;
  for (std::size_t i = x.size; i > 0; --i)
    x.words[i - 1] = pinned(i > gap ? x.words[i - 1 - gap] : 0);
}

/// Divides in place, and returns the remainder.
TRUEMUL_ON_DEMAND
constexpr word take_remainder(natural& x, const reciprocal& by) noexcept {
  if (x.size == 0) return 0;
  word rest = funnel_left(0, x.words[x.size - 1], by.shift);
  for (std::size_t i = x.size; i > 0; --i) {
    const word next = funnel_left(x.words[i - 1], i > 1 ? x.words[i - 2] : 0, by.shift);
    const word_division step = divide_words({next, rest}, by);
    x.words[i - 1] = step.quotient;
    rest = step.remainder;
  }
  x.trim();
  return rest >> by.shift;
}

/// Divides by 10^tens * 2^twos, and returns whether anything was lost. A negative exponent is left
/// for `scale_up`.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr bool scale_down(natural& x, int tens, int twos) noexcept {
  word lost = 0;
  if (twos > 0) {
    const std::size_t gap = smaller(static_cast<std::size_t>(twos / 64), x.size);
    const int bits = twos % 64;
    for (std::size_t i = 0; i < gap; ++i) lost |= x.words[i];
    lost |= x[gap] << 1 << (63 - bits);
    for (std::size_t i = gap; i < x.size; ++i) {
      x.words[i - gap] = x.words[i] >> bits | x[i + 1] << 1 << (63 - bits);
    }
    x.size -= gap;
    x.trim();
  }
  for (; tens > 0 && x.size != 0; tens -= word_digits) {
    lost |= take_remainder(x, reciprocal_of_ten(smaller(tens, word_digits)));
  }
  return lost != 0;
}

constexpr bool operator<(const natural& a, const natural& b) noexcept {
  for (std::size_t i = larger(a.size, b.size); i > 0; --i) {
    if (a[i - 1] != b[i - 1]) return a[i - 1] < b[i - 1];
  }
  return false;
}

/// Adds `y` to `x`, each with its sign.
TRUEMUL_ON_DEMAND
constexpr void add_signed(natural& x, bool& negative, const natural& y, bool y_negative) noexcept {
  const bool adds = negative == y_negative;
  const bool flips = !adds && x < y;
  const std::size_t size = larger(x.size, y.size);
  bool carry = false;
  for (std::size_t i = 0; i < size; ++i) {
    x.words[i] = adds    ? add_with_carry(x[i], y[i], carry)
                 : flips ? subtract_with_borrow(y[i], x[i], carry)
                         : subtract_with_borrow(x[i], y[i], carry);
  }
  x.size = size;
  x.push(word{carry});
  x.trim();
  negative = negative != flips;
}

/// Divides in place by a divisor that is not zero, and returns the remainder. Knuth's algorithm D.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr natural take_remainder(natural& x, natural divisor) noexcept {
  const std::size_t n = divisor.size;
  const int shift = leading_zeros(divisor.words[n - 1]);
  natural rest = x;
  scale_up(rest, 0, shift);
  scale_up(divisor, 0, shift);
  rest.words[rest.size] = 0;
  x.size = rest.size < n ? 0 : rest.size - n + 1;
  for (std::size_t j = x.size; j > 0; --j) {
    word* const part = rest.words + (j - 1);
    const word top = divisor.words[n - 1];
    word guess = part[n] < top ? divide_words({part[n - 1], part[n]}, top).quotient : ~word{0};
    word high = 0;
    bool borrow = false;
    for (std::size_t i = 0; i <= n; ++i) {
      part[i] = subtract_with_borrow(part[i], multiply_add(divisor[i], guess, 0, high), borrow);
    }
    // The guess is at most two too large, and the true remainder has no top word.
    for (; part[n] != 0; --guess) {
      bool carry = false;
      for (std::size_t i = 0; i <= n; ++i) part[i] = add_with_carry(part[i], divisor[i], carry);
    }
    x.words[j - 1] = guess;
  }
  x.trim();
  rest.trim();
  scale_down(rest, 0, shift);
  return rest;
}

}  // namespace TRUEMUL_DETAIL
