// The decimal family's product: inline where it fits as it is, and out of line where it must round.
#pragma once

#include <truemul/detail/types/decimal/estimate.hpp>

namespace TRUEMUL_DETAIL {

TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr exact<3> exact_product(decimal_bits a, decimal_bits b) noexcept {
  const exact<2> x = unpack_decimal(a);
  const exact<2> y = unpack_decimal(b);
  const wide<3> outer =
      wide<3>{0, 0, x.magnitude[1] * y.magnitude[1]} + resize<3>(wide<1>{a.low} * wide<1>{b.low});
  // Each cross term is below 2^96, so their sum does not carry.
  const wide<2> cross =
      wide<1>{a.low} * wide<1>{y.magnitude[1]} + wide<1>{b.low} * wide<1>{x.magnitude[1]};
  return {outer + wide<3>{0, cross[0], cross[1]}, x.scale + y.scale, x.negative != y.negative};
}

/// Any product but a plain zero, by exact division.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr flagged_decimal general_product(decimal_bits a, decimal_bits b,
                                                           rounding_mode mode) noexcept {
  const exact<3> product = exact_product(a, b);
  // .NET gives a plain 0 where two 32-bit coefficients round to zero from 48 places or more.
  const bool both_short = (high_of(a) | high_of(b) | (a.low | b.low) >> 32) == 0;
  const flagged_decimal fitted = fit_decimal(product, no_sticky, mode);
  if (both_short && product.scale >= 48 && fitted.bits.low == 0) {
    return {decimal_bits{}, fitted.error()};
  }
  return fitted;
}

/// A product of any size.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr flagged_decimal long_product(decimal_bits a, decimal_bits b,
                                                        rounding_mode mode) noexcept {
  const exact<3> product = exact_product(a, b);
  const int drop = digits_to_drop(product);
  // The table's size is checked as well, because the bytes under a null may have any scale.
  if (drop > most_short_drop && drop <= most_estimated_drop && drop <= product.scale &&
      !fits_words<1>(product.magnitude)) {
    if (const quotient_estimate estimate(product.magnitude, drop); estimate.is_clear()) [[likely]] {
      return pack_rounded(estimate.round(product.negative, mode), product.scale - drop,
                          product.negative, mode);
    }
  }
  if (drop > word_digits || product.scale >= 48) return general_product(a, b, mode);
  return fit_decimal(product, drop, no_sticky, mode);
}

/// A long coefficient by one of 32 bits, such as a quotient by a rate, is the commonest product to
/// round. It fits two words.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr flagged_decimal product_by_short(decimal_bits a, decimal_bits b,
                                                            rounding_mode mode) noexcept {
  const int scale = scale_of(a) + scale_of(b);
  if (scale > max_decimal_scale + most_short_drop) return long_product(a, b, mode);
  const bool negative = (flags_of(a) ^ flags_of(b)) >= decimal_sign_flag;
  const exact<2> x{multiply_low<2>(wide<2>{a.low, high_of(a)}, wide<1>{b.low}), scale, negative};
  return fit_two_words(x, mode);
}

/// Stores the product if it needs no rounding, from coefficients below 2^64.
TRUEMUL_INLINE constexpr bool short_product(decimal_bits a, decimal_bits b,
                                            decimal_bits& out) noexcept {
  const word_pair product = multiply_words(a.low, b.low);
  // One addition sums the scales and, wrapping at the top, XORs the signs.
  const std::uint32_t flags = flags_of(a) + flags_of(b);
  out = make_decimal(flags, product.high, product.low);
  // A zero beside a long coefficient loses its scale. Zeros come at random, so this does not
  // branch.
  const word beside_zero = choose(product.low == 0, a.low | b.low, product.high);
  return (high_of({a.head | b.head, 0}) | beside_zero >> 32) == 0 &&
         scale_of(out) <= max_decimal_scale;
}

/// Any product that `short_product` declines.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr flagged_decimal rounded_product(decimal_bits a, decimal_bits b,
                                                         rounding_mode mode) noexcept {
  const bool a_is_long = (high_of(a) | a.low >> 32) != 0;
  const bool b_is_long = (high_of(b) | b.low >> 32) != 0;
  if (a_is_long && b_is_long) return long_product(a, b, mode);
  const decimal_bits longer = b_is_long ? b : a;
  const decimal_bits shorter = b_is_long ? a : b;
  // .NET returns a plain 0, with no sign and no scale, beside a coefficient of 2^32 or more.
  if (shorter.low == 0 && (a_is_long || b_is_long)) return decimal_bits{};
  return product_by_short(longer, shorter, mode);
}

}  // namespace TRUEMUL_DETAIL
