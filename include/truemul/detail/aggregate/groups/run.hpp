// From layouts to the kernels for groups, and their loop over the blocks that sums use.
#pragma once

#include <truemul/detail/aggregate/groups/scatter.hpp>
#include <truemul/detail/aggregate/run.hpp>

namespace TRUEMUL_DETAIL {

/// What adds each row to its own group.
struct group_kernels {
  const char* name;
  scatter_kernel scatter;
  const plan<split_block>* split = nullptr;  // cuts products of floats into digits, for `scatter`
};

/// `A`, `B` and `Groups` are layouts, or `any` for a fixed-point one.
template <layout A, layout B, layout Groups>
group_kernels group_kernels_for() noexcept {
  constexpr bool has_float = is_float(A) || is_float(B);
  if constexpr (A == layout::decimal || B == layout::decimal) {
    if constexpr (has_float) return {"scatter_any", scatter_any<>};
    if constexpr (!has_float) return {"scatter_decimals", scatter_decimals<>};
  } else if constexpr (has_float) {
    return {"scatter_binary", scatter_binary<Groups>, from_backend([]<class Backend>(Backend) {
              return &split_plan<Backend, summand_kind(A), summand_kind(B)>;
            })};
  } else {
    return {"scatter_fixed", scatter_fixed<A, B, Groups>};
  }
}

/// A group's kernels, for layouts that are known only at run time. The commonest have their own.
TRUEMUL_ON_DEMAND
group_kernels bound_group_kernels(const sum_format& format, const group_locations& at) noexcept {
  return with_summand_layouts(
      layout_of(format.a), layout_of(format.b), [&at]<layout A, layout B>() {
        if (at.stored == group_locations::pointers)
          return group_kernels_for<A, B, group_locations::pointers>();
        // Taken as unsigned, a negative number is out of range, so long as there are at most 2^31
        // groups.
        if (bytes_in(at.stored) == 4 && at.count <= 1U << 31)
          return group_kernels_for<A, B, layout::uint32>();
        return bytes_in(at.stored) == 8 ? group_kernels_for<A, B, layout::uint64>()
                                        : group_kernels_for<A, B, layout::any>();
      });
}

/// A sum's vector kernels repay their set-up from this many rows on.
inline constexpr std::size_t least_whole_block = 64;

/// The state of the one group that all of `count` rows have, or null if there is no such group.
inline std::byte* only_group(const group_locations& locations, std::size_t count,
                             const sum_format& format) noexcept {
  const std::size_t size = entry_size(locations.stored);
  std::byte* state = nullptr;
  return std::memcmp(locations.entries, locations.entries + size, (count - 1) * size) == 0 &&
                 locate(locations, 0, group_size(accumulator_of(format)), state)
             ? state
             : nullptr;
}

/// A block whose rows all have one group is added as a plain sum is.
TRUEMUL_ON_DEMAND
scalar_result add_block(const sum_part& part, scatter_kernel scatter, const group_block& rows,
                        row_selection& pending, std::size_t present) noexcept {
  std::byte* const state = present < least_whole_block
                               ? nullptr
                               : only_group(rows.locations, pending.count, part.format);
  if (state == nullptr)
    return (rows.change.takes_back() ? scatter_any<> : scatter)(rows, pending.count);
  whole_sum total{{present}};
  run_plan(*part.kernels, {rows, pending, part.format, total.tally, total.words}, pending.count);
  const error_kind error = rows.change.add(part.format, state, total.tally, total.words);
  return {error == error_kind::none ? pending.count : 0, error};
}

/// Adds the rows that are not null and pass the filter to their groups, or after an error none.
/// Each part has its own `kernels`.
template <class Factors>
TRUEMUL_NOINLINE error_info sum_into_groups(std::span<const sum_part> parts,
                                            const group_kernels* kernels, const Factors& in,
                                            std::size_t rows, const row_filter& filter,
                                            const group_locations& locations) noexcept {
  group_change<> change(locations.spills);
  return change.all_or_nothing(parts.size(), rows, [&](std::size_t which, std::size_t last) {
    const sum_part& part = parts[which];
    const auto add = [&](const factor_rows& factors, row_selection& pending, std::size_t first,
                         std::size_t present) {
      group_block block{factors, pending, part.format, locations, kernels[which].split, change};
      block.locations.entries += first * entry_size(locations.stored);
      block.locations.offset = offset_of_part(parts, which);
      return add_block(part, kernels[which].scatter, block, pending, present);
    };
    return for_each_factors(part, in, last, filter, add);
  });
}

/// The message for an error of `sum_into_groups` or of a merge. An operand's index that is out of
/// range is described by its batch instead.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD failure describe_group_failure(const group_locations& locations,
                                            const error_info& error) {
  if (error == error_kind::none) return {};
  if (error == error_kind::no_memory)
    return fail(error, {"there is not enough memory for a group's sum"});
  if (error == error_kind::overflow)
    return fail(at_row(too_many_rows, error.row()), {too_many_rows.cause()});
  if (locations.stored == group_locations::pointers)
    return fail(error, {"a state is a null pointer"});
  const word number = load_fixed(locations.stored,
                                 locations.entries + error.row() * entry_size(locations.stored))[0];
  return fail(error,
              {"group ",
               has_sign(locations.stored) ? show(static_cast<std::int64_t>(number)) : show(number),
               " is not among the ", shown(locations.count), " groups"});
}

}  // namespace TRUEMUL_DETAIL
