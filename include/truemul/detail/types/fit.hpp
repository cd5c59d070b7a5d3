// An exact value, rounded once to any type that has one field.
#pragma once

#include <truemul/decimal.hpp>
#include <truemul/detail/types/floating/printed.hpp>
#include <truemul/detail/types/sql/fixed_point.hpp>

namespace TRUEMUL_DETAIL {

template <class Result>
constexpr outcome<Result> fit_result(const real& x, rounding_mode mode) noexcept {
  if constexpr (floating<Result>) {
    return round_to_float<Result>(x, mode);
  } else if constexpr (integer<Result>) {
    if (!x.is_finite()) return {0, error_kind::not_finite};
    return fit_integer<Result>(round_at(x, 0, mode), x.negative, mode);
  } else if constexpr (std::same_as<Result, decimal>) {
    return to_outcome(fit_decimal(x, mode));
  } else {
    return fit_to<Result>(x, mode);
  }
}

/// The same, more quickly, for a value with no binary exponent and no divisor.
template <class Result, std::size_t N>
TRUEMUL_INLINE constexpr outcome<Result> fit_result(const exact<N>& x,
                                                    rounding_mode mode) noexcept {
  if constexpr (floating<Result>) {
    return exact_to_float<Result>(x, mode);
  } else if constexpr (integer<Result>) {
    return round_to_integer<Result>(x, mode);
  } else if constexpr (fixed_point<Result>) {
    return fit_to<Result>(x, no_sticky, mode);
  } else if (is_decimal(x)) {
    return to_outcome(flagged_decimal{pack_decimal(resize<2>(x))});
  } else {
    return fit_result<Result>(real(x), mode);
  }
}

}  // namespace TRUEMUL_DETAIL
