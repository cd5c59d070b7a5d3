// A formula whose text and types are values: binding it, and running it on plain buffers.
#pragma once

#include <memory>

#include <truemul/detail/engine/formula_names.hpp>
#include <truemul/detail/engine/product.hpp>
#include <truemul/detail/engine/shared.hpp>
#include <truemul/detail/interpreter/plan.hpp>

namespace truemul::detail {

/// What evaluating and summing share: a formula's steps, and its columns among the fields.
struct bound_fields {
  named_formula named;
  std::size_t field_count;
  std::vector<bound_operand> operands{};  // one for each column; they point into `named`

  TRUEMUL_TAGGED bound_fields(named_formula given, std::size_t fields)
      : named(std::move(given)), field_count(fields) {
    for (const named_formula::column& one : named.columns)
      operands.push_back({one.name.c_str(), one.type});
  }

  bound_fields(const bound_fields&) = delete;
  bound_fields& operator=(const bound_fields&) = delete;
};

struct formula_binding : bound_fields {
  using bound_fields::bound_fields;

  formula_plan plan{};
  std::optional<product_plan> product{};  // for a formula that is just one product
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

using held_fields = held_batch<std::dynamic_extent>;

/// Runs the body of a `try_` call, unless the formula is unbound.
template <class Body>
auto if_bound(const shared_binding<formula_binding>& bound, Body body) {
  return or_no_memory([&] {
    if (bound) return body();
    return failed<decltype(body())>(
        bad_argument({"the bound_formula did not come from bind_formula"}));
  });
}

/// Returns `use(held_fields)` for the operands that the formula names.
template <class Use>
auto with_fields(const bound_fields& bound, batch_operands given, std::size_t rows, Use use)
    -> decltype(use(std::declval<const held_fields&>())) {
  if (given.size() != bound.field_count) {
    return failed<decltype(with_fields(bound, given, rows, use))>(
        bad_argument({"the formula was bound to ", shown(bound.field_count),
                      " fields, and has been given ", shown(given.size()), " operands"}));
  }
  held_fields held(bound.operands, rows);
  for (const named_formula::column& one : bound.named.columns)
    held.hold(one.field == no_column ? batch_operand{} : given[one.field]);
  return use(held);
}

TRUEMUL_ON_DEMAND
TRUEMUL_COLD result<std::shared_ptr<const formula_binding>, failure> bind_text(
    std::string_view text, std::span<const formula_field> fields, data_type type,
    const std::vector<function_option>& options, std::span<const formula_constant> constants) {
  const result<named_formula, failure> named = read_formula(text, fields, constants);
  if (!named) return {{}, named.error()};
  const result<result_spec, failure> result = formula_result_for(type, options);
  if (!result) return {{}, result.error()};
  auto made = std::make_shared<formula_binding>(*named, fields.size());
  const std::vector<step>& steps = made->named.steps;
  made->plan = with_ending(result->stored, [&]<class Ending>() {
    return plan_formula<Ending>(program_of(steps), *result);
  });
  if (steps.size() == 2 && steps[1].how == operation::multiply && !made->operands.empty() &&
      !made->plan.formula.traits.has_printed) {
    const auto type_of = [&made](const step& x) {
      return x.column == no_column ? made->named.constant_type : made->operands[x.column].type;
    };
    const auto spec = spec_from(type_of(steps[0]), type_of(steps[1]),
                                {.preferences = options, .result_type = type});
    if (spec) made->product = bound_plan(*spec);
  }
  return {std::move(made)};
}

/// Runs a formula that is just one product, in which a constant is a scalar.
TRUEMUL_ON_DEMAND
column_result run_as_product(const formula_binding& bound, const held_fields& in,
                             const batch_output& out) noexcept {
  const auto factor_of = [&in](const step& x) {
    return x.column != no_column
               ? in.columns()[x.column]
               : scalar_column(x.constant, static_cast<std::size_t>(bytes_in(x.stored)), x.stored);
  };
  const input_column factors[] = {factor_of(bound.named.steps[0]), factor_of(bound.named.steps[1])};
  // NOLINTNEXTLINE(bugprone-unchecked-optional-access): the caller has checked
  return run_held(*bound.product, in, column_pair(factors), out);
}

TRUEMUL_ON_DEMAND
result<std::size_t, failure> evaluate_batch(const formula_binding& bound, const held_fields& in,
                                            const batch_output& out) {
  const column_result nulls =
      bound.product ? run_as_product(bound, in, out) : run_held(bound.plan, in, in.columns(), out);
  if (nulls) return *nulls;
  const error_info error = nulls.error();
  return {0, in.is_cause_of(error)
                 ? in.describe(error)
                 : describe_row(bound.plan.formula, in.columns(), error, bound.plan.result.type)};
}

/// Whether the output needs a bitmap even when no operand has one.
inline bool makes_nulls(const formula_binding& bound) noexcept {
  bool found = bound.plan.result.on_overflow == reaction::null;
  for (const bound_operand& one : bound.operands) found |= one.type.id == type_id::null;
  return found;
}

}  // namespace TRUEMUL_DETAIL
