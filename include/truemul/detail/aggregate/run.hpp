// Runs a plan for a sum, on the same blocks and with the same fallback as products.
#pragma once

#include <truemul/detail/aggregate/plan.hpp>
#include <truemul/detail/batch/blocks.hpp>
#include <truemul/detail/batch/fallback.hpp>

namespace truemul {

/// An Arrow bitmap with a 1 for each row that counts, or a null pointer if all do.
struct batch_filter {
  const std::uint8_t* bits = nullptr;
  std::size_t bit_offset = 0;
};

}  // namespace truemul

namespace TRUEMUL_DETAIL {

inline row_filter filter_of(const batch_filter& given) noexcept {
  return {{{given.bits, given.bit_offset}, {}}};
}

/// Calls `use(operands, pending, first, present)` for each block. `pending` marks its `present`
/// rows: those that are not null and pass the filter.
template <std::size_t Count, class Use>
TRUEMUL_INLINE error_info for_each_selection(column_list<Count> in, std::size_t rows,
                                             const row_filter& filter, Use use) noexcept {
  // Beside a null scalar nothing is added, but the indices are still checked.
  const bool all_null = any_of(in, is_all_null);
  if (all_null && !any_of(in, is_encoded)) return {};
  const bool may_lack_rows = any_of(in, has_nulls) || filter.bits[0].bytes != nullptr;
  block_bits selected;
  const auto select = [&](const operand_rows* operands, std::size_t first, std::size_t count) {
    if (count == 0 || all_null) return scalar_result{count};
    const std::size_t present =
        may_lack_rows ? chosen_bitmap_kernels().count(selected.bytes, count) : count;
    row_selection pending{selected.bytes, present != count, count};
    return use(operands, pending, first, present);
  };
  return for_each_block(in, rows, filter, selected.bytes, select);
}

/// An int8 of 1 in every row.
inline operand_rows rows_of_ones() noexcept {
  constexpr word ones = 0x0101'0101'0101'0101;
  alignas(64) static constexpr word copies[] = {ones, ones, ones, ones, ones, ones, ones, ones};
  return {reinterpret_cast<const std::byte*>(copies), 0, layout::int8};
}

/// Calls `add(factors, pending, first, present)` for each block of two columns. The sum of a
/// formula has an overload that computes its factors.
template <class Add>
TRUEMUL_INLINE error_info for_each_factors(const sum_part& part, column_pair in, std::size_t rows,
                                           const row_filter& filter, Add add) noexcept {
  const auto use = [&](const operand_rows* operands, row_selection& pending, std::size_t first,
                       std::size_t present) {
    return add(factor_rows{part.sums_weights ? rows_of_ones() : operands[0], operands[1]}, pending,
               first, present);
  };
  return for_each_selection(in, rows, filter, use);
}

/// Adds and counts the rows that are not null and pass the filter. After an error, some may have
/// been. `Factors` is what `for_each_factors` takes.
template <class Factors>
TRUEMUL_NOINLINE error_info sum_columns(const sum_part& part, const Factors& in, std::size_t rows,
                                        const row_filter& filter, const sum_view& sum) noexcept {
  if (!any_of(in, is_all_null) && !sum.has_room_for(rows)) return too_many_rows;
  const auto add = [&](const factor_rows& factors, row_selection& pending, std::size_t /*first*/,
                       std::size_t present) {
    sum.tally.count += present;
    return run_plan(*part.kernels, {factors, pending, sum.format, sum.tally, sum.words},
                    pending.count);
  };
  return for_each_factors(part, in, rows, filter, add);
}

}  // namespace TRUEMUL_DETAIL
