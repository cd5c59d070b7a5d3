// System.Decimal's 16 bytes, held as two words so that they travel in two registers.
#pragma once

#include <truemul/detail/core/exact.hpp>
#include <truemul/detail/core/outcome.hpp>

namespace truemul::detail {

struct decimal_bits {
  std::uint64_t head;  // in memory the flags, then the coefficient's high 32 bits
  std::uint64_t low;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

inline constexpr int max_decimal_scale = 28;
inline constexpr int decimal_coefficient_bits = 96;
inline constexpr std::uint32_t decimal_sign_flag = 0x8000'0000;
inline constexpr std::uint32_t decimal_scale_flags = 0x00FF'0000;
inline constexpr int decimal_scale_shift = 16;

inline constexpr int flags_shift = std::endian::native == std::endian::little ? 0 : 32;

TRUEMUL_INLINE constexpr std::uint32_t flags_of(decimal_bits x) noexcept {
  return static_cast<std::uint32_t>(x.head >> flags_shift);
}

TRUEMUL_INLINE constexpr word high_of(decimal_bits x) noexcept {
  return (x.head >> (32 - flags_shift)) & low_half_mask;
}

TRUEMUL_INLINE constexpr int scale_of(decimal_bits x) noexcept {
  return static_cast<int>((flags_of(x) & decimal_scale_flags) >> decimal_scale_shift);
}

TRUEMUL_INLINE constexpr decimal_bits make_decimal(std::uint32_t flags, word high,
                                                   word low) noexcept {
  return {word{flags} << flags_shift | high << (32 - flags_shift), low};
}

TRUEMUL_INLINE constexpr exact<2> unpack_decimal(decimal_bits x) noexcept {
  return {{x.low, high_of(x)}, scale_of(x), flags_of(x) >= decimal_sign_flag};
}

/// Whether the magnitude is below 2^96 and the scale from 0 to 28.
template <std::size_t N>
TRUEMUL_INLINE constexpr bool is_decimal(const exact<N>& x) noexcept {
  return fits_words<2>(x.magnitude) && resize<2>(x.magnitude)[1] <= low_half_mask &&
         to_word(x.scale) <= max_decimal_scale;
}

/// Given `is_decimal(x)`.
TRUEMUL_INLINE constexpr decimal_bits pack_decimal(const exact<2>& x) noexcept {
  return make_decimal(
      static_cast<std::uint32_t>(x.scale) << decimal_scale_shift | std::uint32_t{x.negative} << 31,
      x.magnitude[1], x.magnitude[0]);
}

constexpr decimal_bits decimal_limit(bool negative) noexcept {
  return pack_decimal({{~word{0}, low_half_mask}, 0, negative});
}

TRUEMUL_INLINE constexpr decimal_bits pinned(decimal_bits x) noexcept {
  return {pinned(x.head), pinned(x.low)};
}

/// A `decimal_bits` with its error in the flags' unused low byte, which keeps a result in registers
/// where an `outcome` would go through memory.
struct flagged_decimal {
  decimal_bits bits;

  constexpr flagged_decimal(decimal_bits value, error_kind error = error_kind::none) noexcept
      : bits{value.head | word{static_cast<std::uint8_t>(error)} << flags_shift, value.low} {}

  [[nodiscard]] TRUEMUL_INLINE constexpr error_kind error() const noexcept {
    return static_cast<error_kind>(flags_of(bits) & 0xFF);
  }
  [[nodiscard]] TRUEMUL_INLINE constexpr decimal_bits value() const noexcept {
    return {bits.head & ~(word{0xFF} << flags_shift), bits.low};
  }
};

constexpr flagged_decimal decimal_overflow(bool negative) noexcept {
  return {decimal_limit(negative), error_kind::overflow};
}

}  // namespace TRUEMUL_DETAIL
