// Arithmetic on machine words. Every integer intrinsic hides behind one of these functions.
#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include <truemul/detail/base/integers.hpp>

#if !defined(TRUEMUL_PORTABLE) && defined(_MSC_VER) && (defined(_M_X64) || defined(_M_ARM64))
#include <intrin.h>
#define TRUEMUL_MSVC_INTRINSICS 1
#elif !defined(TRUEMUL_PORTABLE) && defined(__SIZEOF_INT128__)
#define TRUEMUL_INT128 1
#endif

// GCC needs help on x86-64: it spills the halves of an __int128 and misses carry chains.
#if defined(TRUEMUL_INT128) && defined(__x86_64__) && !defined(__clang__)
#define TRUEMUL_GCC_X86 1
#endif

namespace TRUEMUL_DETAIL {

using word = std::uint64_t;

inline constexpr word low_half_mask = 0xFFFF'FFFF;

// These four stand in for <bit>'s functions, whose unoptimised copies the linker would share
// between files with different -m flags. An old processor runs lzcnt as bsr, and gives a wrong
// answer.
template <class To, class From>
TRUEMUL_INLINE constexpr To same_bits_as(const From& value) noexcept {
  return __builtin_bit_cast(To, value);
}

TRUEMUL_INLINE constexpr int leading_zeros(word value) noexcept {
#if TRUEMUL_GNU
  return value == 0 ? 64 : __builtin_clzll(value);
#else
  return std::countl_zero(value);
#endif
}

TRUEMUL_INLINE constexpr std::size_t ones_in(word value) noexcept {
#if TRUEMUL_GNU
  return static_cast<std::size_t>(__builtin_popcountll(value));
#else
  return static_cast<std::size_t>(std::popcount(value));
#endif
}

TRUEMUL_INLINE constexpr int trailing_zeros(word value) noexcept {
#if TRUEMUL_GNU
  return value == 0 ? 64 : __builtin_ctzll(value);
#else
  return std::countr_zero(value);
#endif
}

/// The trailing zero bits of several words, least significant first.
constexpr int trailing_zeros(const word* words, std::size_t count) noexcept {
  std::size_t at = 0;
  while (at + 1 < count && words[at] == 0) ++at;
  return 64 * static_cast<int>(at) + trailing_zeros(words[at]);
}

struct word_pair {
  word low;
  word high;
};

/// The same word, held in a general register. Left alone, GCC moves pairs of words through vector
/// registers and the stack, where each reload stalls for longer than a whole product takes.
TRUEMUL_INLINE constexpr word pinned(word value) noexcept {
#if TRUEMUL_GNU && !defined(__clang__) && defined(TRUEMUL_INT128)
  if (!std::is_constant_evaluated()) __asm__("" : "+r"(value));
#endif
  return value;
}

/// Whether the optimiser knows the value.
TRUEMUL_INLINE constexpr bool is_known([[maybe_unused]] word value) noexcept {
#if TRUEMUL_GNU && defined(__OPTIMIZE__)
  return __builtin_constant_p(value);
#else
  return false;
#endif
}

/// `condition ? if_true : if_false`, for a condition that cannot be predicted. Pinning the input
/// and the result makes GCC use a conditional move.
TRUEMUL_INLINE constexpr word choose(bool condition, word if_true, word if_false) noexcept {
  if_true = pinned(if_true);
  return pinned(condition ? if_true : if_false);
}

/// All ones if `condition` holds, else zero: selects without a branch to mispredict.
TRUEMUL_INLINE constexpr word mask_if(bool condition) noexcept { return 0 - word{condition}; }

template <class T>
concept fits_a_word = std::integral<T> && sizeof(T) <= sizeof(word);

/// The two's complement of `value`, extended by its sign.
template <fits_a_word T>
TRUEMUL_INLINE constexpr word to_word(T value) noexcept {
  return static_cast<word>(std::conditional_t<std::is_signed_v<T>, std::int64_t, word>{value});
}

template <fits_a_word T>
TRUEMUL_INLINE constexpr word magnitude_of(T value) noexcept {
  return is_negative(value) ? 0 - to_word(value) : to_word(value);
}

/// `high` shifted left by 0 to 63 bits, filled from `low`.
TRUEMUL_INLINE constexpr word funnel_left(word high, word low, int bits) noexcept {
#ifdef TRUEMUL_GCC_X86
  if (!std::is_constant_evaluated() && !__builtin_constant_p(high) && !__builtin_constant_p(low)) {
    __asm__("shld{q %b2, %1, %0| %0, %1, %b2}" : "+r"(high) : "r"(low), "Jc"(bits) : "cc");
    return high;
  }
#endif
  return high << bits | low >> 1 >> (63 - bits);
}

TRUEMUL_INLINE constexpr word_pair multiply_words(word a, word b) noexcept {
#if defined(TRUEMUL_GCC_X86) && !defined(__BMI2__)
  const bool folds = (__builtin_constant_p(a) && a <= 1) || (__builtin_constant_p(b) && b <= 1);
  if (!std::is_constant_evaluated() && !folds) {
    __asm__("mul %3" : "=a"(a), "=d"(b) : "%0"(a), "r"(b) : "cc");
    return {a, b};
  }
#endif
#ifdef TRUEMUL_INT128
  const unsigned_128 product = unsigned_128{a} * b;
  return {static_cast<word>(product), static_cast<word>(product >> 64)};
#else
#ifdef TRUEMUL_MSVC_INTRINSICS
  // __umulh, because ARM64 has no _umul128.
  if (!std::is_constant_evaluated()) return {a * b, __umulh(a, b)};
#endif
  // No sum carries: (2^32 - 1)^2 + 2 * (2^32 - 1) is 2^64 - 1.
  const word low = (a & low_half_mask) * (b & low_half_mask);
  const word first = (a >> 32) * (b & low_half_mask) + (low >> 32);
  const word second = (a & low_half_mask) * (b >> 32) + (first & low_half_mask);
  return {a * b, (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32)};
#endif
}

/// The product in two's complement.
TRUEMUL_INLINE constexpr word_pair multiply_signed_words(std::int64_t a, std::int64_t b) noexcept {
#ifdef TRUEMUL_INT128
  const signed_128 product = signed_128{a} * b;
  return {static_cast<word>(product), static_cast<word>(product >> 64)};
#else
#ifdef TRUEMUL_MSVC_INTRINSICS
  if (!std::is_constant_evaluated()) return {to_word(a) * to_word(b), to_word(__mulh(a, b))};
#endif
  word_pair product = multiply_words(to_word(a), to_word(b));
  product.high -= (mask_if(a < 0) & to_word(b)) + (mask_if(b < 0) & to_word(a));
  return product;
#endif
}

/// Stores the low bits of the product and says whether any others mattered.
template <fits_a_word T>
TRUEMUL_INLINE constexpr bool multiply_overflows(T a, T b, T& low) noexcept {
#if TRUEMUL_GNU && !defined(TRUEMUL_PORTABLE)
  // One type, no wider than a register: otherwise Clang may call __muloti4 or __mulodi4.
  if constexpr (sizeof(T) <= sizeof(void*)) return __builtin_mul_overflow(a, b, &low);
#endif
  if constexpr (sizeof(T) < sizeof(word)) {
    const word product = to_word(a) * to_word(b);
    low = static_cast<T>(product);
    return to_word(low) != product;
  } else if constexpr (std::is_signed_v<T>) {
    const word_pair product = multiply_signed_words(a, b);
    low = static_cast<T>(product.low);
    return product.high != mask_if(low < 0);
  } else {
    const word_pair product = multiply_words(a, b);
    low = product.low;
    return product.high != 0;
  }
}

template <fits_a_word T>
TRUEMUL_INLINE constexpr bool add_overflows(T a, T b, T& low) noexcept {
#if TRUEMUL_GNU && !defined(TRUEMUL_PORTABLE)
  return __builtin_add_overflow(a, b, &low);
#else
  low = static_cast<T>(to_word(a) + to_word(b));
  return (low < a) != is_negative(b);
#endif
}

template <fits_a_word T>
TRUEMUL_INLINE constexpr bool subtract_overflows(T a, T b, T& low) noexcept {
#if TRUEMUL_GNU && !defined(TRUEMUL_PORTABLE)
  return __builtin_sub_overflow(a, b, &low);
#else
  low = static_cast<T>(to_word(a) - to_word(b));
  return (low > a) != is_negative(b);
#endif
}

/// Adds in two's complement, and says whether the sum overflowed.
TRUEMUL_INLINE constexpr bool add_signed_overflows(word_pair& sum, word_pair x) noexcept {
#if TRUEMUL_GNU && defined(TRUEMUL_INT128)
  signed_128 total = 0;
  const bool overflows =
      __builtin_add_overflow(static_cast<signed_128>(unsigned_128{sum.high} << 64 | sum.low),
                             static_cast<signed_128>(unsigned_128{x.high} << 64 | x.low), &total);
  sum = {static_cast<word>(total), static_cast<word>(total >> 64)};
  return overflows;
#else
  const word before = sum.high;
  sum.high += x.high + word{add_overflows(sum.low, x.low, sum.low)};
  return ((before ^ sum.high) & (x.high ^ sum.high)) >> 63 != 0;
#endif
}

TRUEMUL_INLINE constexpr word add_with_carry(word a, word b, bool& carry) noexcept {
#ifdef TRUEMUL_GCC_X86
  if (!std::is_constant_evaluated() && !__builtin_constant_p(a + b + word{carry})) {
    unsigned long long sum = 0;
    carry = __builtin_ia32_addcarryx_u64(carry, a, b, &sum) != 0;
    return sum;
  }
#endif
  const bool first = add_overflows(a, b, a);
  carry = add_overflows(a, word{carry}, a) | first;
  return a;
}

TRUEMUL_INLINE constexpr word subtract_with_borrow(word a, word b, bool& borrow) noexcept {
#ifdef TRUEMUL_GCC_X86
  if (!std::is_constant_evaluated() && !__builtin_constant_p(a - b - word{borrow})) {
    unsigned long long difference = 0;
    borrow = __builtin_ia32_sbb_u64(borrow, a, b, &difference) != 0;
    return difference;
  }
#endif
  const bool first = subtract_overflows(a, b, a);
  borrow = subtract_overflows(a, word{borrow}, a) | first;
  return a;
}

struct word_division {
  word quotient;
  word remainder;
};

/// Divides by a divisor whose top bit is set and which exceeds `dividend.high`.
TRUEMUL_INLINE constexpr word_division divide_words(word_pair dividend, word divisor) noexcept {
#if TRUEMUL_GNU && defined(__x86_64__) && !defined(_M_ARM64EC) && !defined(TRUEMUL_PORTABLE)
  // Dividing an __int128 would call a library function, which clang-cl cannot even link.
  if (!std::is_constant_evaluated()) {
    __asm__ volatile("div %2" : "+a"(dividend.low), "+d"(dividend.high) : "r"(divisor) : "cc");
    return {dividend.low, dividend.high};
  }
#elif defined(TRUEMUL_MSVC_INTRINSICS) && !TRUEMUL_GNU && defined(_M_X64) && !defined(_M_ARM64EC)
  if (!std::is_constant_evaluated()) {
    word remainder = 0;
    const word quotient = _udiv128(dividend.high, dividend.low, divisor, &remainder);
    return {quotient, remainder};
  }
#endif
  // Long division in 32-bit digits. With a two-digit divisor the corrected guess is exact.
  word_division result{0, dividend.high};
  for (int shift = 32; shift >= 0; shift -= 32) {
    const word next = (dividend.low >> shift) & low_half_mask;
    word guess = result.remainder / (divisor >> 32);
    word rest = result.remainder % (divisor >> 32);
    while (rest <= low_half_mask &&
           (guess > low_half_mask || guess * (divisor & low_half_mask) > (rest << 32 | next))) {
      --guess;
      rest += divisor >> 32;
    }
    result = {result.quotient << 32 | guess, (result.remainder << 32 | next) - guess * divisor};
  }
  return result;
}

/// Divides two words by any divisor that exceeds `dividend.high`.
TRUEMUL_INLINE constexpr word_division divide_by_any_word(word_pair dividend,
                                                          word divisor) noexcept {
#if TRUEMUL_GNU && defined(__x86_64__) && !defined(_M_ARM64EC) && !defined(TRUEMUL_PORTABLE)
  if (!std::is_constant_evaluated()) return divide_words(dividend, divisor);
#endif
  if (dividend.high == 0) return {dividend.low / divisor, dividend.low % divisor};
  const int shift = leading_zeros(divisor | 1);
  const word_division parts = divide_words(
      {dividend.low << shift, funnel_left(dividend.high, dividend.low, shift)}, divisor << shift);
  return {parts.quotient, parts.remainder >> shift};
}

TRUEMUL_INLINE constexpr int bit_length(word value) noexcept { return 64 - leading_zeros(value); }

}  // namespace TRUEMUL_DETAIL
