// A call of `weighted_mean`: two exact sums, and their quotient.
#pragma once

#include <truemul/sum.hpp>

namespace TRUEMUL_DETAIL {

template <class T, class Value>
using mean_t =
    std::conditional_t<rule_set<T>, std::conditional_t<integer<Value>, double, Value>, T>;

/// Adds the products, and the weights of the rows that have a value.
template <class Value, class Weight, class X, class Y>
bool add_weighted(product_sum<Value, Weight>& products, product_sum<std::int8_t, Weight>& weights,
                  const X& values, const Y& by) {
  const auto x = to_summand<Value>(values);
  const auto y = to_summand<Weight>(by);
  return add_rows({format_of<Value, Weight>, access::state(products)}, x, y) &&
         add_rows</*SumsWeights=*/true>({format_of<std::int8_t, Weight>, access::state(weights)}, x,
                                        y);
}

template <class Choices, class A, class B>
auto evaluate_mean(A& values, B& weights) {
  using X = batch_of<A>;
  using Y = batch_of<B>;
  if constexpr (!summable_pair<X, Y> || !is_column<X> || !is_column<Y>) {
    static_assert(never<A>, "truemul: pass two ranges of integers, floats, decimal or sql_decimal");
    return refused_product{};
  } else {
    using Result = mean_t<typename Choices::type, summand_of<X>>;
    static_assert(formula_result<Result>, "truemul: a mean is an integer, a float or a decimal");
    constexpr bool has_nulls = either_has_nulls<X, Y>;
    using deliver = delivery<Choices, Result, has_nulls>;
    term<operation::divide, product_sum<summand_of<X>, summand_of<Y>>,
         product_sum<std::int8_t, summand_of<Y>>>
        sums;
    const bool are_even = in_batches(values, weights, [&sums](const auto& x, const auto& y) {
      return add_weighted(sums.left, sums.right, x, y);
    });
    if (!are_even) {
      if constexpr (!Choices::returns_errors) raise_cause(unequal_ranges);
      return deliver::of({{}, unequal_ranges.kind()});
    }
    if constexpr (has_nulls) {
      if (sums.left.count() == 0) return typename deliver::type{};
    }
    const outcome<Result> mean =
        react(fit_formula<length::short_enough>(
                  sums, in_type<Result, mode_for<typename Choices::round_by, Result>>{}),
              deliver::on_overflow);
    if (deliver::must_raise(mean.error)) {
      if (mean.error == error_kind::division_by_zero) {
        raise_error(info_of(mean.error),
                    {"a weighted mean divides by zero: the weights add up to 0"});
      }
      raise_about({"the weighted mean"}, mean.error, data_type_of<Result>);
    }
    return deliver::of(mean);
  }
}

}  // namespace TRUEMUL_DETAIL
