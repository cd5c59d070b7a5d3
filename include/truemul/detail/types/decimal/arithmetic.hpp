// The decimal operations other than the product, equal to .NET's in value, scale and sign.
#pragma once

#include <utility>

#include <truemul/detail/types/decimal/estimate.hpp>

namespace TRUEMUL_DETAIL {

TRUEMUL_INLINE constexpr decimal_bits negated(decimal_bits x) noexcept {
  return {x.head ^ word{decimal_sign_flag} << flags_shift, x.low};
}

/// A coefficient brought to a scale that is no smaller.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr wide<3> align(const exact<2>& x, int scale) noexcept {
  if (scale - x.scale > word_digits) [[unlikely]] {
    return magnitude_at<3>(x, scale);
  }
  return x.magnitude * power_of_ten<1>(scale - x.scale);
}

/// The sum, given that `a` has no more places than `b`.
template <rounding_mode Mode>
TRUEMUL_NOINLINE constexpr flagged_decimal general_sum(decimal_bits a, decimal_bits b) noexcept {
  const exact<2> coarse = unpack_decimal(a);
  const exact<2> fine = unpack_decimal(b);
  // A zero sum takes the sign of the coarser operand, unless that is itself zero.
  if (is_zero(coarse.magnitude) && coarse.scale != fine.scale) return b;
  exact<3> sum{align(coarse, fine.scale), fine.scale, coarse.negative};
  if (coarse.negative == fine.negative) {
    sum.magnitude = sum.magnitude + resize<3>(fine.magnitude);
  } else if (subtract_from(sum.magnitude, resize<3>(fine.magnitude))) {
    sum = {negate_if(sum.magnitude, sign::minus), fine.scale, fine.negative};
  }
  return fit_decimal(sum, digits_to_drop(sum), no_sticky, Mode);
}

/// The sum, given that `a` has no more places than `b`. Scales that are at most 9 apart keep it
/// within two words; others go to `general_sum`.
template <rounding_mode Mode>
TRUEMUL_NOINLINE constexpr flagged_decimal near_sum(decimal_bits a, decimal_bits b) noexcept {
  const exact<2> coarse = unpack_decimal(a);
  const exact<2> fine = unpack_decimal(b);
  if (fine.scale - coarse.scale > 9 || is_zero(coarse.magnitude)) return general_sum<Mode>(a, b);
  exact<2> sum{multiply_low<2>(coarse.magnitude, power_of_ten<1>(fine.scale - coarse.scale)),
               fine.scale, coarse.negative};
  if (coarse.negative == fine.negative) {
    sum.magnitude = sum.magnitude + fine.magnitude;
  } else if (subtract_from(sum.magnitude, fine.magnitude)) {
    sum = {negate_if(sum.magnitude, sign::minus), fine.scale, fine.negative};
  }
  return fit_two_words(sum, Mode);
}

template <rounding_mode Mode>
TRUEMUL_INLINE constexpr flagged_decimal decimal_sum(decimal_bits a, decimal_bits b) noexcept {
  if (scale_of(a) > scale_of(b)) std::swap(a, b);
  // Everyday operands: under 2^48, with scales at most 4 apart, both stay under 2^62.
  const int gap = scale_of(b) - scale_of(a);
  if ((high_of({a.head | b.head, 0}) | (a.low | b.low) >> 48) == 0 && gap <= 4) {
    const auto with_sign = [](decimal_bits x, word magnitude) {
      return negate_if(wide<1>{magnitude}, flags_of(x) >= decimal_sign_flag)[0];
    };
    const auto sum = static_cast<std::int64_t>(with_sign(a, a.low * power_of_ten<1>(gap)[0]) +
                                               with_sign(b, b.low));
    if (sum != 0) return pack_decimal({{magnitude_of(sum)}, scale_of(b), sum < 0});
  }
  return near_sum<Mode>(pinned(a), pinned(b));
}

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr std::weak_ordering general_order(decimal_bits a,
                                                            decimal_bits b) noexcept {
  return compare(unpack_decimal(a), unpack_decimal(b));
}

TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr std::weak_ordering decimal_order(decimal_bits a, decimal_bits b) noexcept {
  using std::weak_ordering;
  exact<2> x = unpack_decimal(a);
  exact<2> y = unpack_decimal(b);
  const auto less_if = [](bool less) {
    return less ? weak_ordering::less : weak_ordering::greater;
  };
  if (x.negative != y.negative) {
    return is_zero(x.magnitude) && is_zero(y.magnitude) ? weak_ordering::equivalent
                                                        : less_if(x.negative);
  }
  // Up to 10^9, an aligned coefficient still fits two words.
  const int gap = x.scale - y.scale;
  if (gap < -9 || gap > 9) [[unlikely]] {
    return general_order(pinned(a), pinned(b));
  }
  if (gap < 0) {
    x.magnitude = multiply_low<2>(x.magnitude, power_of_ten<1>(-gap));
  } else if (gap > 0) {
    y.magnitude = multiply_low<2>(y.magnitude, power_of_ten<1>(gap));
  }
  if (x.magnitude[1] != y.magnitude[1]) {
    return less_if((x.magnitude[1] < y.magnitude[1]) != x.negative);
  }
  if (x.magnitude[0] != y.magnitude[0]) {
    return less_if((x.magnitude[0] < y.magnitude[0]) != x.negative);
  }
  return weak_ordering::equivalent;
}

