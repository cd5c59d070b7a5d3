// Unsigned integers of N words. Everything wraps modulo 2^(64 N), so no operand is undefined.
#pragma once

#include <truemul/detail/base/word.hpp>

namespace TRUEMUL_DETAIL {

template <std::size_t N>
struct wide {
  word words[N];  // least significant first

  TRUEMUL_INLINE constexpr word& operator[](std::size_t i) noexcept { return words[i]; }
  TRUEMUL_INLINE constexpr word operator[](std::size_t i) const noexcept { return words[i]; }
};

template <class T>
inline constexpr std::size_t words_in = (sizeof(T) + 7) / 8;

/// An integer in two's complement.
template <integer T>
TRUEMUL_INLINE constexpr wide<words_in<T>> to_words(T value) noexcept {
  if constexpr (word_integer<T>) {
    return {to_word(value)};
  } else {
    return {static_cast<word>(value), static_cast<word>(value >> 64)};
  }
}

/// The integer whose two's complement is the low words of `x`.
template <integer T, std::size_t N>
  requires(N >= words_in<T>)
TRUEMUL_INLINE constexpr T from_words(const wide<N>& x) noexcept {
  if constexpr (word_integer<T>) {
    return static_cast<T>(x[0]);
  } else {
    return static_cast<T>(unsigned_of<T>{x[1]} << 64 | x[0]);
  }
}

/// A copy of a value of two or four words, each one `pinned`. Any other value is simply copied.
template <class T>
TRUEMUL_INLINE constexpr T pinned_copy(const T& value) noexcept {
  if constexpr ((sizeof(T) == 16 || sizeof(T) == 32) &&
                std::has_unique_object_representations_v<T>) {
    if (!std::is_constant_evaluated()) {
      auto parts = same_bits_as<wide<sizeof(T) / sizeof(word)>>(value);
      TRUEMUL_UNROLL
      for (word& part : parts.words) part = pinned(part);
      return same_bits_as<T>(parts);
    }
  }
  return value;
}

/// Drops high words, or appends copies of `fill`.
template <std::size_t M, std::size_t N>
TRUEMUL_INLINE constexpr wide<M> resize(const wide<N>& x, word fill = 0) noexcept {
  // GCC unrolls loops only after it has decided what to inline, so the short cases have none.
  if constexpr (M == 1) return {x[0]};
  if constexpr (M == 2) return {x[0], N > 1 ? x[1 % N] : fill};
  wide<M> result{};
  TRUEMUL_UNROLL
  for (std::size_t i = 0; i < M; ++i) result[i] = i < N ? x[i] : fill;
  return result;
}

/// Whether the low M words hold all of `x`.
template <std::size_t M, std::size_t N>
TRUEMUL_INLINE constexpr bool fits_words(const wide<N>& x) noexcept {
  if constexpr (N <= M + 1) return N <= M || x[N - 1] == 0;
  word rest = 0;
  TRUEMUL_UNROLL
  for (std::size_t i = M; i < N; ++i) rest |= x[i];
  return rest == 0;
}

template <std::size_t N>
TRUEMUL_INLINE constexpr bool is_zero(const wide<N>& x) noexcept {
  return fits_words<0>(x);
}

template <std::size_t N>
TRUEMUL_INLINE constexpr bool top_bit(const wide<N>& x) noexcept {
  return static_cast<std::int64_t>(x[N - 1]) < 0;
}

template <std::size_t N, std::size_t M>
TRUEMUL_INLINE constexpr wide<N> sign_extended(const wide<M>& x) noexcept {
  return resize<N>(x, mask_if(top_bit(x)));
}

template <std::size_t N>
TRUEMUL_INLINE constexpr int bit_length(const wide<N>& x) noexcept {
  for (std::size_t i = N - 1; i > 0; --i) {
    if (x[i] != 0) return static_cast<int>(64 * i) + bit_length(x[i]);
  }
  return bit_length(x[0]);
}

template <std::size_t N>
TRUEMUL_INLINE constexpr wide<N> operator+(wide<N> a, const wide<N>& b) noexcept {
  if constexpr (N == 1) return {a[0] + b[0]};
  bool carry = false;
  TRUEMUL_UNROLL
  for (std::size_t i = 0; i < N; ++i) a[i] = add_with_carry(a[i], b[i], carry);
  return a;
}

/// Subtracts `b` from `a` and returns the borrow.
template <std::size_t N>
TRUEMUL_INLINE constexpr bool subtract_from(wide<N>& a, const wide<N>& b) noexcept {
  if constexpr (N == 1) return subtract_overflows(a[0], b[0], a[0]);
  bool borrow = false;
  TRUEMUL_UNROLL
  for (std::size_t i = 0; i < N; ++i) a[i] = subtract_with_borrow(a[i], b[i], borrow);
  return borrow;
}

template <std::size_t N>
TRUEMUL_INLINE constexpr wide<N> operator-(wide<N> a, const wide<N>& b) noexcept {
  subtract_from(a, b);
  return a;
}

template <std::size_t N>
TRUEMUL_INLINE constexpr bool operator<(wide<N> a, const wide<N>& b) noexcept {
  return subtract_from(a, b);
}

template <std::size_t N>
TRUEMUL_INLINE constexpr bool operator==(const wide<N>& a, const wide<N>& b) noexcept {
  return is_zero(a - b);
}

template <std::size_t N>
TRUEMUL_INLINE constexpr wide<N> negate_if(wide<N> x, bool negative) noexcept {
  const word sign = mask_if(negative);
  if (is_known(sign) && !negative) return x;
  if constexpr (N == 1) return {(x[0] ^ pinned(sign)) - pinned(sign)};
  TRUEMUL_UNROLL
  for (word& part : x.words) part = pinned(part ^ sign);
  return x - resize<N>(wide<1>{sign}, sign);
}

/// The low M words of the product.
template <std::size_t M, std::size_t A, std::size_t B>
TRUEMUL_INLINE constexpr wide<M> multiply_low(const wide<A>& a, const wide<B>& b) noexcept {
  if constexpr (M == 2 && A == 1 && B == 1) {
    const word_pair product = multiply_words(a[0], b[0]);
    return {product.low, product.high};
  }
  wide<M> result{};
  TRUEMUL_UNROLL
  for (std::size_t j = 0; j < B; ++j) {
    word carry = 0;
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < A; ++i) {
      if (i + j >= M) break;
      word_pair term = i + j + 1 == M ? word_pair{a[i] * b[j], 0} : multiply_words(a[i], b[j]);
      term.high += word{add_overflows(term.low, carry, term.low)};
      term.high += word{add_overflows(term.low, result[i + j], term.low)};
      result[i + j] = term.low;
      carry = term.high;
    }
    if (A + j < M) result[A + j] = carry;
  }
  return result;
}

