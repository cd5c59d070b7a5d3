// Arithmetic on machine words. Every integer intrinsic hides behind one of these functions.
#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include <truemul/ground/compiler.hpp>

#if !defined(TRUEMUL_PORTABLE) && defined(_MSC_VER) && (defined(_M_X64) || defined(_M_ARM64))
#include <intrin.h>
#define TRUEMUL_MSVC_INTRINSICS 1
#elif !defined(TRUEMUL_PORTABLE) && defined(__SIZEOF_INT128__)
#define TRUEMUL_INT128 1
#endif

namespace truemul::detail::inline TRUEMUL_TARGET {

using word = std::uint64_t;

inline constexpr word low_half_mask = 0xFFFF'FFFF;

#ifdef TRUEMUL_INT128
__extension__ using native_uint128 = unsigned __int128;
__extension__ using native_int128 = __int128;
#endif

struct word_pair {
  word low;
  word high;
};

/// All ones if `condition` holds, else zero: selects without a branch to mispredict.
TRUEMUL_INLINE constexpr word mask_if(bool condition) noexcept { return 0 - word{condition}; }

template <std::integral T>
TRUEMUL_INLINE constexpr bool is_negative(T value) noexcept {
  if constexpr (std::is_signed_v<T>) {
    return value < 0;
  } else {
    return false;
  }
}

/// The two's complement of `value`, extended by its sign.
template <std::integral T>
TRUEMUL_INLINE constexpr word to_word(T value) noexcept {
  return static_cast<word>(std::conditional_t<std::is_signed_v<T>, std::int64_t, word>{value});
}

template <std::integral T>
TRUEMUL_INLINE constexpr word magnitude_of(T value) noexcept {
  const word sign = mask_if(is_negative(value));
  return (to_word(value) ^ sign) - sign;
}

TRUEMUL_INLINE constexpr word_pair multiply_words(word a, word b) noexcept {
#ifdef TRUEMUL_INT128
  const native_uint128 product = native_uint128{a} * b;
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
  const native_int128 product = native_int128{a} * b;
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
template <std::integral T>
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

template <std::integral T>
TRUEMUL_INLINE constexpr bool add_overflows(T a, T b, T& low) noexcept {
#if TRUEMUL_GNU && !defined(TRUEMUL_PORTABLE)
  return __builtin_add_overflow(a, b, &low);
#else
  low = static_cast<T>(to_word(a) + to_word(b));
  return (low < a) != is_negative(b);
#endif
}

template <std::integral T>
TRUEMUL_INLINE constexpr bool subtract_overflows(T a, T b, T& low) noexcept {
#if TRUEMUL_GNU && !defined(TRUEMUL_PORTABLE)
  return __builtin_sub_overflow(a, b, &low);
#else
  low = static_cast<T>(to_word(a) - to_word(b));
  return (low > a) != is_negative(b);
#endif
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

TRUEMUL_INLINE constexpr int bit_length(word value) noexcept {
  return 64 - std::countl_zero(value);
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
