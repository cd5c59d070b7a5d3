// The AVX2 backend, with FMA.
#pragma once

#include <truemul/detail/base/x86_intrinsics.hpp>
#include <truemul/detail/simd/vector.hpp>

#ifdef TRUEMUL_X86_VECTORS
#define TRUEMUL_AVX2_SETS "avx2,fma,popcnt"
TRUEMUL_BEGIN_REGION(TRUEMUL_AVX2_SETS)
namespace TRUEMUL_DETAIL::avx2 {

inline constexpr std::size_t vector_bytes = 32;
#include <truemul/detail/simd/lanes.inl>

inline constexpr bool prefers_unpacking = true;
inline constexpr bool has_estimates = false;
template <rounding_mode Mode>
inline constexpr bool has_embedded_rounding = false;

template <class Vector>
TRUEMUL_INLINE bool any_set(Vector x, Vector bits) noexcept {
  return _mm256_testz_si256(as<__m256i>(x), as<__m256i>(bits)) == 0;
}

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

template <bool Signed>
TRUEMUL_INLINE words multiply_halves(words a, words b) noexcept {
  const auto x = as<__m256i>(a);
  const auto y = as<__m256i>(b);
  return as<words>(Signed ? _mm256_mul_epi32(x, y) : _mm256_mul_epu32(x, y));
}

template <bool Signed, class Vector>
TRUEMUL_INLINE Vector multiply_high(Vector a, Vector b) noexcept {
  if constexpr (sizeof(a[0]) == 2) {
    const auto x = as<__m256i>(a);
    const auto y = as<__m256i>(b);
    return as<Vector>(Signed ? _mm256_mulhi_epi16(x, y) : _mm256_mulhi_epu16(x, y));
  } else {
    const auto x = as<words>(a);
    const auto y = as<words>(b);
    const auto even = as<__m256i>(multiply_halves<Signed>(x, y) >> 32);
    const auto odd = as<__m256i>(multiply_halves<Signed>(x >> 32, y >> 32));
    return as<Vector>(_mm256_blend_epi32(even, odd, 0xAA));
  }
}

template <class Vector>
TRUEMUL_INLINE Vector fused(Vector a, Vector b, Vector c) noexcept {
  if constexpr (sizeof(a[0]) == 4) {
    return pinned(_mm256_fmadd_ps(a, b, c));
  } else {
    return pinned(_mm256_fmadd_pd(a, b, c));
  }
}

/// Each half goes into the fraction of a power of two, and the powers are then taken off.
TRUEMUL_INLINE doubles to_doubles(words x) noexcept {
  const auto high = as<doubles>(x >> 32 ^ 0x4530'0000'8000'0000);
  const auto low =
      _mm256_blend_epi32(as<__m256i>(x), as<__m256i>(splat<word>(0x4330'0000'0000'0000)), 0xAA);
  return pinned(pinned(high - (0x1p84 + 0x1p63 + 0x1p52)) + as<doubles>(low));
}

TRUEMUL_INLINE words nearest_words(doubles a, doubles b) noexcept {
  return as<words>(fused(a, b, doubles{} + 0x1.8p52)) - 0x4338'0000'0000'0000;
}

TRUEMUL_INLINE doubles small_to_doubles(words x) noexcept {
  return pinned(as<doubles>(x + 0x4338'0000'0000'0000) - 0x1.8p52);
}

TRUEMUL_INLINE doubles load_floats(const std::byte* from) noexcept {
  return _mm256_cvtps_pd(_mm_loadu_ps(reinterpret_cast<const float*>(from)));
}

TRUEMUL_INLINE void store_floats(std::byte* to, doubles x) noexcept {
  _mm_storeu_ps(reinterpret_cast<float*>(to), _mm256_cvtpd_ps(x));
}

TRUEMUL_INLINE doubles through_floats(doubles x) noexcept {
  return _mm256_cvtps_pd(pinned(_mm256_cvtpd_ps(x)));
}

template <int Bytes>
TRUEMUL_INLINE void store_low_bytes(std::byte* to, words x) noexcept {
  __m128i low = _mm256_castsi256_si128(
      _mm256_permutevar8x32_epi32(as<__m256i>(x), _mm256_setr_epi32(0, 2, 4, 6, 0, 2, 4, 6)));
  if constexpr (Bytes < 4) {
    low = _mm_shuffle_epi8(low, _mm_set1_epi64x(Bytes == 2 ? 0x0D0C'0908'0504'0100 : 0x0C08'0400));
  }
  std::memcpy(to, &low, Bytes * lanes_of<word>);
}

}  // namespace TRUEMUL_DETAIL::avx2
TRUEMUL_END_REGION

#endif
