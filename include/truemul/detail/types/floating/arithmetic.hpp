// The float operators other than the product, with ties to even.
#pragma once

#include <truemul/detail/types/floating/product.hpp>

namespace TRUEMUL_DETAIL {

/// a + b in integer arithmetic, for finite operands that are not zero.
template <floating F>
constexpr F software_sum(binary a, binary b) noexcept {
  if (a.exponent < b.exponent) return software_sum<F>(b, a);
  // From this far below, any value only makes a sticky bit.
  const int gap = smaller(a.exponent - b.exponent, 120);
  const exact<4> sum = exact_sum<4>(exact<3>{wide<3>{a.significand} << gap, 0, a.negative},
                                    exact<3>{{b.significand}, 0, b.negative});
  return round_to_float<F>(sum.magnitude, a.exponent - gap, no_sticky, sign_of(sum) < 0,
                           rounding_mode::tie_to_even)
      .value;
}

/// a / b in integer arithmetic, for finite operands of at most 53 bits, and a `b` that is not zero.
template <floating F>
constexpr F software_quotient(binary a, binary b) noexcept {
  const int a_shift = leading_zeros(a.significand | 1) - 1;
  const int b_shift = leading_zeros(b.significand | 1);
  const word_division parts = divide_words({0, a.significand << a_shift}, b.significand << b_shift);
  return round_to_float<F>(
             wide<1>{parts.quotient}, (a.exponent - a_shift) - (b.exponent - b_shift) - 64,
             parts.remainder != 0, a.negative != b.negative, rounding_mode::tie_to_even)
      .value;
}

/// The remainder of truncating division, for finite operands that are not zero. It is exact.
template <floating F>
constexpr F software_remainder(binary a, binary b) noexcept {
  if (a.exponent >= b.exponent) a.significand %= b.significand;
  for (; a.exponent > b.exponent; --a.exponent) a.significand = 2 * a.significand % b.significand;
  return round_to_float<F>(a, rounding_mode::tie_to_even).value;
}

/// IEEE 754's + - /, and C#'s %, for any operands.
template <operation Operator, floating F>
constexpr F software_operation(F a, F b) noexcept {
  const binary x = to_binary(a);
  binary y = to_binary(b);
  if (x.kind == binary_kind::nan || y.kind == binary_kind::nan) return special_product<F>(x, y);
  const F invalid = std::numeric_limits<F>::quiet_NaN();
  const bool x_infinite = x.kind == binary_kind::infinite;
  const bool y_infinite = y.kind == binary_kind::infinite;
  const bool x_zero = !x_infinite && x.significand == 0;
  const bool y_zero = !y_infinite && y.significand == 0;
  if constexpr (Operator == operation::remainder) {
    if (x_infinite || y_zero) return invalid;
    return x_zero || y_infinite ? a : software_remainder<F>(x, y);
  } else if constexpr (Operator == operation::divide) {
    if ((x_infinite && y_infinite) || (x_zero && y_zero)) return invalid;
    if (x_infinite || y_zero) {
      return float_from<F>(float_layout<F>::infinity, x.negative != y.negative);
    }
    return x_zero || y_infinite ? float_from<F>(0, x.negative != y.negative)
                                : software_quotient<F>(x, y);
  } else {
    y.negative = y.negative != (Operator == operation::subtract);
    if (x_infinite) return y_infinite && x.negative != y.negative ? invalid : a;
    if (x_zero && y_zero) return float_from<F>(0, x.negative && y.negative);
    if (x_zero || y_infinite) return Operator == operation::subtract ? -b : b;
    return y_zero ? a : software_sum<F>(x, y);
  }
}

}  // namespace TRUEMUL_DETAIL
