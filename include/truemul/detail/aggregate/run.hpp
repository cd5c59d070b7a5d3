// Runs a plan for a sum, on the same blocks and with the same fallback as products.
#pragma once

#include <truemul/detail/batch/blocks.hpp>
#include <truemul/detail/batch/fallback.hpp>
#include <truemul/detail/aggregate/plan.hpp>

namespace truemul {

/// An Arrow bitmap with a 1 for each row that counts, or a null pointer if all do.
struct batch_filter {
  const std::uint8_t* bits = nullptr;
  std::size_t bit_offset = 0;
};

}  // namespace truemul

namespace TRUEMUL_DETAIL {

inline bool has_hidden_rows(const sum_block& rows) noexcept { return rows.pending.has_gaps; }

inline scalar_result run_scalar(const sum_plan& plan, const sum_block& rows, std::size_t first,
                                std::size_t last) noexcept {
  plan.scalar(rows, first, last);
  return {last};
}

inline scalar_result redo_in_scalar(const sum_plan& plan, const sum_block& rows, vector_result at,
                                    std::size_t group) noexcept {
  for (word left = at.fallback_rows; left != 0; left &= left - 1) {
    const std::size_t row = at.row + static_cast<std::size_t>(trailing_zeros(left));
    plan.scalar(rows, row, row + 1);
  }
  return {at.row + group};
}

/// The rows that count: those with a bit in both bitmaps, either of which may be absent.
struct row_filter {
  bit_view<const std::uint8_t> bits[2];
};

/// Calls `add(operands, pending, first, present)` for each block, with the `present` rows of it
/// that are not null and pass the filter.
template <class Add>
TRUEMUL_INLINE error_info for_each_selection(const input_column& a, const input_column& b,
                                             std::size_t rows, const row_filter& filter,
                                             decoding* encoded, Add add) noexcept {
  // Beside a null scalar nothing is added, but the indices are still checked.
  const bool all_null = a.all_null || b.all_null;
  if (all_null && encoded == nullptr) return {};
  block_bits selected;
  const auto select = [&](const operand_block& operands, std::size_t first, std::size_t count) {
    if (count == 0 || all_null) return scalar_result{count};
    for (const bit_view<const std::uint8_t> bits : filter.bits) {
      if (bits.bytes != nullptr)
        read_bits<scalar_tag::chunk>(selected.bytes, {bits.bytes, bits.offset + first}, count,
                                     bit_operation::intersect);
    }
    const bool may_lack_rows = has_nulls(a) || has_nulls(b) || filter.bits[0].bytes != nullptr;
    const std::size_t present =
        may_lack_rows ? chosen_bitmap_kernels().count(selected.bytes, count) : count;
    row_selection pending{selected.bytes, present != count, count};
    return add(operands, pending, first, present);
  };
  return for_each_block(a, b, rows, selected.bytes, encoded, select);
}

/// Adds and counts those rows. After an error, some may have been.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE error_info sum_columns(const sum_plan& plan, const input_column& a,
                                        const input_column& b, std::size_t rows,
                                        const row_filter& filter, const sum_view& sum,
                                        decoding* encoded = nullptr) noexcept {
  if (!a.all_null && !b.all_null && !sum.has_room_for(rows)) return too_many_rows;
  const auto add = [&](const operand_block& operands, row_selection& pending, std::size_t /*first*/,
                       std::size_t present) {
    sum.tally.count += present;
    const sum_block part{operands,   plan.a_layout, plan.b_layout, pending,
                         sum.format, sum.tally,     sum.words};
    return run_from(plan.vectors, plan, part, 0, pending.count);
  };
  return for_each_selection(a, b, rows, filter, encoded, add);
}

}  // namespace TRUEMUL_DETAIL
