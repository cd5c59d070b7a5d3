// The floating-point instructions that may be trusted, and how to keep the optimiser off them.
#pragma once

#include <cfloat>
#include <concepts>
#include <type_traits>

#include <truemul/detail/base/compiler.hpp>

namespace TRUEMUL_DETAIL {

/// Whether `*` rounds once. x87 rounds to 64 bits first, and then again.
#if defined(FLT_EVAL_METHOD) && (FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD < 0)
inline constexpr bool hardware_rounds_once = false;
#else
inline constexpr bool hardware_rounds_once = true;
#endif

/// The same float, held in a register, so that a product cannot fuse with the next addition.
template <std::floating_point F>
TRUEMUL_INLINE F pinned(F value) noexcept {
#if TRUEMUL_GNU && defined(__SSE2_MATH__)
  __asm__("" : "+x"(value));
  return value;
#elif TRUEMUL_GNU && defined(__aarch64__)
  __asm__("" : "+w"(value));
  return value;
#else
  const volatile F stored = value;
  return stored;
#endif
}

/// The hardware's product, which fuses with nothing. Which of two NaNs it passes on depends on
/// their order, so the compiler may not swap them. Nor may it run a product that nobody asked for.
template <std::floating_point F>
TRUEMUL_INLINE F ordered_product(F a, F b) noexcept {
#if TRUEMUL_GNU && !defined(TRUEMUL_PORTABLE) && defined(__SSE2_MATH__)
#ifndef __clang__
#define TRUEMUL_MULTIPLY(kind) \
  __asm__ volatile("%vmuls" kind " {%1, %d0|%d0, %1}" : "+x"(a) : "xm"(b))
#elif defined(__AVX__)
#define TRUEMUL_MULTIPLY(kind) \
  __asm__ volatile("vmuls" kind " {%1, %0, %0|%0, %0, %1}" : "+x"(a) : "x"(b))
#else
#define TRUEMUL_MULTIPLY(kind) __asm__ volatile("muls" kind " {%1, %0|%0, %1}" : "+x"(a) : "x"(b))
#endif
  if constexpr (sizeof(F) == 4) TRUEMUL_MULTIPLY("s");
  if constexpr (sizeof(F) == 8) TRUEMUL_MULTIPLY("d");
#undef TRUEMUL_MULTIPLY
  return a;
#elif TRUEMUL_GNU && !defined(TRUEMUL_PORTABLE) && defined(__aarch64__)
  if constexpr (sizeof(F) == 4) __asm__ volatile("fmul %s0, %s1, %s2" : "=w"(a) : "w"(a), "w"(b));
  if constexpr (sizeof(F) == 8) __asm__ volatile("fmul %d0, %d1, %d2" : "=w"(a) : "w"(a), "w"(b));
  return a;
#else
  return pinned(a * b);
#endif
}

/// The same value, behind a barrier that the optimiser cannot move. So nothing that is computed
/// from it can be hoisted above a call that changes the floating-point environment.
template <class T>
TRUEMUL_INLINE T anchored(T value) noexcept {
#if TRUEMUL_GNU && (defined(__SSE2_MATH__) || defined(__aarch64__))
  if constexpr (std::floating_point<T>) {
#ifdef __aarch64__
    __asm__ volatile("" : "+w"(value));
#else
    __asm__ volatile("" : "+x"(value));
#endif
  } else {
    __asm__ volatile("" : "+r"(value));
  }
  return value;
#else
  const volatile T stored = value;
  return stored;
#endif
}

/// |value| > limit. Unlike `>`, it raises nothing for a NaN.
template <std::floating_point F>
TRUEMUL_INLINE bool exceeds(F value, F limit) noexcept {
#if TRUEMUL_GNU
  if constexpr (std::same_as<F, float>) return __builtin_isgreater(__builtin_fabsf(value), limit);
  if constexpr (std::same_as<F, double>) return __builtin_isgreater(__builtin_fabs(value), limit);
#else
  const F again = pinned(value);
  return value == again && (value > limit || value < -limit);
#endif
}

/// Whether the environment rounds to nearest. Only then does 2^23 + 0.75 go up while 2^23 + 0.25
/// goes down. Two additions are several times quicker than reading the control register.
TRUEMUL_INLINE bool rounds_to_nearest() noexcept {
#if TRUEMUL_GNU && defined(__SSE2_MATH__) && defined(__x86_64__)
  using floats [[gnu::vector_size(16)]] = float;
  using pairs [[gnu::vector_size(16)]] = unsigned long long;
  floats sums{0x1p23F, 0x1p23F};
  __asm__ volatile("" : "+x"(sums));
  return reinterpret_cast<pairs>(sums + floats{0.75F, 0.25F})[0] == 0x4B00'0000'4B00'0001;
#else
  const float whole = anchored(0x1p23F);
  return pinned(whole + 0.75F) > pinned(whole + 0.25F);
#endif
}

#if TRUEMUL_GNU && !defined(TRUEMUL_PORTABLE) && defined(__OPTIMIZE__) && \
    !defined(__FAST_MATH__) && (defined(__FMA__) || defined(__aarch64__))
/// Whether a fused multiply-add is one instruction, and not a call into the C library.
inline constexpr bool hardware_fma = hardware_rounds_once;

/// a * b - product, rounded once.
template <std::floating_point F>
TRUEMUL_INLINE F fused_residual(F a, F b, F product) noexcept {
  if constexpr (std::same_as<F, float>) {
    return __builtin_fmaf(a, b, -product);
  } else {
    return __builtin_fma(a, b, -product);
  }
}

/// `product` is one of the two floats around the exact a * b. Returns the upper of the two if the
/// flag for the product's sign is set, and otherwise the lower. All of it stays in vector
/// registers, because a move to a general one takes two cycles.
template <std::floating_point F>
TRUEMUL_INLINE F step_towards_product(F a, F b, F product, bool up_if_positive,
                                      bool up_if_negative) noexcept {
  using floats [[gnu::vector_size(16)]] = F;
  const auto in_lane = [](F value) { return floats{value}; };
  const floats rough = in_lane(product);
  const floats residual = in_lane(fused_residual(a, b, product));
  const auto negative = rough < 0;
  auto bits = reinterpret_cast<std::remove_const_t<decltype(negative)>>(rough);
  if (up_if_positive && !up_if_negative) {
    bits -= negative ? residual < 0 : residual > 0;
  } else if (up_if_positive) {
    bits += (residual > 0) & (negative | 1);
  } else if (up_if_negative) {
    bits += negative ? residual > 0 : residual < 0;
  } else {
    bits -= (residual < 0) & (negative | 1);
  }
  return reinterpret_cast<floats>(bits)[0];
}
#else
inline constexpr bool hardware_fma = false;

template <std::floating_point F>
F fused_residual(F a, F b, F product) noexcept;
template <std::floating_point F>
F step_towards_product(F a, F b, F product, bool up_if_positive, bool up_if_negative) noexcept;
#endif

}  // namespace TRUEMUL_DETAIL
