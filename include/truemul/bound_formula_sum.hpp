// Exact sums of a formula from its text: alone, in groups, or in an engine's own states.
//
//   bound_sum revenue = bind_sum("p * (1 - d)", {{"p", money}, {"d", rate}}, money);
//   revenue.add({{prices}, {discounts}}, rows);
//   revenue.value();
//
// Each `try_` call has a twin that throws its error.
#pragma once

#include <truemul/aggregate.hpp>
#include <truemul/arrow_grouped_sum.hpp>
#include <truemul/arrow_sum.hpp>
#include <truemul/bound_formula.hpp>
#include <truemul/detail/engine/formula_sum.hpp>

namespace TRUEMUL_PUBLIC {

/// An empty sum of a formula's rows, whose value is rounded once to `result_type`. The arguments
/// and the errors are those of `try_bind_formula`. It also fails unless the formula has only
/// integers and SQL decimals, no division or root, and no exponent but a constant from 0 up. One
/// column, or a product of two, may be of any numbers.
TRUEMUL_ON_DEMAND
result<bound_sum, failure> try_bind_sum(std::string_view text,
                                        const std::vector<formula_field>& fields,
                                        data_type result_type,
                                        const std::vector<function_option>& options = {},
                                        const std::vector<formula_constant>& constants = {}) {
  return detail::or_no_memory([&] {
    return detail::bind_summed_text<bound_sum>(text, fields, result_type, options, constants);
  });
}

TRUEMUL_ON_DEMAND
[[nodiscard]] bound_sum bind_sum(std::string_view text, const std::vector<formula_field>& fields,
                                 data_type result_type,
                                 const std::vector<function_option>& options = {},
                                 const std::vector<formula_constant>& constants = {}) {
  return try_bind_sum(text, fields, result_type, options, constants).value();
}

/// The same with groups, of which there are none yet.
TRUEMUL_ON_DEMAND
result<bound_grouped_sum, failure> try_bind_grouped_sum(
    std::string_view text, const std::vector<formula_field>& fields, data_type result_type,
    const std::vector<function_option>& options = {},
    const std::vector<formula_constant>& constants = {}) {
  return detail::or_no_memory([&] {
    return detail::bind_summed_text<bound_grouped_sum>(text, fields, result_type, options,
                                                       constants);
  });
}

TRUEMUL_ON_DEMAND
[[nodiscard]] bound_grouped_sum bind_grouped_sum(
    std::string_view text, const std::vector<formula_field>& fields, data_type result_type,
    const std::vector<function_option>& options = {},
    const std::vector<formula_constant>& constants = {}) {
  return try_bind_grouped_sum(text, fields, result_type, options, constants).value();
}

/// The same with states that belong to the caller.
TRUEMUL_ON_DEMAND
result<bound_aggregate, failure> try_bind_aggregate(
    std::string_view text, const std::vector<formula_field>& fields, data_type result_type,
    const std::vector<function_option>& options = {},
    const std::vector<formula_constant>& constants = {}) {
  return detail::or_no_memory([&] {
    return detail::with_spills(
        detail::bind_summed_text<bound_aggregate>(text, fields, result_type, options, constants));
  });
}

TRUEMUL_ON_DEMAND
[[nodiscard]] bound_aggregate bind_aggregate(std::string_view text,
                                             const std::vector<formula_field>& fields,
                                             data_type result_type,
                                             const std::vector<function_option>& options = {},
                                             const std::vector<formula_constant>& constants = {}) {
  return try_bind_aggregate(text, fields, result_type, options, constants).value();
}

/// Adds a record batch, as `evaluate_arrow` takes it, and returns `sum.count()`. `filter` is null,
/// or a flat boolean array that is true in the rows that count.
TRUEMUL_ON_DEMAND
result<std::uint64_t, failure> try_add_arrow(bound_sum& sum, const ArrowSchema& batch_schema,
                                             const ArrowArray& batch_array,
                                             const ArrowArray* filter = nullptr) {
  using namespace detail;
  const aggregate_binding& bound = access::state(sum);
  failure done = with_summed_records(bound, batch_schema, batch_array, filter,
                                     [&](const held_fields& in, const row_filter& passed) {
                                       return add_fields(bound, in, passed, access::held(sum));
                                     });
  return {sum.count(), std::move(done)};
}

TRUEMUL_ON_DEMAND
void add_arrow(bound_sum& sum, const ArrowSchema& batch_schema, const ArrowArray& batch_array,
               const ArrowArray* filter = nullptr) {
  try_add_arrow(sum, batch_schema, batch_array, filter).error().value();
}

/// Adds a record batch to the groups that a flat array of integers numbers.
TRUEMUL_ON_DEMAND
[[nodiscard]] failure try_add_arrow(bound_grouped_sum& sum, const ArrowSchema& batch_schema,
                                    const ArrowArray& batch_array, const ArrowSchema& groups_schema,
                                    const ArrowArray& groups_array,
                                    const ArrowArray* filter = nullptr) {
  using namespace detail;
  const aggregate_binding& bound = access::state(sum);
  return with_summed_records(
      bound, batch_schema, batch_array, filter,
      [&](const held_fields& in, const row_filter& passed) -> failure {
        const result<batch_groups, failure> groups =
            import_groups(groups_schema, groups_array, in.rows);
        if (!groups || in.rows == 0) return groups.error();
        const result<group_locations, failure> locations = locations_in(access::held(sum), *groups);
        return locations ? add_fields(bound, in, passed, *locations) : locations.error();
      });
}

TRUEMUL_ON_DEMAND
void add_arrow(bound_grouped_sum& sum, const ArrowSchema& batch_schema,
               const ArrowArray& batch_array, const ArrowSchema& groups_schema,
               const ArrowArray& groups_array, const ArrowArray* filter = nullptr) {
  try_add_arrow(sum, batch_schema, batch_array, groups_schema, groups_array, filter).value();
}

}  // namespace TRUEMUL_PUBLIC
