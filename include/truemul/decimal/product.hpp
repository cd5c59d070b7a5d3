// The decimal family's product: inline where it fits as it is, and out of line where it must round.
#pragma once

#include <truemul/decimal/fit.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// A product below 2^96 * 10^k, shifted right by `shift` to fit two words and multiplied by
/// `inverse`, leaves in the top two words its quotient by 10^k with 31 bits of fraction.
struct quotient_estimator {
  wide<2> inverse;  // 2^(159 + shift) / 10^k, rounded down
  int shift;        // 2 to 64
};

inline constexpr int estimate_fraction_bits = 31;
inline constexpr int least_estimated_drop = 10;

inline constexpr int most_estimated_drop = 2 * max_decimal_scale;

inline constexpr auto quotient_estimators = [] {
  table_of<quotient_estimator, most_estimated_drop + 1> table{};
  word digits[7] = {word{1} << 31};  // 2^(159 + 64) / 10^drop in 32-bit digits, highest first
  for (int drop = 1; drop <= most_estimated_drop; ++drop) {
    word rest = 0;
    for (word& digit : digits) {
      rest = rest % 10 << 32 | digit;
      digit = rest / 10;
    }
    // 10^drop has drop * 3402 / 1024 + 1 bits.
    const int shift = drop < 29 ? drop * 3402 / 1024 + 1 - 32 : 64;
    if (drop < least_estimated_drop) continue;
    const word top = digits[1] << 32 | digits[2];
    const word high = digits[3] << 32 | digits[4];
    const word low = digits[5] << 32 | digits[6];
    table.at[drop] = {{high << 1 << (shift - 1) | low >> (64 - shift),
                       top << 1 << (shift - 1) | high >> (64 - shift)},
                      shift};
  }
  return table;
}();

/// Three multiplications in place of a long division. The result is short by less than 5: under 1
/// for the shift, 1 for the inverse, and 3 for the partial products that are left out.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr wide<2> estimate_quotient(const wide<3>& x, int drop) noexcept {
  const quotient_estimator& by = quotient_estimators.at[drop];
  const word high = funnel_left(x[2], x[1], 64 - by.shift);
  const word low = funnel_left(x[1], x[0], 64 - by.shift);
  return wide<1>{high} * wide<1>{by.inverse[1]} +
         wide<2>{multiply_words(high, by.inverse[0]).high} +
         wide<2>{multiply_words(low, by.inverse[1]).high};
}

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
  // The other corner of .NET's algorithm that gives a plain 0.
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
  if (drop >= least_estimated_drop && drop <= most_estimated_drop && drop <= product.scale &&
      !fits_words<1>(product.magnitude)) {
    const wide<2> estimate = estimate_quotient(product.magnitude, drop);
    // Clear of every whole and every half, the estimate rounds as the true quotient does.
    constexpr word half = word{1} << (estimate_fraction_bits - 1);
    if (estimate[0] % half - 1 < half - 8) [[likely]] {
      return pack_rounded(round_cut(estimate >> estimate_fraction_bits,
                                    {estimate[0] % (2 * half), half}, product.negative, mode),
                          product.scale - drop, product.negative, mode);
    }
  }
  if (drop > word_digits || product.scale >= 48) return general_product(a, b, mode);
  return fit_decimal(product, drop, no_sticky, mode);
}

inline constexpr int most_short_drop = 10;

/// 2^128 / 10^k, rounded down.
inline constexpr auto inverses_of_ten = [] {
  table_of<wide<2>, most_short_drop + 1> table{};
  word digits[4] = {word{1} << 32};  // of 32 bits, highest first
  for (int drop = 1; drop <= most_short_drop; ++drop) {
    word rest = 0;
    for (word& digit : digits) {
      rest = rest % 10 << 32 | digit;
      digit = rest / 10;
    }
    table.at[drop] = {digits[2] << 32 | digits[3], digits[0] << 32 | digits[1]};
  }
  return table;
}();

/// A long coefficient by one of 32 bits, such as a quotient by a rate, is the commonest product to
/// round. It fits two words, and one multiplication by an inverse is short by less than four.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr flagged_decimal product_by_short(decimal_bits a, decimal_bits b,
                                                            rounding_mode mode) noexcept {
  const int scale = scale_of(a) + scale_of(b);
  if (scale > max_decimal_scale + most_short_drop) return long_product(a, b, mode);
  const bool negative = (flags_of(a) ^ flags_of(b)) >= decimal_sign_flag;
  const wide<2> x = multiply_low<2>(wide<2>{a.low, high_of(a)}, wide<1>{b.low});
  const int drop = larger(digit_count(wide<1>{x[1] >> 32}), scale - max_decimal_scale);
  if (drop == 0) return pack_decimal({x, scale, negative});
  if (drop > scale) return decimal_overflow(negative);
  const wide<2>& inverse = inverses_of_ten.at[drop];
  const word divisor = power_of_ten<1>(drop)[0];
  const wide<2> guess = wide<1>{x[1]} * wide<1>{inverse[1]} +
                        wide<2>{multiply_words(x[1], inverse[0]).high} +
                        wide<2>{multiply_words(x[0], inverse[1]).high};
  const word rest = x[0] - guess[0] * divisor;
  const word missing =
      word{rest >= divisor} + word{rest >= 2 * divisor} + word{rest >= 3 * divisor};
  return pack_rounded(
      round_cut(guess + wide<2>{missing}, {rest - missing * divisor, divisor / 2}, negative, mode),
      scale - drop, negative, mode);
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

}  // namespace truemul::detail::inline TRUEMUL_TARGET
