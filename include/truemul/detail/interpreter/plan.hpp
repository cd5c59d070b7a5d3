// From a program and its result to the kernels for its columns.
#pragma once

#include <truemul/detail/batch/run.hpp>
#include <truemul/detail/interpreter/block.hpp>
#include <truemul/detail/interpreter/compile.hpp>
#include <truemul/detail/simd/backend.hpp>

#define TRUEMUL_VECTOR_CODE "truemul/detail/interpreter/kernels.inl"
#include <truemul/detail/simd/each_backend.inl>

namespace TRUEMUL_DETAIL {

template <class Ending>
void choose_formula_kernels(formula_plan& /*job*/, scalar_tag /*backend*/) noexcept {}

/// `Ending` is the one for the result's layout.
template <class Ending>
formula_plan plan_formula(const program& formula, const result_spec& result) noexcept {
  formula_plan job{formula, result, {formula_rows<Ending>}, {}};
  compile_lanes(formula, result, job.lanes);
  if (job.lanes.is_possible)
    from_backend([&job](auto backend) { choose_formula_kernels<Ending>(job, backend); });
  return job;
}

/// Any number of operands.
using column_span = column_list<std::dynamic_extent>;

/// The message for a row that a formula failed in.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD failure describe_row(const program& formula, column_span in, const error_info& error,
                                  data_type type) {
  operand_rows values[most_operands];
  for (std::size_t i = 0; i < in.size(); ++i)
    values[i] = {row_of(in[i], error.row()), 0, in[i].stored};
  return describe_row(program_row{formula, values}, error, type);
}

}  // namespace TRUEMUL_DETAIL
