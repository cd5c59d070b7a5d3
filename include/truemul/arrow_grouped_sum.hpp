// Grouped exact sums of Arrow arrays, which are borrowed and never copied.
#pragma once

#include <truemul/arrow_sum.hpp>
#include <truemul/bound_grouped_sum.hpp>
#include <truemul/detail/engine/arrow_export.hpp>

namespace TRUEMUL_DETAIL {

/// A flat array of `count` integers with no nulls.
inline result<batch_groups, failure> import_groups(const ArrowSchema& schema,
                                                   const ArrowArray& array, std::size_t count) {
  const imported_array in("groups", schema, array, /*is_scalar=*/false);
  if (in.fault != error_kind::none) return {{}, in.fault};
  if (!in.type.is_integer() || schema.dictionary != nullptr || in.run_offset)
    return {{}, bad_argument({"the group numbers must be a flat array of integers"})};
  if (in.rows != count) {
    return {{},
            bad_argument({"unequal lengths: ", shown(in.rows), " group numbers, where ",
                          shown(count), " are needed"})};
  }
  for (std::size_t row = 0; in.operand.validity != nullptr && row < count; ++row) {
    if (!bit_at(in.operand.validity, in.operand.bit_offset + row))
      return {{}, fail(info_of(error_kind::bad_argument, row), {"a group number is null"})};
  }
  return batch_groups{in.operand.values, in.type.id};
}

}  // namespace TRUEMUL_DETAIL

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
  return or_no_memory([&]() -> failure {
    const aggregate_binding& bound = access::state(access::state(sum).sum);
    imported_pair in(a_schema, a_array, b_schema, b_array, bound.a_is_scalar, bound.b_is_scalar);
    if (bound.a_is_scalar && bound.b_is_scalar)
      in.rows = static_cast<std::size_t>(larger<std::int64_t>(groups_array.length, 0));
    const result<row_filter, failure> passed = checked_filter(bound.formats[0], in, filter);
    if (!passed) return passed.error();
    const result<batch_groups, failure> groups =
        import_groups(groups_schema, groups_array, in.rows);
    if (!groups || in.rows == 0) return groups.error();
    return add_batch(access::state(sum), in.a.held(in.rows), in.b.held(in.rows), in.rows, *passed,
                     *groups);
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
    if (out_schema == nullptr || out_array == nullptr)
      return {0, bad_argument({"an output structure is a null pointer"})};
    if (failure fault = check_arrow_has(sum.result_type()); fault != error_kind::none)
      return {0, fault};
    return export_column(sum.result_type(), sum.size(), /*has_bitmap=*/true, allocator, out_schema,
                         out_array,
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
