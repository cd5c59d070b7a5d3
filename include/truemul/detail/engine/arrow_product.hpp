// A product of two Arrow arrays, into a new one.
#pragma once

#include <truemul/detail/engine/arrow_export.hpp>
#include <truemul/detail/engine/arrow_import.hpp>
#include <truemul/detail/engine/product.hpp>

namespace TRUEMUL_DETAIL {

TRUEMUL_ON_DEMAND
TRUEMUL_COLD result<std::size_t, failure> export_product(const product_plan& plan,
                                                         const imported_pair& arrays,
                                                         const arrow_output& out) {
  return arrays.with_columns([&](const held_pair& in) {
    const data_type type = plan.spec.result.type;
    const bool has_bitmap =
        type.id != type_id::null && (makes_nulls(plan.spec) || any_of(in.columns(), has_nulls));
    return export_column(type, in.rows, has_bitmap, out, [&](const batch_output& to) {
      failure described;
      const std::size_t nulls = *run_batch(plan, in, to, &described);
      return result<std::size_t, failure>{nulls, std::move(described)};
    });
  });
}

inline failure check_outputs(std::span<const arrow_operand> operands, const arrow_output& out) {
  if (out.schema == nullptr || out.array == nullptr) return no_output_structure();
  for (const arrow_operand& in : operands) {
    if (out.schema == &in.schema || out.array == &in.array)
      return bad_argument(
          {"an output structure is also an operand, which could then not be released"});
  }
  return {};
}

}  // namespace TRUEMUL_DETAIL
