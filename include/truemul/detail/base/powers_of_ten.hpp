// Powers of ten, and division by them through reciprocals: nothing here divides at run time.
#pragma once

#include <truemul/detail/base/wide.hpp>

namespace TRUEMUL_DETAIL {

/// The most digits that one word, and four words, always hold.
inline constexpr int word_digits = 19;
inline constexpr int table_digits = 77;

/// An array that a lambda can return. Indexing a `std::array` is slow to evaluate at compile time,
/// and every file that includes a table pays for it.
template <class T, std::size_t Size>
struct table_of {
  T at[Size];
};

inline constexpr auto powers_of_ten = [] {
  table_of<wide<4>, table_digits + 1> table{};
  word digits[8] = {1};  // of 32 bits, least significant first
  for (wide<4>& entry : table.at) {
    entry = {digits[1] << 32 | digits[0], digits[3] << 32 | digits[2], digits[5] << 32 | digits[4],
             digits[7] << 32 | digits[6]};
    word carry = 0;
    for (word& digit : digits) {
      carry = (carry >> 32) + digit * 10;
      digit = carry & low_half_mask;
    }
  }
  return table;
}();

/// 10^exponent, for an exponent from 0 to 77 whose power fits N words.
template <std::size_t N>
TRUEMUL_INLINE constexpr wide<N> power_of_ten(int exponent) noexcept {
  return resize<N>(powers_of_ten.at[exponent]);
}

/// floor(log10(2^bits)), exactly up to 680 bits either way, and within one up to 200,000.
/// 1233 / 4096 is 0.3010254, which is 0.0000046 short of log10(2).
TRUEMUL_INLINE constexpr int digits_below_power_of_two(int bits) noexcept {
  return bits * 1233 >> 12;
}

/// The bits of 10^tens: exactly from 0 to 58 tens, and never too few up to 600,000.
/// 3402 / 1024 is 3.322266, which is 0.00034 over log2(10).
TRUEMUL_INLINE constexpr int bits_of_power_of_ten(int tens) noexcept {
  return tens * 3402 / 1024 + 1;
}

/// The number of decimal digits in `x`; none for zero.
template <std::size_t N>
  requires(N <= 4)
TRUEMUL_INLINE constexpr int digit_count(const wide<N>& x) noexcept {
  // The guess is right or one short.
  const int guess = digits_below_power_of_two(bit_length(x));
  return guess + int{!(x < power_of_ten<N>(guess))};
}

/// Multiplies by 10^digits. Returns false, leaving `x` unspecified, if that does not fit.
template <std::size_t N>
TRUEMUL_INLINE constexpr bool append_zeros(wide<N>& x, int digits) noexcept {
  for (; digits > 0 && !is_zero(x); digits -= word_digits) {
    const wide<N + 1> product = x * power_of_ten<1>(smaller(digits, word_digits));
    if (product[N] != 0) return false;
    x = resize<N>(product);
  }
  return true;
}

/// A divisor, ready for Moeller and Granlund's division by invariant integers.
struct reciprocal {
  word divisor;  // shifted until its top bit is set
  word inverse;  // (2^128 - 1) / divisor - 2^64
  int shift;
};

constexpr reciprocal reciprocal_of(word divisor) noexcept {
  const int shift = leading_zeros(divisor | 1);
  divisor <<= shift;
  return {divisor, divide_words({~word{0}, ~divisor}, divisor).quotient, shift};
}

inline constexpr auto reciprocals_of_ten = [] {
  table_of<reciprocal, word_digits + 1> table{};
  for (int i = 0; i <= word_digits; ++i) table.at[i] = reciprocal_of(powers_of_ten.at[i][0]);
  return table;
}();

TRUEMUL_INLINE constexpr const reciprocal& reciprocal_of_ten(int digits) noexcept {
  return reciprocals_of_ten.at[digits];
}

/// Divides by `by.divisor`, which must exceed `x.high`.
TRUEMUL_INLINE constexpr word_division divide_words(word_pair x, const reciprocal& by) noexcept {
  word_pair guess = multiply_words(by.inverse, x.high);
  guess.high += x.high + 1 + word{add_overflows(guess.low, x.low, guess.low)};
  word rest = x.low - guess.high * by.divisor;
  const word too_large = mask_if(rest > guess.low);
  guess.high += too_large;
  rest += too_large & by.divisor;
  if (rest >= by.divisor) [[unlikely]] {
    return {guess.high + 1, rest - by.divisor};
  }
  return {guess.high, rest};
}

/// A quotient that may be one too small, with less work than `divide_words`. It is for a divisor of
/// 4 to 62 bits and a dividend below 2^60 times the next power of two. Before it is floored, the
/// quotient is short by under 1/4 for the bits shifted out and 1/8 for the inverse. So the
/// remainder, which is not shifted, is below 1.375 divisors.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr word_division divide_roughly(const wide<2>& x,
                                                      const reciprocal& by) noexcept {
  const word top = funnel_left(x[1], x[0], by.shift + 3);
  const word guess = multiply_words(top, word{1} << 63 | by.inverse >> 1).high >> 2;
  return {guess, x[0] - guess * (by.divisor >> by.shift)};
}

