// From two types and a plan's options to a result's type and policies.
#pragma once

#include <truemul/detail/engine/options.hpp>
#include <truemul/detail/engine/types.hpp>

namespace TRUEMUL_DETAIL {

/// What a spec is wanted for.
struct spec_use {
  bool is_summed = false;
  bool is_exported = false;  // as an Arrow array, which carries its own width
};

/// The rule set's answer. Under an engine's, the null type stands for the other operand's type;
/// under any other it gives the null type.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD promotion promote_operands(rule_function rules, bool is_engine, data_type a,
                                        data_type b) {
  if (!either_is(type_id::null, a, b)) return promote_types(rules, a, b);
  const data_type other = a.id == type_id::null ? b : a;
  if (!is_engine || !(other.is_number() || other.is_interval())) return type_id::null;
  const promotion squared = promote_types(rules, other, other);
  return squared.refused == refusal::none ? squared : other;
}

/// The one rule for a result's type and width, for products and sums.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD promotion result_for(data_type a, data_type b, const multiply_options& options,
                                  spec_use use) {
  if (options.result_type) {
    const data_type given = *options.result_type;
    const bool may_widen = use.is_exported && !given.has_given_width;
    return fit_types(may_widen ? no_narrower_than(given, a, b) : given, a, b);
  }
  const rule_functions& named = access::state(options.rules);
  promotion answer = promote_operands(options.rules.for_types(a, b), named.types_nulls, a, b);
  if (answer.refused != refusal::none) return answer;
  answer.type = no_narrower_than(answer.type, a, b);
  if (use.is_exported) answer.type = in_engines_width(answer);
  if (!use.is_summed) return answer;
  answer.type =
      named.sum_type != nullptr ? type_of_sum(answer, named.sum_type) : type_of_sum(answer);
  return answer;
}

struct settled_types {
  promotion answer = data_type{};
  chosen_policies policies{};
};

/// Checks the types and the options, and asks the rule set.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD result<settled_types, failure> settle(data_type a, data_type b,
                                                   const multiply_options& options, spec_use use) {
  const result<chosen_policies, failure> policies = choose_policies(options.preferences);
  if (!policies) return {{}, policies.error()};
  for (const failure& fault :
       {check_operand_type(a), check_operand_type(b),
        options.result_type ? check_type(*options.result_type) : failure{}}) {
    if (fault != error_kind::none) return {{}, fault};
  }
  const promotion answer = result_for(a, b, options, use);
  if (answer.refused != refusal::none) {
    return {{},
            bad_argument({"cannot multiply ", to_string(a), " by ", to_string(b), ": ",
                          explain(answer.refused)})};
  }
  const conventions& how = answer.conventions;
  for (const data_type type : {answer.type, how.a_as, how.b_as}) {
    const bool is_checked =
        type.is_sql_decimal() || (type == answer.type && type.id != type_id::dynamic_decimal);
    if (failure fault = is_checked ? check_type(type) : failure{}; fault != error_kind::none)
      return {{}, fault};
  }
  return settled_types{answer, *policies};
}

/// The public class `Front` around a binding, or the binding's error.
template <class Front, class Binding>
result<Front, failure> front_of(const result<Binding, failure>& bound) {
  return {access::make<Front>(*bound), bound.error()};
}

}  // namespace TRUEMUL_DETAIL
