// The result type of a product, as a trait and a concept.
#pragma once

#include <truemul/detail/core/promote.hpp>
#include <truemul/rules.hpp>

namespace truemul {

/// Whether `Rules` gives A * B a type.
template <class A, class B, class Rules = promoted>
concept promotable =
    rule_set<Rules> && (detail::promotion_of<Rules, A, B>.refused == refusal::none);

/// The type that `Rules` gives A * B: a `std::optional` if either operand may be null.
template <class A, class B, rule_set Rules = promoted>
  requires promotable<A, B, Rules>
using promote_t = detail::optional_if<detail::product_t<Rules, A, B>,
                                      detail::may_be_null<A> || detail::may_be_null<B>>;

}  // namespace truemul
