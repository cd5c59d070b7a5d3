// A weighted mean, rounded once, so that it never lies outside its values.
#pragma once

#include <truemul/detail/aggregate/mean.hpp>
#include <truemul/sum.hpp>

namespace TRUEMUL_PUBLIC {

/// The sum of x * w over the sum of w, over the rows where neither is null. It takes two ranges as
/// `sum_of_products` does, and the template parameters of `multiply`. By default it has the values'
/// type, or `double` for integers. Weights that add up to zero throw `division_by_zero`.
template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B>
[[nodiscard]] auto weighted_mean(A&& values, B&& weights) {
  return detail::evaluate_mean<detail::choices<T, OverflowPolicy, RoundingPolicy>>(values, weights);
}

/// A `result` that holds what `weighted_mean` would return, or the kind of its error.
template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          class A, class B>
[[nodiscard]] auto try_weighted_mean(A&& values, B&& weights) {
  using namespace detail;
  return guarded<row_in<A>, row_in<B>>(
      [&] { return evaluate_mean<try_choices<T, RoundingPolicy>>(values, weights); });
}

}  // namespace TRUEMUL_PUBLIC
