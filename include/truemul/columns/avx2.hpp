// The AVX2 layer, with FMA.
#pragma once

#include <truemul/columns/vector.hpp>

#ifdef TRUEMUL_X86_VECTORS
#include <immintrin.h>

TRUEMUL_BEGIN_REGION("avx2,fma,popcnt")
namespace truemul::detail::inline TRUEMUL_TARGET::avx2 {

inline constexpr std::size_t vector_bytes = 32;
#include <truemul/columns/lanes.inl>

inline constexpr bool has_estimates = false;
template <rounding_mode Mode>
inline constexpr bool has_embedded_rounding = false;

template <class Vector>
TRUEMUL_INLINE bool any_set(Vector x, Vector bits) noexcept {
  return _mm256_testz_si256(as<__m256i>(x), as<__m256i>(bits)) == 0;
}

/// A bit for each lane that is not zero.
template <class T>
TRUEMUL_INLINE word lanes_set(vec<T> lanes) noexcept {
  const auto clear = as<__m256i>(lanes == 0);
  int bits = 0;
  if constexpr (sizeof(T) == 1) bits = _mm256_movemask_epi8(clear);
  if constexpr (sizeof(T) == 2) {
    bits = _mm_movemask_epi8(
        _mm_packs_epi16(_mm256_castsi256_si128(clear), _mm256_extracti128_si256(clear, 1)));
  }
  if constexpr (sizeof(T) == 4) bits = _mm256_movemask_ps(as<__m256>(clear));
  if constexpr (sizeof(T) == 8) bits = _mm256_movemask_pd(as<__m256d>(clear));
  return to_word(~bits) % (word{1} << lanes_of<T>);
}

/// The product of the low 32 bits of each lane.
template <bool Signed>
TRUEMUL_INLINE vec<word> multiply_halves(vec<word> a, vec<word> b) noexcept {
  const auto x = as<__m256i>(a);
  const auto y = as<__m256i>(b);
  return as<vec<word>>(Signed ? _mm256_mul_epi32(x, y) : _mm256_mul_epu32(x, y));
}

template <bool Signed, class Vector>
TRUEMUL_INLINE Vector multiply_high(Vector a, Vector b) noexcept {
  if constexpr (sizeof(a[0]) == 2) {
    const auto x = as<__m256i>(a);
    const auto y = as<__m256i>(b);
    return as<Vector>(Signed ? _mm256_mulhi_epi16(x, y) : _mm256_mulhi_epu16(x, y));
  } else {
    const auto x = as<vec<word>>(a);
    const auto y = as<vec<word>>(b);
    const auto even = as<__m256i>(multiply_halves<Signed>(x, y) >> 32);
    const auto odd = as<__m256i>(multiply_halves<Signed>(x >> 32, y >> 32));
    return as<Vector>(_mm256_blend_epi32(even, odd, 0xAA));
  }
}

/// Keeps the optimiser from reasoning about a value, or loading it twice.
template <class Vector>
TRUEMUL_INLINE Vector hide(Vector x) noexcept {
  __asm__("" : "+x"(x));
  return x;
}

template <class Vector>
TRUEMUL_INLINE Vector fused_residual(Vector a, Vector b, Vector product) noexcept {
  if constexpr (sizeof(a[0]) == 4) {
    return _mm256_fmsub_ps(a, b, product);
  } else {
    return _mm256_fmsub_pd(a, b, product);
  }
}

#include <truemul/columns/vector_rows.inl>

}  // namespace truemul::detail::inline TRUEMUL_TARGET::avx2
TRUEMUL_END_REGION

#endif
