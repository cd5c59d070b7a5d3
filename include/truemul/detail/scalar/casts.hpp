// The casts that a rule set makes before it multiplies.
#pragma once

#include <truemul/detail/types/floating/fit.hpp>
#include <truemul/detail/types/sql/fixed_point.hpp>
#include <truemul/promotion.hpp>

namespace TRUEMUL_DETAIL {

/// Casts an operand in place. A value that does not fit stays as it was.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr error_kind cast_operand(factor& x, data_type to,
                                                   rounding_mode mode) noexcept {
  if (to.id == type_id::unsupported) return error_kind::none;
  if (to.is_floating()) {
    const auto convert = [&]<class F>(F) {
      const outcome<F> nearest =
          has_binary_form(x) ? binary_product<F>(to_binary(x), to_binary(1), conversion_mode(mode))
                             : fit_result<F>(x.digits, conversion_mode(mode));
      x = to_factor(nearest.value);
      return nearest.error;
    };
    return to.bytes == 4 ? convert(float{}) : convert(double{});
  }
  const fixed_outcome<4> fitted =
      fit_fixed(real(x), range_of_number(to),
                mode == rounding_mode::exact ? mode : resolve(rounding_mode::native, to));
  if (fitted.error != error_kind::none) return fitted.error;
  const bool negative = top_bit(fitted.value);
  x = {{negate_if(fitted.value, negative), to.scale, negative}};
  return error_kind::none;
}

/// Whether an integer is beyond 2^24 or 2^53, where a float stops holding them all. Arrow C++
/// refuses it.
template <std::size_t N>
TRUEMUL_INLINE constexpr bool is_beyond_float(const wide<N>& magnitude, data_type to) noexcept {
  return wide<N>{word{1} << (to.bytes == 4 ? value_bits<float> : value_bits<double>)} < magnitude;
}

/// Makes both casts. An operand that overflows one makes the product overflow, unless the reaction
/// is to give a value: that is then the value of the uncast operand's product.
TRUEMUL_ON_DEMAND
constexpr error_kind cast_operands(factor& a, factor& b, const conventions& how, rounding_mode mode,
                                   reaction on_overflow) noexcept {
  for (const error_kind error :
       {cast_operand(a, how.a_as, mode), cast_operand(b, how.b_as, mode)}) {
    const error_kind left = react(outcome<bool>{false, error}, on_overflow).error;
    if (left != error_kind::none) return left;
  }
  return error_kind::none;
}

/// Casts the number by which an interval is multiplied. The interval itself is never cast.
TRUEMUL_ON_DEMAND
constexpr error_kind cast_factor(factor& by, const conventions& how, rounding_mode mode,
                                 reaction on_overflow) noexcept {
  const data_type to = how.a_as.id == type_id::unsupported ? how.b_as : how.a_as;
  return react(outcome<bool>{false, cast_operand(by, to, mode)}, on_overflow).error;
}

}  // namespace TRUEMUL_DETAIL
