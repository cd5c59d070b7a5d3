// Whole powers, exact and then rounded once.
//
//   power(3, 19)
//   power<std::int64_t>(3, 39)
//   power(1.005_m, 360)
//   power<double>(1.05_m, -10)
#pragma once

// First, so that few "included from" lines stand above a refusal's message.
#include <truemul/detail/formula/powers.hpp>

// The rest.
#include <truemul/detail/scalar/power_call.hpp>
#include <truemul/multiply.hpp>

namespace TRUEMUL_PUBLIC {

/// The exact power, rounded once, with the template parameters and the errors of `multiply`. By
/// default it has the type of `x * x`; a SQL decimal needs a `T`. Any number to the power 0 is 1,
/// and zero to a negative power throws `division_by_zero`. Time grows with the exponent's length.
template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, detail::value_number Base,
          detail::integer Exponent>
[[nodiscard]] constexpr auto power(Base x, Exponent n) {
  return detail::evaluate_power<detail::choices<T, OverflowPolicy, RoundingPolicy>>(
      detail::present(x), n);
}

/// A `result` that holds what `power` would return, or the kind of its error.
template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          detail::value_number Base, detail::integer Exponent>
[[nodiscard]] constexpr auto try_power(Base x, Exponent n) noexcept {
  return detail::evaluate_power<detail::try_choices<T, RoundingPolicy>>(detail::present(x), n);
}

/// `power(x, n)`, under the name that generic code calls.
[[nodiscard]] constexpr decimal pow(std::same_as<decimal> auto x, detail::integer auto n) {
  return power(x, n);
}

}  // namespace TRUEMUL_PUBLIC
