// The NEON backend. Every AArch64 processor has it, so it needs no region.
#pragma once

#include <truemul/detail/simd/vector.hpp>

#ifdef TRUEMUL_ARM_VECTORS
#include <arm_neon.h>

namespace TRUEMUL_DETAIL::neon {

inline constexpr std::size_t vector_bytes = 16;
#include <truemul/detail/simd/lanes.inl>

inline constexpr bool prefers_unpacking = false;
inline constexpr bool has_estimates = false;
template <rounding_mode Mode>
inline constexpr bool has_embedded_rounding = false;

template <class Vector>
TRUEMUL_INLINE bool any_set(Vector x, Vector bits) noexcept {
  const auto both = as<uint32x4_t>(x & bits);
  return vgetq_lane_u64(as<uint64x2_t>(vpmaxq_u32(both, both)), 0) != 0;
}

template <class T>
TRUEMUL_INLINE word lanes_set(vec<T> lanes) noexcept {
  vec<T> weights{};
  TRUEMUL_UNROLL
  for (std::size_t i = 0; i < lanes_of<T>; ++i) weights[i] = static_cast<T>(1U << i % 8);
  const auto bytes = as<uint8x16_t>(as<vec<T>>(lanes != 0) & weights);
  if constexpr (sizeof(T) > 1) return vaddvq_u8(bytes);
  return vaddv_u8(vget_low_u8(bytes)) | word{vaddv_u8(vget_high_u8(bytes))} << 8;
}

template <bool Signed>
TRUEMUL_INLINE words multiply_halves(words a, words b) noexcept {
  const uint32x2_t x = vmovn_u64(as<uint64x2_t>(a));
  const uint32x2_t y = vmovn_u64(as<uint64x2_t>(b));
  if constexpr (Signed) return as<words>(vmull_s32(as<int32x2_t>(x), as<int32x2_t>(y)));
  return as<words>(vmull_u32(x, y));
}

template <bool Signed, class Vector>
TRUEMUL_INLINE Vector multiply_high(Vector a, Vector b) noexcept {
  const auto odd_halves = [](auto low, auto high) {
    if constexpr (sizeof(a[0]) == 2) {
      return as<Vector>(vuzp2q_u16(as<uint16x8_t>(low), as<uint16x8_t>(high)));
    } else {
      return as<Vector>(vuzp2q_u32(as<uint32x4_t>(low), as<uint32x4_t>(high)));
    }
  };
  if constexpr (sizeof(a[0]) == 2 && Signed) {
    const auto x = as<int16x8_t>(a);
    const auto y = as<int16x8_t>(b);
    return odd_halves(vmull_s16(vget_low_s16(x), vget_low_s16(y)), vmull_high_s16(x, y));
  } else if constexpr (sizeof(a[0]) == 2) {
    return odd_halves(vmull_u16(vget_low_u16(a), vget_low_u16(b)), vmull_high_u16(a, b));
  } else if constexpr (Signed) {
    const auto x = as<int32x4_t>(a);
    const auto y = as<int32x4_t>(b);
    return odd_halves(vmull_s32(vget_low_s32(x), vget_low_s32(y)), vmull_high_s32(x, y));
  } else {
    return odd_halves(vmull_u32(vget_low_u32(a), vget_low_u32(b)), vmull_high_u32(a, b));
  }
}

template <class Vector>
TRUEMUL_INLINE Vector fused(Vector a, Vector b, Vector c) noexcept {
  if constexpr (sizeof(a[0]) == 4) {
    return pinned(vfmaq_f32(c, a, b));
  } else {
    return pinned(vfmaq_f64(c, a, b));
  }
}

TRUEMUL_INLINE doubles to_doubles(words x) noexcept {
  return pinned(vcvtq_f64_s64(as<int64x2_t>(x)));
}

TRUEMUL_INLINE words nearest_words(doubles a, doubles b) noexcept {
  return as<words>(vcvtnq_s64_f64(a * b));
}

TRUEMUL_INLINE doubles small_to_doubles(words x) noexcept { return to_doubles(x); }

TRUEMUL_INLINE doubles load_floats(const std::byte* from) noexcept {
  return vcvt_f64_f32(load<float32x2_t>(from));
}

TRUEMUL_INLINE void store_floats(std::byte* to, doubles x) noexcept {
  store_lanes(to, vcvt_f32_f64(x));
}

TRUEMUL_INLINE doubles through_floats(doubles x) noexcept {
  return vcvt_f64_f32(pinned(vcvt_f32_f64(x)));
}

template <int Bytes>
TRUEMUL_INLINE void store_low_bytes(std::byte* to, words x) noexcept {
  using narrow = cpp_type<integer_id(/*has_sign=*/false, Bytes)>;
  store(to, static_cast<narrow>(x[0]));
  store(to + Bytes, static_cast<narrow>(x[1]));
}

}  // namespace TRUEMUL_DETAIL::neon

#endif