template <std::size_t N>
struct short_division {
  wide<N> quotient;
  word shifted_remainder;  // shifted like the reciprocal's divisor
};

/// Divides by a reciprocal, given that the quotient fits Q words.
template <std::size_t Q, std::size_t N>
TRUEMUL_INLINE constexpr short_division<Q> divide(const wide<N>& dividend,
                                                  const reciprocal& by) noexcept {
  const wide<Q + 1> x = resize<Q + 1>(dividend) << (by.shift & 63);
  short_division<Q> result{{}, x[Q]};
  TRUEMUL_UNROLL
  for (std::size_t i = Q; i > 0; --i) {
    const word_division step = divide_words({x[i - 1], result.shifted_remainder}, by);
    result.quotient[i - 1] = step.quotient;
    result.shifted_remainder = step.remainder;
  }
  return result;
}

/// Divides `x` in place and returns the remainder.
template <std::size_t N>
TRUEMUL_INLINE constexpr word take_remainder(wide<N>& x, const reciprocal& by) noexcept {
  const short_division<N> step = divide<N>(x, by);
  x = step.quotient;
  return step.shifted_remainder >> by.shift;
}

/// Divides `x` in place by any word but zero, and returns the remainder. A divisor that the
/// optimiser knows leaves no division.
template <std::size_t N>
  requires(N <= 2)
TRUEMUL_INLINE constexpr word take_remainder(wide<N>& x, word divisor) noexcept {
  if constexpr (N == 1) {
    const word rest = x[0] % divisor;
    x[0] /= divisor;
    return rest;
  } else {
    if (is_known(divisor) && (divisor & (divisor - 1)) == 0) {
      const word rest = x[0] & (divisor - 1);
      x = x >> trailing_zeros(divisor);
      return rest;
    }
    word high = 0;
    if (x[1] >= divisor) [[unlikely]] {
      high = x[1] / divisor;
      x[1] %= divisor;
    }
#ifdef TRUEMUL_INT128
    if (is_known(divisor)) {
      if (x[1] == 0) {
        const word rest = x[0] % divisor;
        x = {x[0] / divisor, high};
        return rest;
      }
      const int shift = leading_zeros(divisor);
      const auto inverse = static_cast<word>(~unsigned_128{0} / (divisor << shift));
      const short_division<1> low = divide<1>(x, reciprocal{divisor << shift, inverse, shift});
      x = {low.quotient[0], high};
      return low.shifted_remainder >> shift;
    }
#endif
    const word_division low = divide_by_any_word({x[0], x[1]}, divisor);
    x = {low.quotient, high};
    return low.remainder;
  }
}

/// Drops any number of low digits, and sets `sticky` if one of them is not zero.
template <std::size_t N>
constexpr wide<N> truncate_digits(wide<N> x, int digits, bool& sticky) noexcept {
  for (; digits > 0 && !is_zero(x); digits -= word_digits) {
    sticky |= take_remainder(x, reciprocal_of_ten(smaller(digits, word_digits))) != 0;
  }
  return x;
}

template <std::size_t N>
  requires(N > 4)
constexpr int digit_count(wide<N> x) noexcept {
  int dropped = 0;
  for (; !fits_words<4>(x); dropped += word_digits)
    take_remainder(x, reciprocal_of_ten(word_digits));
  return dropped + digit_count(resize<4>(x));
}

}  // namespace TRUEMUL_DETAIL
