// Grouped exact sums of Arrow arrays, which are borrowed and never copied.
#pragma once

#include <truemul/arrow_sum.hpp>
#include <truemul/bound_grouped_sum.hpp>
#include <truemul/detail/engine/arrow_export.hpp>

namespace TRUEMUL_PUBLIC {

/// Adds two arrays, as `add_arrow` takes them for one sum, to the groups that a flat array of
/// integers numbers.
TRUEMUL_ON_DEMAND
[[nodiscard]] failure try_add_arrow(bound_grouped_sum& sum, const ArrowSchema& a_schema,
                                    const ArrowArray& a_array, const ArrowSchema& b_schema,
                                    const ArrowArray& b_array, const ArrowSchema& groups_schema,
                                    const ArrowArray& groups_array,
                                    const ArrowArray* filter = nullptr) {
  using namespace detail;
  const aggregate_binding& bound = access::state(sum);
  return if_bound_to_pair(bound, [&] {
    imported_pair arrays(bound.operands, arrow_pair{{{a_schema, a_array}, {b_schema, b_array}}});
    if (bound.operands[0].is_scalar && bound.operands[1].is_scalar)
      arrays.rows = static_cast<std::size_t>(larger<std::int64_t>(groups_array.length, 0));
    return with_filtered(arrays, filter, [&](const held_pair& in, const row_filter& passed) {
      const result<batch_groups, failure> groups =
          import_groups(groups_schema, groups_array, in.rows);
      return groups ? add_to_table(bound, in, passed, access::held(sum), *groups) : groups.error();
    });
  });
}

/// As `try_add_arrow`, but throws its error.
TRUEMUL_ON_DEMAND
void add_arrow(bound_grouped_sum& sum, const ArrowSchema& a_schema, const ArrowArray& a_array,
               const ArrowSchema& b_schema, const ArrowArray& b_array,
               const ArrowSchema& groups_schema, const ArrowArray& groups_array,
               const ArrowArray* filter = nullptr) {
  try_add_arrow(sum, a_schema, a_array, b_schema, b_array, groups_schema, groups_array, filter)
      .value();
}

/// Every group's sum as one array, which the caller releases. Returns the null count.
TRUEMUL_ON_DEMAND
result<std::size_t, failure> try_values_arrow(const bound_grouped_sum& sum, ArrowSchema* out_schema,
                                              ArrowArray* out_array,
                                              const output_allocator& allocator = {}) {
  using namespace detail;
  return or_no_memory([&]() -> result<std::size_t, failure> {
    return export_column(sum.result_type(), sum.size(), /*has_bitmap=*/true,
                         {out_schema, out_array, allocator},
                         [&sum](const batch_output& out) { return sum.try_values(out); });
  });
}

/// As `try_values_arrow`, but throws its error.
TRUEMUL_ON_DEMAND
void values_arrow(const bound_grouped_sum& sum, ArrowSchema* out_schema, ArrowArray* out_array,
                  const output_allocator& allocator = {}) {
  static_cast<void>(try_values_arrow(sum, out_schema, out_array, allocator).value());
}

}  // namespace TRUEMUL_PUBLIC
