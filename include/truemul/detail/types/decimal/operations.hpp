// From `decimal`'s operators and its literal to the functions that compute them.
#pragma once

#include <initializer_list>
#include <utility>

#include <truemul/detail/core/places.hpp>
#include <truemul/detail/core/standard_traits.hpp>
#include <truemul/detail/types/decimal/arithmetic.hpp>
#include <truemul/detail/types/decimal/type.hpp>

namespace TRUEMUL_DETAIL {

template <operation Operator, rounding_mode Mode>
TRUEMUL_INLINE constexpr outcome<decimal> decimal_operation(decimal a, decimal b) noexcept {
  if constexpr (Operator == operation::multiply) {
    return decimal_product(a, b, Mode);
  } else if constexpr (Operator == operation::add) {
    return to_outcome(decimal_sum<Mode>(bits_of(a), bits_of(b)));
  } else if constexpr (Operator == operation::subtract) {
    return to_outcome(decimal_sum<Mode>(bits_of(a), negated(bits_of(b))));
  } else if constexpr (Operator == operation::divide) {
    return to_outcome(decimal_quotient<Mode>(bits_of(a), bits_of(b)));
  } else {
    return to_outcome(decimal_remainder<3>(to_exact(a), to_exact(b)));
  }
}

template <operation Operator>
TRUEMUL_INLINE constexpr decimal as_csharp_does(decimal a, decimal b) {
  return value_or_raise<Operator>(decimal_operation<Operator, rounding_mode::tie_to_even>(a, b), a,
                                  b);
}

TRUEMUL_ON_DEMAND
constexpr decimal to_whole(decimal x, rounding_mode mode) noexcept {
  return to_outcome(decimal_rounded(bits_of(x), 0, mode)).value;
}

template <char... Characters>
consteval result<decimal, error_info> read_literal() {
  char text[sizeof...(Characters)] = {};
  std::size_t size = 0;
  for (const char c : {Characters...}) {
    if (c != '\'') text[size++] = c;
  }
  return try_parse<decimal>({text, size});
}

}  // namespace TRUEMUL_DETAIL
