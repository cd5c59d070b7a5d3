// The last step of every decimal operation: the largest scale at which a value, rounded once, fits.
#pragma once

#include <truemul/detail/core/rounding.hpp>
#include <truemul/detail/core/text/numeral.hpp>
#include <truemul/detail/types/decimal/bits.hpp>

namespace TRUEMUL_DETAIL {

/// Packs a coefficient that was below 2^96 before it was rounded.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr flagged_decimal pack_rounded(rounded<2> x, int scale, bool negative,
                                                      rounding_mode mode) noexcept {
  if (x.magnitude[1] > low_half_mask) [[unlikely]] {
    // It carried to 2^96, which ends in 6. So a tenth of the true value ends between .5 and .6,
    // and any mode that went up here goes up there too: this is no second rounding.
    if (scale == 0) return decimal_overflow(negative);
    x.magnitude = {0x9999'9999'9999'999A, 0x1999'9999};
    --scale;
  }
  return {pack_decimal({x.magnitude, scale, negative}), inexact_if(x.inexact, mode)};
}

/// How many low digits must go for the rest to be below 2^96 at a scale of at most 28.
template <std::size_t N>
TRUEMUL_INLINE constexpr int digits_to_drop(const exact<N>& x) noexcept {
  return larger(digit_count(resize<N - 1>(x.magnitude >> decimal_coefficient_bits)),
                x.scale - max_decimal_scale);
}

/// `sticky` says that the true value is a little above `x`, which must then have a digit to drop.
template <std::size_t N>
TRUEMUL_INLINE constexpr flagged_decimal fit_decimal(const exact<N>& x, int drop, bool sticky,
                                                     rounding_mode mode) noexcept {
  if (drop > x.scale) return decimal_overflow(x.negative);
  if (drop == 0) return pack_decimal(resize<2>(x));
  if (drop <= word_digits) [[likely]] {
    return pack_rounded(round_few_digits<2>(x.magnitude, drop, sticky, x.negative, mode),
                        x.scale - drop, x.negative, mode);
  }
  const rounded<N> kept = round_digits(x.magnitude, drop, sticky, x.negative, mode);
  return pack_rounded({resize<2>(kept.magnitude), kept.inexact}, x.scale - drop, x.negative, mode);
}

template <std::size_t N>
TRUEMUL_NOINLINE constexpr flagged_decimal fit_decimal(const exact<N>& x, bool sticky,
                                                       rounding_mode mode) noexcept {
  return fit_decimal(x, digits_to_drop(x), sticky, mode);
}

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr flagged_decimal fit_any_numeral(const numeral& number,
                                                           rounding_mode mode) noexcept {
  leading_digits<2> digits = gather<2>(number, 2 * word_digits);
  exact<2>& x = digits.value;
  if (!append_zeros(x.magnitude, -x.scale)) return decimal_overflow(x.negative);
  x.scale = larger(x.scale, 0);
  return fit_decimal(x, !digits.tail.empty(), mode);
}

TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr flagged_decimal fit_decimal(const numeral& number,
                                                     rounding_mode mode) noexcept {
  if (number.has_value && number.value[1] <= low_half_mask &&
      to_word(number.scale) <= max_decimal_scale) [[likely]] {
    return pack_decimal({number.value, static_cast<int>(number.scale), number.negative});
  }
  // A copy, so that the caller's numeral can stay in registers.
  return fit_any_numeral(numeral{number}, mode);
}

/// The inverse of 5^Count modulo 2^128, for a count that is a power of two.
template <int Count>
inline constexpr wide<2> inverse_of_fives =
    multiply_low<2>(inverse_of_fives<Count / 2>, inverse_of_fives<Count / 2>);
template <>
inline constexpr wide<2> inverse_of_fives<1>{0xCCCC'CCCC'CCCC'CCCD, 0xCCCC'CCCC'CCCC'CCCC};

/// Divides a magnitude below 2^96 by 10^Digits if that leaves nothing over.
template <int Digits>
TRUEMUL_INLINE constexpr bool remove_zeros(exact<2>& x, int least_scale) noexcept {
  // The inverse of 5^Digits divides its multiples exactly. Nothing
  // else lands below 2^96, because with 5^Digits < 2^32 multiplying back could not have wrapped.
  if (x.magnitude[0] % (word{1} << Digits) != 0 || x.scale - Digits < least_scale) return false;
  const wide<2> quotient = multiply_low<2>(x.magnitude, inverse_of_fives<Digits>);
  if (quotient[1] > low_half_mask) return false;
  x.magnitude = quotient >> Digits;
  x.scale -= Digits;
  return true;
}

TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr decimal_bits without_zeros(decimal_bits value, int least_scale) noexcept {
  exact<2> x = unpack_decimal(value);
  if (!remove_zeros<1>(x, least_scale)) return value;
  while (remove_zeros<8>(x, least_scale)) {
  }
  remove_zeros<4>(x, least_scale);
  remove_zeros<2>(x, least_scale);
  remove_zeros<1>(x, least_scale);
  return pack_decimal(x);
}

}  // namespace TRUEMUL_DETAIL
