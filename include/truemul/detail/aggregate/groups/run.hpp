// From layouts to the kernels for groups, and their loop over the blocks that sums use.
#pragma once

#include <truemul/detail/aggregate/groups/scatter.hpp>
#include <truemul/detail/aggregate/run.hpp>

namespace TRUEMUL_DETAIL {

/// One sum of a group's state, and its kernels.
struct group_part {
  const sum_format& format;
  const sum_plan& whole_blocks;  // for a block whose rows all have one group
  scatter_kernel scatter;
  const split_plan* split;
  bool ignores_a = false;  // it adds b alone, where a is not null
};

/// `A`, `B` and `Groups` are layouts, or `any` for a fixed-point one.
template <layout A, layout B, layout Groups>
consteval scatter_kernel scatter_for() noexcept {
  constexpr bool has_float = is_float(A) || is_float(B);
  if constexpr (A == layout::decimal || B == layout::decimal) {
    if constexpr (has_float) return scatter_any<>;
    if constexpr (!has_float) return scatter_decimals<>;
  } else if constexpr (has_float) {
    return scatter_binary<Groups>;
  } else {
    return scatter_fixed<A, B, Groups>;
  }
}

/// Null unless `scatter_binary` runs.
template <layout A, layout B>
const split_plan* split_for() noexcept {
  if constexpr ((is_float(A) || is_float(B)) && A != layout::decimal && B != layout::decimal) {
    return from_backend([]<class Backend>(Backend) {
      return &split_plan_with<Backend, summand_kind(A), summand_kind(B)>;
    });
  }
  return nullptr;
}

/// A sum's vector kernels repay their set-up from this many rows on.
inline constexpr std::size_t least_whole_block = 64;

TRUEMUL_ON_DEMAND
scalar_result add_block(const group_part& part, const group_block& rows, row_selection& pending,
                        std::size_t present) noexcept {
  const std::size_t size = entry_size(rows.places.stored);
  const std::byte* const entries = rows.places.entries;
  std::byte* state = nullptr;
  if (present < least_whole_block ||
      std::memcmp(entries, entries + size, (pending.count - 1) * size) != 0 ||
      !locate(rows.places, 0, group_size(window_of(part.format)), state)) {
    return (rows.change.takes_back() ? scatter_any<> : part.scatter)(rows, pending.count);
  }
  sum_state<most_sum_words> total{{present}};
  const sum_block all{rows,        rows.a_layout, rows.b_layout, pending,
                      part.format, total.tally,   total.words};
  run_from(part.whole_blocks.vectors, part.whole_blocks, all, 0, pending.count);
  const error_kind error = rows.change.add(part.format, state, total.tally, total.words);
  return {error == error_kind::none ? pending.count : 0, error};
}

/// Adds the rows that are not null and pass the filter to their groups, or after an error none.
/// The parts lie one after the other in a state.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE error_info sum_into_groups(std::span<const group_part> parts,
                                            const input_column& a, const input_column& b,
                                            std::size_t rows, const row_filter& filter,
                                            const group_places& places, decoding* encoded = nullptr,
                                            spill_list* spills = nullptr) noexcept {
  alignas(64) std::byte ones[64];
  std::memset(ones, 1, sizeof ones);
  group_change<> change(spills);
  return change.all_or_nothing(parts.size(), rows, [&](std::size_t which, std::size_t last) {
    const group_part& part = parts[which];
    const auto add = [&](operand_block operands, row_selection& pending, std::size_t first,
                         std::size_t present) {
      if (part.ignores_a) operands = {ones, operands.b, 0, operands.b_stride};
      group_block block{operands,
                        part.whole_blocks.a_layout,
                        part.whole_blocks.b_layout,
                        pending,
                        part.format,
                        places,
                        part.split,
                        change};
      block.places.entries += first * entry_size(places.stored);
      block.places.offset = which == 0 ? 0 : group_size(window_of(parts[0].format));
      return add_block(part, block, pending, present);
    };
    return for_each_selection(a, b, last, filter, encoded, add);
  });
}

/// The message for an error of `sum_into_groups` or of a merge that no operand's index caused.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD failure describe_group_failure(const group_places& places, const error_info& error) {
  if (error == error_kind::no_memory)
    return fail(error, {"there is not enough memory for a group's sum"});
  if (error == error_kind::overflow)
    return fail(at_row(too_many_rows, error.row()), {too_many_rows.cause()});
  if (places.stored == group_places::pointers) return fail(error, {"a state is a null pointer"});
  const word number =
      load_fixed(places.stored, places.entries + error.row() * entry_size(places.stored))[0];
  return fail(
      error,
      {"group ", has_sign(places.stored) ? show(static_cast<std::int64_t>(number)) : show(number),
       " is not among the ", shown(places.count), " groups"});
}

}  // namespace TRUEMUL_DETAIL
