// The integer operators other than the product, on two operands of one promoted type.
#pragma once

#include <truemul/integer/product.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

template <char Operator, integer T>
TRUEMUL_INLINE constexpr outcome<T> integer_operation(T a, T b) noexcept {
  T low{};
  if constexpr (Operator == '+') {
    const bool overflowed = add_overflows(a, b, low);
    return {low, overflow_if(overflowed), is_negative(b)};
  } else if constexpr (Operator == '-') {
    const bool overflowed = subtract_overflows(a, b, low);
    return {low, overflow_if(overflowed), !is_negative(b)};
  } else {
    if (b == 0) return {0, error_kind::division_by_zero};
    if constexpr (std::is_signed_v<T>) {
      // .NET calls the remainder an overflow too.
      if (b == -1 && a == lowest_of<T>) return {Operator == '/' ? a : 0, error_kind::overflow};
    }
    return {Operator == '/' ? a / b : a % b};
  }
}

/// C# reports the lowest value divided by -1 even in an unchecked context, as it does a decimal.
/// Under a policy that does not raise, the remainder of that division is simply zero.
template <char Operator, overflow_policy Policy>
inline constexpr reaction integer_reaction = [] {
  if (Operator != '/' && Operator != '%') return Policy::for_integers;
  if (Policy::for_others == reaction::raise) return reaction::raise;
  return Operator == '%' ? reaction::wrap : Policy::for_integers;
}();

}  // namespace truemul::detail::inline TRUEMUL_TARGET