template <std::size_t A, std::size_t B>
TRUEMUL_INLINE constexpr wide<A + B> operator*(const wide<A>& a, const wide<B>& b) noexcept {
  return multiply_low<A + B>(a, b);
}

/// Shifts by any count that is not negative.
template <std::size_t N>
TRUEMUL_INLINE constexpr wide<N> operator<<(wide<N> x, int bits) noexcept {
  for (; bits >= 64; bits -= 64) {
    TRUEMUL_UNROLL
    for (std::size_t i = N - 1; i > 0; --i) x[i] = x[i - 1];
    x[0] = 0;
  }
  TRUEMUL_UNROLL
  for (std::size_t i = N - 1; i > 0; --i) x[i] = funnel_left(x[i], x[i - 1], bits);
  x[0] <<= bits;
  return x;
}

/// Shifts right by any count that is not negative, and sets `sticky` if a one falls off.
template <std::size_t N>
TRUEMUL_INLINE constexpr wide<N> shift_right(wide<N> x, int bits, bool& sticky) noexcept {
  for (; bits >= 64; bits -= 64) {
    sticky |= x[0] != 0;
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i + 1 < N; ++i) x[i] = x[i + 1];
    x[N - 1] = 0;
  }
  sticky |= (x[0] << 1 << (63 - bits)) != 0;
  TRUEMUL_UNROLL
  for (std::size_t i = 0; i + 1 < N; ++i) x[i] = x[i] >> bits | x[i + 1] << 1 << (63 - bits);
  x[N - 1] >>= bits;
  return x;
}

template <std::size_t N>
TRUEMUL_INLINE constexpr wide<N> operator>>(const wide<N>& x, int bits) noexcept {
  bool ignored = false;
  return shift_right(x, bits, ignored);
}

template <std::size_t N>
struct wide_division {
  wide<N> quotient;
  wide<2> remainder;
};

/// Divides by a non-zero divisor, given that the quotient fits Q words. Knuth's algorithm D.
template <std::size_t Q, std::size_t N>
TRUEMUL_INLINE constexpr wide_division<Q> divide(const wide<N>& dividend,
                                                 const wide<2>& divisor) noexcept {
  wide<Q> quotient{};
  if (divisor[1] == 0) {
    const int shift = leading_zeros(divisor[0] | 1);
    const wide<Q + 1> x = resize<Q + 1>(dividend) << shift;
    word rest = x[Q];
    TRUEMUL_UNROLL
    for (std::size_t i = Q; i > 0; --i) {
      const word_division step = divide_words({x[i - 1], rest}, divisor[0] << shift);
      quotient[i - 1] = step.quotient;
      rest = step.remainder;
    }
    return {quotient, {rest >> shift}};
  }
  const int shift = leading_zeros(divisor[1]);
  const wide<2> d = divisor << shift;
  const wide<Q + 2> x = resize<Q + 2>(dividend) << shift;
  wide<2> rest{x[Q], x[Q + 1]};
  TRUEMUL_UNROLL
  for (std::size_t i = Q; i > 0; --i) {
    word guess = rest[1] < d[1] ? divide_words({rest[0], rest[1]}, d[1]).quotient : ~word{0};
    wide<3> left = wide<3>{x[i - 1], rest[0], rest[1]} - d * wide<1>{guess};
    // The guess is at most two too large, and the true remainder has no third word.
    for (; left[2] != 0; --guess) left = left + resize<3>(d);
    quotient[i - 1] = guess;
    rest = resize<2>(left);
  }
  return {quotient, rest >> shift};
}

}  // namespace TRUEMUL_DETAIL
