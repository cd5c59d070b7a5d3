// Runs a job that writes a column: checks the columns, cuts them into blocks, and writes values and
// nulls.
#pragma once

#include <truemul/detail/batch/blocks.hpp>
#include <truemul/detail/batch/checks.hpp>
#include <truemul/detail/batch/fallback.hpp>
#include <truemul/detail/batch/output.hpp>

namespace TRUEMUL_DETAIL {

/// A product's plan, or a formula's.
template <class Job>
concept column_job =
    requires(const Job& job, const operand_rows* operands, const output_rows& out) {
      { result_of(job) } -> std::same_as<const result_spec&>;
      run_plan(job.kernels, block_of(job, operands, out), 0);
    };

/// The null count, or the first error.
using column_result = result<std::size_t, error_info>;

/// Computes block by block. A block's validity goes to the output only for the rows that were done.
template <column_job Job, std::size_t Count>
TRUEMUL_NOINLINE column_result run_in_blocks(const Job& job, column_list<Count> in,
                                             const output_column& out) noexcept {
  std::size_t nulls = 0;
  block_bits bits;
  held_bundle held;
  std::uint8_t* const valid = out.validity != nullptr ? bits.bytes : nullptr;
  const auto run = [&](const operand_rows* operands, std::size_t first, std::size_t count) {
    const output_rows part{out.values + first * out.size, out.size, valid, &result_of(job),
                           held.bytes};
    scalar_result reached{count};
    if (any_of(in, is_all_null)) {
      std::memset(bits.bytes, 0, block_rows / 8);
      for (std::size_t i = 0; i < count && out.size != 0; ++i) {
        stops_at(part, i, error_kind::bad_argument, part.result_at(i));
      }
    } else {
      reached = run_plan(job.kernels, block_of(job, operands, part), count);
    }
    if (valid != nullptr) {
      nulls += reached.row - chosen_bitmap_kernels().publish({out.validity, out.offset + first},
                                                             valid, reached.row);
    }
    return reached;
  };
  const error_info error = for_each_block(in, out.rows, {}, valid, run);
  if (error != error_kind::none) return {0, error};
  return nulls;
}

template <column_job Job, std::size_t Count>
TRUEMUL_INLINE column_result run_columns(const Job& job, column_list<Count> in,
                                         const output_column& out) noexcept {
  if (const char* const fault = fault_of(in, result_of(job), out))
    return {0, {error_kind::bad_argument, fault}};
  if (out.rows == 0) return 0;
  if constexpr (Count == 2) {
    // With nothing to gather or decode, the whole column is one block, which is quicker to set up.
    if (out.validity == nullptr && !any_of(in, is_encoded)) {
      flat_source sources[2];
      held_bundle held;
      const operand_rows operands[] = {sources[0].rows_of(in[0]), sources[1].rows_of(in[1])};
      const output_rows all{out.values, out.size, nullptr, &result_of(job), held.bytes};
      const scalar_result reached = run_plan(job.kernels, block_of(job, operands, all), out.rows);
      if (reached.error != error_kind::none) return {0, info_of(reached.error, reached.row)};
      return 0;
    }
  }
  return run_in_blocks(job, in, out);
}

}  // namespace TRUEMUL_DETAIL
