// The integer operators other than the product, on two operands of one promoted type.
#pragma once

#include <truemul/detail/types/integer/product.hpp>

namespace TRUEMUL_DETAIL {

template <operation Operator, word_integer T>
TRUEMUL_INLINE constexpr outcome<T> integer_operation(T a, T b) noexcept {
  T low{};
  if constexpr (Operator == operation::add) {
    const bool overflowed = add_overflows(a, b, low);
    return {low, overflow_if(overflowed), is_negative(b)};
  } else if constexpr (Operator == operation::subtract) {
    const bool overflowed = subtract_overflows(a, b, low);
    return {low, overflow_if(overflowed), !is_negative(b)};
  } else {
    if (b == 0) return {0, error_kind::division_by_zero};
    if constexpr (is_signed<T>) {
      // .NET calls the remainder an overflow too.
      if (b == -1 && a == lowest_of<T>)
        return {Operator == operation::divide ? a : 0, error_kind::overflow};
    }
    return {Operator == operation::divide ? a / b : a % b};
  }
}

/// The operators on 128-bit integers. They work in words, because clang-cl cannot link the division
/// of an `__int128`.
template <operation Operator, two_word_integer T>
constexpr outcome<T> integer_operation(T a, T b) noexcept {
  const exact<2> x = to_exact(a);
  const exact<2> y = to_exact(b);
  if constexpr (Operator == operation::add || Operator == operation::subtract) {
    const exact<3> sum = exact_sum<3>(x, Operator == operation::subtract ? -y : y);
    return fit_integer<T>(sum.magnitude, sum.negative);
  } else {
    if (b == 0) return {0, error_kind::division_by_zero};
    const wide_division<2> parts = divide<2>(x.magnitude, y.magnitude);
    const outcome<T> quotient = fit_integer<T>(parts.quotient, x.negative != y.negative);
    if (Operator == operation::divide) return quotient;
    return {fit_integer<T>(parts.remainder, x.negative).value, quotient.error};
  }
}

/// C# reports the lowest value divided by -1 even in an unchecked context, as it does a decimal.
/// Under a policy that does not raise, the remainder of that division is simply zero.
template <operation Operator, overflow_policy Policy>
inline constexpr reaction integer_reaction = [] {
  if (Operator != operation::divide && Operator != operation::remainder)
    return Policy::for_integers;
  if (Policy::for_others == reaction::raise) return reaction::raise;
  return Operator == operation::remainder ? reaction::wrap : Policy::for_integers;
}();

}  // namespace TRUEMUL_DETAIL
