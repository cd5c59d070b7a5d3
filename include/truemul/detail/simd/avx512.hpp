// The AVX-512 backend: F, DQ, BW and VL, which every processor with AVX-512 and bytes has.
#pragma once

#include <truemul/detail/base/x86_intrinsics.hpp>
#include <truemul/detail/simd/vector.hpp>

#ifdef TRUEMUL_X86_VECTORS
#define TRUEMUL_AVX512_SETS "avx2,fma,popcnt,avx512f,avx512dq,avx512bw,avx512vl"
TRUEMUL_BEGIN_REGION(TRUEMUL_AVX512_SETS)
namespace TRUEMUL_DETAIL::avx512 {

inline constexpr std::size_t vector_bytes = 64;
#include <truemul/detail/simd/lanes.inl>

// The zero-masking forms with every lane on are the plain instructions. GCC 12's own plain forms
// warn of an uninitialised value.
inline constexpr __mmask8 all_8 = 0xFF;
inline constexpr __mmask16 all_16 = 0xFFFF;

template <class Vector>
TRUEMUL_INLINE bool any_set(Vector x, Vector bits) noexcept {
  return _mm512_test_epi32_mask(as<__m512i>(x), as<__m512i>(bits)) != 0;
}

template <class T>
TRUEMUL_INLINE word lanes_set(vec<T> lanes) noexcept {
  const auto x = as<__m512i>(lanes);
  if constexpr (sizeof(T) == 1) return _mm512_test_epi8_mask(x, x);
  if constexpr (sizeof(T) == 2) return _mm512_test_epi16_mask(x, x);
  if constexpr (sizeof(T) == 4) return _mm512_test_epi32_mask(x, x);
  return _mm512_test_epi64_mask(x, x);
}

template <bool Signed>
TRUEMUL_INLINE vec<std::uint16_t> multiply_high(vec<std::uint16_t> a,
                                                vec<std::uint16_t> b) noexcept {
  const auto x = as<__m512i>(a);
  const auto y = as<__m512i>(b);
  return as<vec<std::uint16_t>>(Signed ? _mm512_mulhi_epi16(x, y) : _mm512_mulhi_epu16(x, y));
}

template <bool Signed>
TRUEMUL_INLINE words multiply_halves(words a, words b) noexcept {
  const auto x = as<__m512i>(a);
  const auto y = as<__m512i>(b);
  return as<words>(Signed ? _mm512_maskz_mul_epi32(all_8, x, y)
                          : _mm512_maskz_mul_epu32(all_8, x, y));
}

template <class Vector>
TRUEMUL_INLINE Vector fused(Vector a, Vector b, Vector c) noexcept {
  if constexpr (sizeof(a[0]) == 4) {
    return pinned(_mm512_fmadd_ps(a, b, c));
  } else {
    return pinned(_mm512_fmadd_pd(a, b, c));
  }
}

TRUEMUL_INLINE doubles to_doubles(words x) noexcept {
  return pinned(_mm512_maskz_cvtepi64_pd(all_8, as<__m512i>(x)));
}

TRUEMUL_INLINE words nearest_words(doubles a, doubles b) noexcept {
  return as<words>(_mm512_maskz_cvtpd_epi64(all_8, a * b));
}

TRUEMUL_INLINE doubles small_to_doubles(words x) noexcept { return to_doubles(x); }

TRUEMUL_INLINE doubles load_floats(const std::byte* from) noexcept {
  return _mm512_maskz_cvtps_pd(all_8, _mm256_loadu_ps(reinterpret_cast<const float*>(from)));
}

TRUEMUL_INLINE void store_floats(std::byte* to, doubles x) noexcept {
  _mm256_storeu_ps(reinterpret_cast<float*>(to), _mm512_maskz_cvtpd_ps(all_8, x));
}

TRUEMUL_INLINE doubles through_floats(doubles x) noexcept {
  return _mm512_maskz_cvtps_pd(all_8, pinned(_mm512_maskz_cvtpd_ps(all_8, x)));
}

template <int Bytes>
TRUEMUL_INLINE void store_low_bytes(std::byte* to, words x) noexcept {
  if constexpr (Bytes == 4) {
    store_lanes(to, _mm512_maskz_cvtepi64_epi32(all_8, as<__m512i>(x)));
  } else {
    const __m128i low = Bytes == 2 ? _mm512_maskz_cvtepi64_epi16(all_8, as<__m512i>(x))
                                   : _mm512_maskz_cvtepi64_epi8(all_8, as<__m512i>(x));
    std::memcpy(to, &low, Bytes * lanes_of<word>);
  }
}

template <rounding_mode Mode>
inline constexpr int rounding_control =
    _MM_FROUND_NO_EXC | (Mode == rounding_mode::ceiling    ? _MM_FROUND_TO_POS_INF
                         : Mode == rounding_mode::floor    ? _MM_FROUND_TO_NEG_INF
                         : Mode == rounding_mode::truncate ? _MM_FROUND_TO_ZERO
                                                           : _MM_FROUND_TO_NEAREST_INT);

template <rounding_mode Mode>
inline constexpr bool has_embedded_rounding =
    Mode == rounding_mode::tie_to_even || Mode == rounding_mode::ceiling ||
    Mode == rounding_mode::floor || Mode == rounding_mode::truncate;

// Unoptimised, GCC's intrinsics with a rounding control are macros that mix signs in the mask.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-conversion"

template <rounding_mode Mode, class Vector>
TRUEMUL_INLINE Vector multiply_rounded(Vector a, Vector b) noexcept {
  constexpr int control = rounding_control<Mode>;
  if constexpr (sizeof(a[0]) == 4) {
    return _mm512_maskz_mul_round_ps(all_16, a, b, control);
  } else {
    return _mm512_maskz_mul_round_pd(all_8, a, b, control);
  }
}

inline constexpr bool prefers_unpacking = false;
inline constexpr bool has_estimates = true;
inline constexpr int quietly = rounding_control<rounding_mode::tie_to_even>;

/// The nearest floats of the same width, with no exception flag raised.
template <class T, class Vector>
TRUEMUL_INLINE auto estimate(Vector lanes) noexcept {
  const auto x = as<__m512i>(lanes);
  if constexpr (sizeof(T) == 4) {
    return std::is_signed_v<T> ? _mm512_maskz_cvt_roundepi32_ps(all_16, x, quietly)
                               : _mm512_maskz_cvt_roundepu32_ps(all_16, x, quietly);
  } else {
    return std::is_signed_v<T> ? _mm512_maskz_cvt_roundepi64_pd(all_8, x, quietly)
                               : _mm512_maskz_cvt_roundepu64_pd(all_8, x, quietly);
  }
}

/// a * b - low, in floating point. If `low` is the whole N-bit product this is a whole number under
/// 2^14; if not, it is nearly 2^N or more.
template <class T, class Vector>
TRUEMUL_INLINE auto estimate_excess(Vector a, Vector b, Vector low) noexcept {
  if constexpr (sizeof(T) == 4) {
    return _mm512_maskz_fmsub_round_ps(all_16, estimate<T>(a), estimate<T>(b), estimate<T>(low),
                                       quietly);
  } else {
    return _mm512_maskz_fmsub_round_pd(all_8, estimate<T>(a), estimate<T>(b), estimate<T>(low),
                                       quietly);
  }
}

template <class T, class Vector>
TRUEMUL_INLINE Vector differs_from_estimate(Vector a, Vector b, Vector low) noexcept {
  using format = float_layout<std::conditional_t<sizeof(T) == 4, float, double>>;
  // From 2^24 up the exponent carries into that bit. For zero, and from 1 to there, the bit is
  // clear.
  constexpr word to_carry = estimate_differs_bit<T> - 23 * format::unit;
  return as<Vector>(estimate_excess<T>(a, b, low)) + splat<std::make_unsigned_t<T>>(to_carry);
}

/// Exact below 2^32, where the estimate is off by less than 2^-18.
template <class Vector>
TRUEMUL_INLINE Vector estimate_high_words(Vector a, Vector b, Vector low) noexcept {
  const __m512d high = _mm512_maskz_mul_round_pd(all_8, estimate_excess<word>(a, b, low),
                                                 _mm512_set1_pd(0x1p-64), quietly);
  return as<Vector>(_mm512_maskz_cvt_roundpd_epu64(all_8, high, quietly));
}

#pragma GCC diagnostic pop

}  // namespace TRUEMUL_DETAIL::avx512
TRUEMUL_END_REGION

#endif
