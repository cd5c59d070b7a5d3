// Runs a plan for products: checks the columns, cuts them into blocks, and writes values and nulls.
#pragma once

#include <truemul/detail/product/scalar_loop.hpp>
#include <truemul/detail/batch/blocks.hpp>
#include <truemul/detail/batch/checks.hpp>
#include <truemul/detail/batch/fallback.hpp>

namespace TRUEMUL_DETAIL {

/// The null count, or the first error.
using column_result = result<std::size_t, error_info>;

inline bool has_hidden_rows(const product_block& rows) noexcept { return rows.valid != nullptr; }

inline scalar_result run_scalar(const product_plan& plan, const product_block& rows,
                                std::size_t first, std::size_t last) noexcept {
  return plan.scalar(rows, first, last, rows.out + first * rows.out_stride);
}

/// Puts the scalar kernel's products in the gaps of a group, and then writes it, up to any error.
inline scalar_result redo_in_scalar(const product_plan& plan, const product_block& rows,
                                    vector_result at, std::size_t group) noexcept {
  scalar_result reached{at.row + group};
  for (word left = at.fallback_rows; left != 0 && reached.error == error_kind::none;
       left &= left - 1) {
    const auto lane = static_cast<std::size_t>(trailing_zeros(left));
    const scalar_result redone =
        plan.scalar(rows, at.row + lane, at.row + lane + 1, rows.scratch + lane * rows.out_stride);
    if (redone.error != error_kind::none) reached = redone;
  }
  std::memcpy(rows.out + at.row * rows.out_stride, rows.scratch,
              (reached.row - at.row) * rows.out_stride);
  return reached;
}

TRUEMUL_INLINE scalar_result run_block(const product_plan& plan, product_block rows,
                                       std::size_t count) noexcept {
  alignas(16) std::byte scratch[group_bytes];
  rows.scratch = scratch;
  return run_from(plan.vectors, plan, rows, 0, count);
}

/// A block's validity goes to the output only for the rows that were done.
TRUEMUL_INLINE column_result run_in_blocks(const product_plan& plan, const input_column& a,
                                           const input_column& b, const output_column& out,
                                           decoding* encoded) noexcept {
  std::size_t nulls = 0;
  block_bits bits;
  std::uint8_t* const valid = out.validity != nullptr ? bits.bytes : nullptr;
  const auto run = [&](const operand_block& operands, std::size_t first, std::size_t count) {
    const product_block part{operands, out.values + first * out.size, out.size, valid, &plan.spec};
    scalar_result reached{count};
    if (a.all_null || b.all_null) {
      std::memset(part.valid, 0, block_rows / 8);
      for (std::size_t i = 0; i < count && out.size != 0; ++i) {
        stops_at(part, i, error_kind::bad_argument, part.out + i * out.size);
      }
    } else {
      reached = run_block(plan, part, count);
    }
    if (out.validity != nullptr) {
      nulls += reached.row - chosen_bitmap_kernels().publish({out.validity, out.offset + first},
                                                             part.valid, reached.row);
    }
    return reached;
  };
  const error_info error = for_each_block(a, b, out.rows, valid, encoded, run);
  if (error != error_kind::none) return {0, error};
  return nulls;
}

TRUEMUL_NOINLINE inline column_result run_with_nulls(const product_plan& plan,
                                                     const input_column& a, const input_column& b,
                                                     const output_column& out) noexcept {
  return run_in_blocks(plan, a, b, out, nullptr);
}

/// Operands that are not encoded.
TRUEMUL_INLINE column_result run_columns(const product_plan& plan, const input_column& a,
                                         const input_column& b, const output_column& out) noexcept {
  if (const char* const fault = fault_of(plan.spec, a, b, out))
    return {0, {error_kind::bad_argument, fault}};
  if (out.rows == 0) return 0;
  if (out.validity != nullptr) return run_with_nulls(plan, a, b, out);
  const flat_source x(a);
  const flat_source y(b);
  const scalar_result reached = run_block(
      plan, {{x.values, y.values, x.stride, y.stride}, out.values, out.size, nullptr, &plan.spec},
      out.rows);
  if (reached.error != error_kind::none) return {0, info_of(reached.error, reached.row)};
  return 0;
}

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE column_result run_encoded(const product_plan& plan, const input_column& a,
                                           const input_column& b,
                                           const output_column& out) noexcept {
  if (const char* const fault = fault_of(plan.spec, a, b, out))
    return {0, {error_kind::bad_argument, fault}};
  decoding encoded;
  choose_decoders(encoded, a, b);
  return run_in_blocks(plan, a, b, out, &encoded);
}

}  // namespace TRUEMUL_DETAIL
