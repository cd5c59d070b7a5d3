// IEEE 754 values taken apart and put together in integer arithmetic, so that neither the caller's
// rounding mode nor flush-to-zero can touch them.
#pragma once

#include <truemul/detail/core/exact.hpp>
#include <truemul/detail/core/outcome.hpp>
#include <truemul/detail/core/rounding.hpp>

namespace TRUEMUL_DETAIL {

template <floating F>
struct float_layout {
  using bits = std::conditional_t<sizeof(F) == 4, std::uint32_t, std::uint64_t>;
  static constexpr int digits = std::numeric_limits<F>::digits;
  static constexpr int fraction_bits = digits - 1;
  static constexpr int bias = std::numeric_limits<F>::max_exponent - 1;
  static constexpr int special_field = 2 * bias + 1;
  static constexpr int sign_shift = 8 * sizeof(F) - 1;
  static constexpr word sign = word{1} << sign_shift;
  static constexpr word unit = word{1} << fraction_bits;  // also the least normal value
  static constexpr word infinity = word{special_field} << fraction_bits;
  static constexpr word quiet = unit / 2;
  /// From here up, a product's rounding error is a normal number, safe from flush-to-zero.
  static constexpr word least_with_residual = word{2 * digits + 2} << fraction_bits;
};

template <floating F>
TRUEMUL_INLINE constexpr word bits_of(F value) noexcept {
  return same_bits_as<typename float_layout<F>::bits>(value);
}

template <floating F>
TRUEMUL_INLINE constexpr F float_from(word magnitude, bool negative) noexcept {
  using layout = float_layout<F>;
  return same_bits_as<F>(
      static_cast<typename layout::bits>(magnitude | word{negative} << layout::sign_shift));
}

enum class binary_kind : std::uint8_t { finite, infinite, nan };

/// The number +-significand * 2^exponent. A NaN keeps its payload at the top of the significand.
struct binary {
  word significand;
  int exponent;
  bool negative;
  binary_kind kind = binary_kind::finite;
};

template <floating F>
TRUEMUL_INLINE constexpr binary to_binary(F value) noexcept {
  using layout = float_layout<F>;
  const word bits = bits_of(value);
  const bool negative = bits >= layout::sign;
  const int field = static_cast<int>(bits >> layout::fraction_bits) & layout::special_field;
  const word fraction = bits & (layout::unit - 1);
  if (field == layout::special_field) [[unlikely]] {
    return {fraction << (64 - layout::fraction_bits), 0, negative,
            fraction == 0 ? binary_kind::infinite : binary_kind::nan};
  }
  return {field == 0 ? fraction : fraction | layout::unit,
          larger(field, 1) - layout::bias - layout::fraction_bits, negative};
}

template <word_integer T>
TRUEMUL_INLINE constexpr binary to_binary(T value) noexcept {
  return {magnitude_of(value), 0, is_negative(value)};
}

/// Rounds `significand` to the format's digits and adds it to the bits of an exponent field. The
/// hidden bit, and any carry, run into that field: at worst they make the next binade or infinity.
template <floating F>
TRUEMUL_INLINE constexpr outcome<F> round_into_field(word significand, int field_below,
                                                     bool negative, rounding_mode mode) noexcept {
  using layout = float_layout<F>;
  constexpr word last_place = word{1} << (64 - layout::digits);
  const rounded<1> result = round_cut(wide<1>{significand / last_place},
                                      {significand % last_place, last_place / 2}, negative, mode);
  return {float_from<F>((to_word(field_below) << layout::fraction_bits) + result.magnitude[0],
                        negative),
          inexact_if(result.inexact, mode)};
}

/// Rounds any finite value to a float, subnormal or overflowing ones too. The significand's top bit
/// is set and worth 2^exponent; its lowest bit is set if anything below it was.
template <floating F>
TRUEMUL_INLINE constexpr outcome<F> round_and_pack(word significand, int exponent, bool negative,
                                                   rounding_mode mode) noexcept {
  using layout = float_layout<F>;
  int field = exponent + layout::bias;
  if (field < 1 || field >= layout::special_field) [[unlikely]] {
    if (field < 1) {
      bool sticky = false;
      significand = shift_right(wide<1>{significand}, smaller(1 - field, 64), sticky)[0];
      significand |= word{sticky};
      field = 1;
    } else {
      // Any value beyond the range rounds as one just short of the next power of two does.
      significand = ~word{0};
      field = layout::special_field - 1;
    }
  }
  return round_into_field<F>(significand, field - 1, negative, mode);
}

/// Rounds +-magnitude * 2^exponent. `sticky` needs a magnitude with bits to spare.
template <floating F, std::size_t N>
TRUEMUL_INLINE constexpr outcome<F> round_to_float(const wide<N>& magnitude, int exponent,
                                                   bool sticky, bool negative,
                                                   rounding_mode mode) noexcept {
  const int length = bit_length(magnitude);
  if (length == 0) return {float_from<F>(0, negative)};
  const word top =
      length > 64 ? shift_right(magnitude, length - 64, sticky)[0] : magnitude[0] << (64 - length);
  return round_and_pack<F>(top | word{sticky}, exponent + length - 1, negative, mode);
}

template <floating F>
constexpr outcome<F> round_to_float(binary x, rounding_mode mode) noexcept {
  return round_to_float<F>(wide<1>{x.significand}, x.exponent, no_sticky, x.negative, mode);
}

}  // namespace TRUEMUL_DETAIL