template <rounding_mode Mode>
TRUEMUL_NOINLINE constexpr flagged_decimal decimal_quotient(decimal_bits a,
                                                            decimal_bits b) noexcept {
  const exact<2> x = unpack_decimal(a);
  const exact<2> y = unpack_decimal(b);
  if (is_zero(y.magnitude)) return {decimal_bits{}, error_kind::division_by_zero};
  const bool negative = x.negative != y.negative;
  const int natural_scale = x.scale - y.scale;

  // Append the most zeros that keep the quotient below 2^96. The bit lengths leave two candidates,
  // and 19729 / 65536 is just over log10(2).
  const int spare_bits =
      decimal_coefficient_bits + 1 + bit_length(y.magnitude) - bit_length(x.magnitude);
  int zeros = smaller(spare_bits * 19729 >> 16, max_decimal_scale - natural_scale);
  wide<4> dividend{};
  for (;; --zeros) {
    const wide<3> power = power_of_ten<3>(zeros);
    dividend =
        fits_words<1>(x.magnitude) ? power * wide<1>{a.low} : multiply_low<4>(power, x.magnitude);
    if (resize<2>(dividend >> decimal_coefficient_bits) < y.magnitude) break;
  }
  if (natural_scale + zeros < 0) return decimal_overflow(negative);

  const wide_division<2> parts = divide<2>(dividend, y.magnitude);
  const wide<2> twice = parts.remainder + parts.remainder;
  const word quarters =
      twice == y.magnitude ? 2 : word{!is_zero(twice)} + 2 * word{y.magnitude < twice};
  const flagged_decimal fitted =
      pack_rounded(round_cut(parts.quotient, {quarters, 2}, negative, Mode), natural_scale + zeros,
                   negative, Mode);
  return {without_zeros(fitted.value(), quarters == 0 ? larger(natural_scale, 0) : 0),
          fitted.error()};
}

/// The remainder is exact, and has the sign of `x`. N words hold either operand at the other's
/// scale, and an operand that is beyond 96 bits has no places.
template <std::size_t N>
constexpr flagged_decimal decimal_remainder(const exact<2>& x, const exact<2>& y) noexcept {
  if (is_zero(y.magnitude)) return {decimal_bits{}, error_kind::division_by_zero};
  const int scale = larger(x.scale, y.scale);
  const wide<N> dividend = magnitude_at<N>(x, scale);
  const wide<N> divisor = magnitude_at<N>(y, scale);
  if (dividend < divisor) return pack_decimal(x);
  // A `decimal` was not scaled, so the lesser is below 2^96.
  return pack_decimal({divide<N>(dividend, resize<2>(divisor)).remainder, scale, x.negative});
}

/// Rounds off any digits, by division.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr flagged_decimal general_rounded(decimal_bits value, int places,
                                                           rounding_mode mode) noexcept {
  const exact<2> x = unpack_decimal(value);
  const rounded<2> kept = round_digits(x.magnitude, x.scale - places, no_sticky, x.negative, mode);
  return {pack_decimal({kept.magnitude, places, x.negative}), inexact_if(kept.inexact, mode)};
}

/// Rounds to `places`, which is not negative. A value with no more places than that is unchanged.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr flagged_decimal decimal_rounded(decimal_bits value, int places,
                                                         rounding_mode mode) noexcept {
  const exact<2> x = unpack_decimal(value);
  const int drop = x.scale - places;
  if (drop <= 0) return value;
  rounded<2> kept{};
  if (fits_words<1>(x.magnitude) && drop < word_digits) {
    const rounded<1> only = round_small_quotient({x.magnitude[0]}, reciprocal_of_ten(drop),
                                                 no_sticky, x.negative, mode);
    kept = {resize<2>(only.magnitude), only.inexact};
  } else if (drop < least_roughly_rounded_drop) {
    kept = round_few_digits<2>(x.magnitude, drop, no_sticky, x.negative, mode);
  } else if (!round_roughly(x, drop, mode, kept)) [[unlikely]] {
    return general_rounded(pinned(value), places, mode);
  }
  return {pack_decimal({kept.magnitude, places, x.negative}), inexact_if(kept.inexact, mode)};
}

}  // namespace TRUEMUL_DETAIL
