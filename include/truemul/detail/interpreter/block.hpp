// What a kernel for formulas works on, and the scalar kernel.
#pragma once

#include <truemul/detail/batch/output.hpp>
#include <truemul/detail/interpreter/lane_program.hpp>
#include <truemul/detail/interpreter/scalar.hpp>

namespace truemul::detail {

struct formula_plan;

struct formula_block : output_rows {
  const operand_rows* columns;
  const formula_plan& job;
};

/// The sum of a block's first rows, in two's complement.
struct short_total {
  std::size_t rows = 0;
  wide<2> units{};
};

struct formula_plan {
  program formula{};
  result_spec result{};
  plan<formula_block> kernels{};
  lane_program lanes;
  /// For a formula with no divisor, whose rows may be short: adds them up without writing them.
  short_total (*add_up)(const formula_block&, std::size_t count) noexcept = nullptr;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

inline const result_spec& result_of(const formula_plan& job) noexcept { return job.result; }

inline formula_block block_of(const formula_plan& job, const operand_rows* operands,
                              const output_rows& out) noexcept {
  return {out, operands, job};
}

template <class Ending>
scalar_result formula_rows(const formula_block& rows, std::size_t first,
                           std::size_t last) noexcept {
  const result_spec& result = rows.job.result;
  const auto ending = ending_for<Ending>(result);

  std::byte* to = rows.result_at(first);
  bool tries_two_words = true;
  for (program_row x{rows.job.formula, rows.columns, first}; x.row != last;
       ++x.row, to += rows.out_stride) {
    // After a long row, the next few are taken to be long too.
    tries_two_words |= x.row % 16 == 0;
    // A null row is not computed. It fails instead, which `stops_at` forgives.
    const error_kind error = is_valid(rows, x.row)
                                 ? store_row(to, x, ending, result, tries_two_words)
                                 : error_kind::bad_argument;
    if (error != error_kind::none && stops_at(rows, x.row, error, to)) [[unlikely]]
      return {x.row, error};
  }
  return {last};
}

}  // namespace TRUEMUL_DETAIL
