// The floating-point instructions that may be trusted, and how to keep the optimiser off them.
#pragma once

#include <cfloat>
#include <concepts>
#include <type_traits>

#include <truemul/ground/compiler.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// Whether `*` rounds once. x87 rounds to 64 bits first, and then again.
#if defined(FLT_EVAL_METHOD) && (FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD < 0)
inline constexpr bool hardware_rounds_once = false;
#else
inline constexpr bool hardware_rounds_once = true;
#endif

/// Hides a value's origin, so that a product cannot fuse with the next addition.
template <std::floating_point F>
TRUEMUL_INLINE F opaque(F value) noexcept {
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

#if TRUEMUL_GNU && !defined(TRUEMUL_PORTABLE) && defined(__OPTIMIZE__) && \
    !defined(__FAST_MATH__) && (defined(__FMA__) || defined(__aarch64__))
/// Whether `fused_residual` is one instruction, and not a call into the C library.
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
#else
inline constexpr bool hardware_fma = false;

template <std::floating_point F>
F fused_residual(F a, F b, F product) noexcept;
#endif

}  // namespace truemul::detail::inline TRUEMUL_TARGET
