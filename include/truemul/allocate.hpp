// Splits a total into parts that add up to it.
//
//   allocate(100.00_m, 3)                // 33.34, 33.33, 33.33
//   allocate(1.15_m, {1, 1, 1}, 0.05_m)  // 0.40, 0.40, 0.35
#pragma once

#include <truemul/detail/scalar/allocation.hpp>
#include <truemul/formula.hpp>

namespace TRUEMUL_PUBLIC {

/// A `result` that holds what `allocate` would return, or its error.
template <detail::step_number T, detail::weight_list Weights,
          detail::share_step Step = detail::last_place>
result<std::vector<T>, error_info> try_allocate(const T& total, Weights&& weights,
                                                const Step& step = {}) {
  return detail::try_allocate_by(total, weights, step);
}
template <detail::step_number T, detail::value_number Weight,
          detail::share_step Step = detail::last_place>
result<std::vector<T>, error_info> try_allocate(const T& total,
                                                std::initializer_list<Weight> weights,
                                                const Step& step = {}) {
  return detail::try_allocate_by(total, weights, step);
}

/// Splits an integer or a decimal by a range of weights, or into a count of equal parts, in
/// multiples of a step, which is the total's last place unless given. Each part is its exact share
/// rounded down, and the steps left over go to the largest remainders, the earlier first. A total
/// below zero gives the same parts negated. Weights may have either sign.
///
/// Throws `argument_error` for weights that add up to zero, unless the total is zero, or for a
/// total that is not a multiple of the step, `not_finite_operand` for a weight that is NaN or
/// infinite, and `arithmetic_overflow` for a part that does not fit.
template <detail::step_number T, detail::weight_list Weights,
          detail::share_step Step = detail::last_place>
[[nodiscard]] std::vector<T> allocate(const T& total, Weights&& weights, const Step& step = {}) {
  return detail::parts_or_raise(detail::allocate_by(total, weights, step), total);
}
template <detail::step_number T, detail::value_number Weight,
          detail::share_step Step = detail::last_place>
[[nodiscard]] std::vector<T> allocate(const T& total, std::initializer_list<Weight> weights,
                                      const Step& step = {}) {
  return detail::parts_or_raise(detail::allocate_by(total, weights, step), total);
}

}  // namespace TRUEMUL_PUBLIC
