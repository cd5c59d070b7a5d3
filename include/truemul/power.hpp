// Whole powers and the products of ranges, exact and then rounded once.
//
//   power(3, 19)
//   power<std::int64_t>(3, 39)
//   power(1.005_m, 360)
//   power<double>(1.05_m, -10)
//   product_of<double>(factors)
#pragma once

// First, so that few "included from" lines stand above a refusal's message.
#include <truemul/detail/formula/settle.hpp>

// The rest.
#include <truemul/detail/scalar/power_call.hpp>
#include <truemul/formula.hpp>

namespace TRUEMUL_PUBLIC {

/// The exact power, rounded once, with the template parameters and the errors of `multiply`. By
/// default it has the type of `x * x`; a SQL decimal needs a `T`. Any number to the power 0 is 1,
/// and zero to a negative power throws `division_by_zero`. Time grows with the exponent's length.
template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, detail::value_number Base,
          detail::integer Exponent>
[[nodiscard]] constexpr auto power(Base x, Exponent n) {
  return detail::evaluate_power<detail::choices<T, OverflowPolicy, RoundingPolicy>>(x, n);
}

/// `number_cast<T, OverflowPolicy, RoundingPolicy>(power(x, n))`.
template <detail::result_choice T, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class Term,
          detail::integer Exponent>
  requires(!rule_set<T>)
[[nodiscard]] constexpr auto power(const formula<Term>& x, Exponent n) {
  return number_cast<T, OverflowPolicy, RoundingPolicy>(power(x, n));
}

/// A `result` that holds what `power` would return, or the kind of its error.
template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          detail::value_number Base, detail::integer Exponent>
[[nodiscard]] constexpr auto try_power(Base x, Exponent n) noexcept {
  using namespace detail;
  return guarded<Base>([&] { return evaluate_power<try_choices<T, RoundingPolicy>>(x, n); });
}

/// `power(x, n)`, under the name that generic code calls.
[[nodiscard]] constexpr decimal pow(std::same_as<decimal> auto x, detail::integer auto n) {
  return power(x, n);
}

/// The exact product of a forward range of a formula's operands, rounded once, and typed as `power`
/// is. It skips nulls, is 1 for no rows, and overflows only if the end does not fit. It may go over
/// the range more than once.
template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, detail::factor_range Range>
[[nodiscard]] constexpr auto product_of(Range&& factors) {
  return detail::evaluate_product<detail::choices<T, OverflowPolicy, RoundingPolicy>>(factors);
}

/// A `result` that holds what `product_of` would return, or the kind of its error.
template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          detail::factor_range Range>
[[nodiscard]] constexpr auto try_product_of(Range&& factors) {
  using namespace detail;
  return guarded<std::ranges::range_value_t<Range>>(
      [&] { return evaluate_product<try_choices<T, RoundingPolicy>>(factors); });
}

}  // namespace TRUEMUL_PUBLIC
