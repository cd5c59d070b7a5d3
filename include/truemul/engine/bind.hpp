// From two types and a plan's options to a job.
#pragma once

#include <truemul/columns/job.hpp>
#include <truemul/engine/options.hpp>
#include <truemul/engine/types.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

TRUEMUL_ON_DEMAND
TRUEMUL_COLD result<job, failure> job_from(data_type a, data_type b,
                                           const multiply_options& options) {
  const result<chosen_policies, failure> policies = choose_policies(options.preferences);
  if (!policies) return {{}, policies.error()};
  for (const data_type type : {a, b, options.result_type.value_or(a)}) {
    if (failure fault = check_type(type); fault != error_kind::none) return {{}, fault};
  }
  promotion answer = type_id::null;
  rule_function rules = nullptr;
  if (options.result_type) {
    answer = fit_types(*options.result_type, a, b);
  } else if (!either_is(type_id::null, a, b)) {
    rules = options.rules.for_types(a, b);
    answer = promote_types(rules, a, b);
    answer.type = no_narrower_than(answer.type, a, b);
  }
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
  return job_for(a, b, answer, rules, policies->overflow, policies->rounding);
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
