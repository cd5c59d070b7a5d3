// From two types and a plan's options to a binding.
#pragma once

#include <truemul/engine/options.hpp>
#include <truemul/engine/select.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

template <bool EveryType>
TRUEMUL_COLD binding bind_types(data_type a, data_type b, const multiply_options& options,
                                std::optional<data_type> result_type) {
  const chosen_policies policies = choose_policies(options.preferences);
  check_type(a);
  check_type(b);
  binding bound{a, b, type_id::null};
  promotion answer = type_id::null;
  if (result_type) {
    check_type(*result_type);
    answer = fit_types(*result_type, a, b);
  } else if (!either_is(type_id::null, a, b)) {
    bound.rules = options.rules.for_types(a, b);
    answer = promote_types(bound.rules, a, b);
    answer.type = no_narrower_than(answer.type, a, b);
  }
  if (answer.refused != refusal::none) {
    raise_bad_argument(
        {"cannot multiply ", to_string(a), " by ", to_string(b), ": ", explain(answer.refused)});
  }
  bound.result = answer.type;
  if (bound.result.id != type_id::dynamic_decimal) check_type(bound.result);
  bound.on_overflow =
      bound.result.is_integer() ? policies.overflow.for_integers : policies.overflow.for_others;
  bound.mode = resolve(policies.rounding, bound.result);
  select_kernels<EveryType>(bound);
  return bound;
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
