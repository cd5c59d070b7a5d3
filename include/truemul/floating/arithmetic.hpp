// The float operators other than the product, with ties to even.
#pragma once

#include <truemul/floating/product.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// a + b in integer arithmetic, for finite operands that are not zero.
template <floating F>
constexpr F software_sum(binary a, binary b) noexcept {
  if (a.exponent < b.exponent) return software_sum<F>(b, a);
  // From this far below, any value only makes a sticky bit.
  const int gap = smaller(a.exponent - b.exponent, 120);
  const exact<4> sum = exact_sum<4>(exact<3>{wide<3>{a.significand} << gap, 0, a.negative},
                                    exact<3>{{b.significand}, 0, b.negative});
  return round_to_float<F>(sum.magnitude, a.exponent - gap, false, sign_of(sum) < 0,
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

/// The hardware's + - or /, except where that would round twice.
template <char Operator, floating F>
TRUEMUL_INLINE constexpr F float_operation(F a, F b) noexcept {
  if constexpr (!hardware_rounds_once) {
    const binary x = to_binary(a);
    const binary y = to_binary(Operator == '-' ? -b : b);
    if (x.kind == binary_kind::finite && y.kind == x.kind && x.significand != 0 &&
        y.significand != 0) {
      return Operator == '/' ? software_quotient<F>(x, y) : software_sum<F>(x, y);
    }
  }
  if constexpr (Operator == '/') return a / b;
  return Operator == '+' ? a + b : a - b;
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
