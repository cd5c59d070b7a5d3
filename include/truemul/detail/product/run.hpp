// Runs a plan for products: checks the columns, cuts them into blocks, and writes values and nulls.
#pragma once

#include <truemul/detail/batch/blocks.hpp>
#include <truemul/detail/batch/checks.hpp>
#include <truemul/detail/batch/fallback.hpp>
#include <truemul/detail/product/scalar_loop.hpp>

namespace TRUEMUL_DETAIL {

/// The null count, or the first error.
using column_result = result<std::size_t, error_info>;

/// Multiplies block by block. A block's validity goes to the output only for the rows that were
/// done.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE column_result run_in_blocks(const product_plan& plan, column_pair in,
                                             const output_column& out) noexcept {
  std::size_t nulls = 0;
  block_bits bits;
  alignas(16) std::byte held_back[bundle_bytes];
  std::uint8_t* const valid = out.validity != nullptr ? bits.bytes : nullptr;
  const auto run = [&](const operand_rows* operands, std::size_t first, std::size_t count) {
    const product_block part{{operands[0], operands[1]},
                             out.values + first * out.size,
                             out.size,
                             valid,
                             &plan.spec,
                             held_back};
    scalar_result reached{count};
    if (any_of(in, is_all_null)) {
      std::memset(bits.bytes, 0, block_rows / 8);
      for (std::size_t i = 0; i < count && out.size != 0; ++i) {
        stops_at(part, i, error_kind::bad_argument, part.result_at(i));
      }
    } else {
      reached = run_plan(plan.kernels, part, count);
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

TRUEMUL_ON_DEMAND
TRUEMUL_INLINE column_result run_columns(const product_plan& plan, column_pair in,
                                         const output_column& out) noexcept {
  if (const char* const fault = fault_of(in, plan.spec.result, out))
    return {0, {error_kind::bad_argument, fault}};
  if (out.rows == 0) return 0;
  if (out.validity != nullptr || any_of(in, is_encoded)) return run_in_blocks(plan, in, out);
  // With nothing to gather or decode, the whole column is one block.
  flat_source sources[2];
  alignas(16) std::byte held_back[bundle_bytes];
  const product_block all{{sources[0].rows_of(in[0]), sources[1].rows_of(in[1])},
                          out.values,
                          out.size,
                          nullptr,
                          &plan.spec,
                          held_back};
  const scalar_result reached = run_plan(plan.kernels, all, out.rows);
  if (reached.error != error_kind::none) return {0, info_of(reached.error, reached.row)};
  return 0;
}

}  // namespace TRUEMUL_DETAIL
