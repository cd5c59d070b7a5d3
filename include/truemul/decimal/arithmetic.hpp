// The decimal operations other than the product, equal to .NET's in value, scale and sign.
#pragma once

#include <truemul/decimal/fit.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

TRUEMUL_INLINE constexpr decimal_bits negated(decimal_bits x) noexcept {
  return {x.head ^ word{decimal_sign_flag} << flags_shift, x.low};
}

/// Two values at one scale, as signed words.
struct aligned_pair {
  std::int64_t a;
  std::int64_t b;
  int scale;
};

/// Aligns everyday operands: under 2^48, with scales at most 4 apart, both stay under 2^62.
TRUEMUL_INLINE constexpr bool align_short(decimal_bits a, decimal_bits b,
                                          aligned_pair& out) noexcept {
  const int gap = scale_of(a) - scale_of(b);
  if ((high_of({a.head | b.head, 0}) | (a.low | b.low) >> 48) != 0 || gap < -4 || gap > 4) {
    return false;
  }
  const int scale = larger(scale_of(a), scale_of(b));
  const auto aligned = [scale](decimal_bits x) {
    const word sign = mask_if(flags_of(x) >= decimal_sign_flag);
    return static_cast<std::int64_t>((x.low * power_of_ten<1>(scale - scale_of(x))[0] ^ sign) -
                                     sign);
  };
  out = {aligned(a), aligned(b), scale};
  return true;
}

/// Two values of which `coarse` has been brought to the scale of `fine`.
struct aligned_wide_pair {
  wide<3> coarse;
  wide<3> fine;
};

TRUEMUL_INLINE constexpr aligned_wide_pair align(const exact<2>& coarse,
                                                 const exact<2>& fine) noexcept {
  const int gap = fine.scale - coarse.scale;
  return {gap <= word_digits ? coarse.magnitude * power_of_ten<1>(gap)
                             : magnitude_at<3>(coarse, fine.scale),
          resize<3>(fine.magnitude)};
}

template <rounding_mode Mode>
TRUEMUL_NOINLINE constexpr flagged_decimal general_sum(decimal_bits a, decimal_bits b) noexcept {
  const bool swap = scale_of(a) > scale_of(b);
  const exact<2> coarse = unpack_decimal(swap ? b : a);
  const exact<2> fine = unpack_decimal(swap ? a : b);
  // A zero sum takes the sign of the coarser operand, unless that is itself zero.
  if (is_zero(coarse.magnitude) && coarse.scale != fine.scale) return pack_decimal(fine);
  const aligned_wide_pair both = align(coarse, fine);
  exact<3> sum{both.coarse, fine.scale, coarse.negative};
  if (coarse.negative == fine.negative) {
    sum.magnitude = sum.magnitude + both.fine;
  } else if (subtract_from(sum.magnitude, both.fine)) {
    sum = {negate_if(sum.magnitude, true), fine.scale, fine.negative};
  }
  return fit_decimal(sum, false, Mode);
}

template <rounding_mode Mode>
TRUEMUL_INLINE constexpr flagged_decimal decimal_sum(decimal_bits a, decimal_bits b) noexcept {
  aligned_pair both{};
  if (!align_short(a, b, both) || both.a + both.b == 0) return general_sum<Mode>(a, b);
  const std::int64_t sum = both.a + both.b;
  return pack_decimal({{magnitude_of(sum)}, both.scale, sum < 0});
}

TRUEMUL_NOINLINE constexpr int general_order(decimal_bits a, decimal_bits b) noexcept {
  const exact<2> x = unpack_decimal(a);
  const exact<2> y = unpack_decimal(b);
  if (x.negative != y.negative) return sign_of(x) - sign_of(y);
  const bool swap = x.scale > y.scale;
  aligned_wide_pair both = align(unpack_decimal(swap ? b : a), unpack_decimal(swap ? a : b));
  const bool less = subtract_from(both.coarse, both.fine);
  return sign_of(exact<3>{both.coarse, 0, less != (swap != x.negative)});
}

TRUEMUL_INLINE constexpr std::weak_ordering decimal_order(decimal_bits a, decimal_bits b) noexcept {
  aligned_pair both{};
  if (!align_short(a, b, both)) both = {general_order(a, b), 0, 0};
  return both.a <=> both.b;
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
  wide<4> dividend = multiply_low<4>(power_of_ten<3>(zeros), x.magnitude);
  if (!(resize<2>(dividend >> decimal_coefficient_bits) < y.magnitude)) {
    dividend = multiply_low<4>(power_of_ten<3>(--zeros), x.magnitude);
  }
  if (natural_scale + zeros < 0) return decimal_overflow(negative);

  const wide_division<2> parts = divide<2>(dividend, y.magnitude);
  const wide<2> twice = parts.remainder + parts.remainder;
  const word quarters =
      word{!is_zero(twice)} + word{!(twice < y.magnitude)} + word{y.magnitude < twice};
  const flagged_decimal fitted =
      pack_rounded(round_cut(parts.quotient, {quarters, 2}, negative, Mode), natural_scale + zeros,
                   negative, Mode);
  return {without_zeros(fitted.value(), quarters == 0 ? larger(natural_scale, 0) : 0),
          fitted.error()};
}

/// The remainder is exact, and has the sign of `a`.
constexpr flagged_decimal decimal_remainder(decimal_bits a, decimal_bits b) noexcept {
  const exact<2> x = unpack_decimal(a);
  const exact<2> y = unpack_decimal(b);
  if (is_zero(y.magnitude)) return {decimal_bits{}, error_kind::division_by_zero};
  const int scale = larger(x.scale, y.scale);
  const wide<3> dividend = magnitude_at<3>(x, scale);
  const wide<3> divisor = magnitude_at<3>(y, scale);
  if (dividend < divisor) return a;
  // One of the two was not scaled, so the lesser is below 2^96.
  return pack_decimal({divide<3>(dividend, resize<2>(divisor)).remainder, scale, x.negative});
}

/// Rounds to `places`, which is not negative. A value with no more places than that is unchanged.
TRUEMUL_INLINE constexpr flagged_decimal decimal_rounded(decimal_bits value, int places,
                                                         rounding_mode mode) noexcept {
  const exact<2> x = unpack_decimal(value);
  const int drop = x.scale - places;
  if (drop <= 0) return value;
  rounded<2> kept{};
  if (drop > word_digits) {
    // At most 10 digits are left after the first 19 go.
    const short_division<1> first = divide<1>(x.magnitude, reciprocal_of_ten(word_digits));
    const rounded<1> second = round_few_digits<1>(first.quotient, drop - word_digits,
                                                  first.shifted_remainder != 0, x.negative, mode);
    kept = {resize<2>(second.magnitude), second.inexact};
  } else if (fits_words<1>(x.magnitude)) {
    const rounded<1> only =
        round_few_digits<1>(resize<1>(x.magnitude), drop, false, x.negative, mode);
    kept = {resize<2>(only.magnitude), only.inexact};
  } else {
    kept = round_few_digits<2>(x.magnitude, drop, false, x.negative, mode);
  }
  return {pack_decimal({kept.magnitude, places, x.negative}), inexact_if(kept.inexact, mode)};
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
