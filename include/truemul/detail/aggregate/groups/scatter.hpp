// The kernels that add each row's product to its own group.
//
// Each adds an ordinary row straight to the group's accumulator, and leaves any other to `add_row`,
// which takes every row and may spill.
#pragma once

#include <truemul/detail/aggregate/bytes.hpp>
#include <truemul/detail/aggregate/groups/change.hpp>
#include <truemul/detail/aggregate/groups/split.hpp>

namespace truemul::detail {

/// Where each row's group is: a pointer to its state, or its number in an array of `count` states.
struct group_locations {
  static constexpr layout pointers = layout::other;

  const std::byte* entries = nullptr;
  layout stored = pointers;
  std::byte* states = nullptr;
  std::size_t count = 0;
  std::size_t offset = 0;  // from a pointer to the part of its state that is meant
  /// Owns what the states allocate, where the caller may never destroy them.
  spill_list* spills = nullptr;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

constexpr std::size_t entry_size(layout stored) noexcept {
  return stored == group_locations::pointers ? sizeof(void*)
                                             : static_cast<std::size_t>(bytes_in(stored));
}

/// Returns false for a null pointer, or a number out of range.
template <layout Known = layout::any>
TRUEMUL_INLINE bool locate(const group_locations& locations, std::size_t row, std::size_t size,
                           std::byte*& state) noexcept {
  const layout stored = Known == layout::any ? locations.stored : Known;
  const std::byte* const entry = locations.entries + row * entry_size(stored);
  if (stored == group_locations::pointers) {
    state = load<std::byte*>(entry);
    if (state == nullptr) return false;
    state += locations.offset;
    return true;
  }
  const word number = load_fixed(stored, entry)[0];
  if (number >= locations.count) return false;
  state = locations.states + static_cast<std::size_t>(number) * size;
  return true;
}

struct group_block : factor_rows {
  const row_selection& pending;
  const sum_format& format;
  group_locations locations;
  const plan<split_block>* split;
  group_change<>& change;
};

/// Adds the pending rows below `count`. A row without a group is `bad_argument`.
using scatter_kernel = scalar_result (*)(const group_block&, std::size_t count) noexcept;

/// Calls `add(row, state)` for the pending rows from `first`, a multiple of 64, up to `last`.
template <layout Groups, class Add>
TRUEMUL_INLINE scalar_result for_each_row(const group_block& rows, std::size_t size,
                                          std::size_t first, std::size_t last, Add add) noexcept {
  const group_locations locations = rows.locations;
  const auto one_row = [&](std::size_t row) TRUEMUL_INLINE_LAMBDA {
    std::byte* state = nullptr;
    return locate<Groups>(locations, row, size, state) ? add(row, state) : error_kind::bad_argument;
  };
  if (!rows.pending.has_gaps) {
    // States are prefetched if they may not be in the cache: over a megabyte of them, or an
    // engine's own.
    constexpr std::size_t ahead = 24;
    const bool is_large =
        locations.count * size > 1U << 20 || locations.stored == group_locations::pointers;
    const std::size_t fetched =
        is_large ? smaller(last, larger(rows.pending.count, ahead) - ahead) : 0;
    std::size_t row = first;
    for (; row < fetched; ++row) {
      if (std::byte* state = nullptr; locate<Groups>(locations, row + ahead, size, state)) {
        prefetch(state);
        if (size % 64 != 0 || Groups == group_locations::pointers) prefetch(state, 31);
      }
      if (const error_kind error = one_row(row); error != error_kind::none) [[unlikely]] {
        return {row, error};
      }
    }
    for (; row != last; ++row) {
      if (const error_kind error = one_row(row); error != error_kind::none) [[unlikely]] {
        return {row, error};
      }
    }
    return {last};
  }
  for (; first < last; first += 64) {
    word left = get_little_endian(rows.pending.bits + first / 8, 8);
    if (last - first < 64) left &= (word{1} << (last - first)) - 1;
    for (; left != 0; left &= left - 1) {
      const std::size_t row = first + static_cast<std::size_t>(trailing_zeros(left));
      if (const error_kind error = one_row(row); error != error_kind::none) [[unlikely]] {
        return {row, error};
      }
    }
  }
  return {last};
}

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE error_kind add_row(const group_block& rows, std::size_t row,
                                    std::byte* state) noexcept {
  const sum_format& format = rows.format;
  const factor a = load_factor(rows.a.stored, format.a.scale, rows.a.at(row));
  const factor b = load_factor(rows.b.stored, format.b.scale, rows.b.at(row));
  group_term term{a.digits * b.digits, a.exponent + b.exponent};
  term.tally = {1, seen_in(format, a, b), places_in(format, term.value.scale)};
  if (a.kind != binary_kind::finite || b.kind != binary_kind::finite) {
    term.value.magnitude = {};
    term.tally.places = 0;
  }
  return rows.change.add(format, state, term);
}

TRUEMUL_ON_DEMAND
scalar_result scatter_any(const group_block& rows, std::size_t count) noexcept {
  return for_each_row<layout::any>(
      rows, group_size(accumulator_of(rows.format)), 0, count,
      [&rows](std::size_t row, std::byte* state) { return add_row(rows, row, state); });
}

/// Counts a row and adds its product to the low two words, unless either would overflow.
TRUEMUL_INLINE bool add_short_product(std::byte* state, word_pair product) noexcept {
  word* const accumulator = accumulator_in(state);
  const word count = head_of(state).count + 1;
  word_pair sum{accumulator[0], accumulator[1]};
  if (add_signed_overflows(sum, product) || count >> 63 != 0) [[unlikely]] {
    return false;
  }
  head_of(state).count = pinned(count);
  accumulator[0] = pinned(sum.low);
  accumulator[1] = pinned(sum.high);
  return true;
}

/// Adds a row whose operands have up to two words, in a group that has not spilled. Any other row
/// goes to `add_row`.
template <layout A, layout B>
TRUEMUL_NOINLINE error_kind add_long_row(const group_block& rows, std::size_t row,
                                         std::byte* state) noexcept {
  const wide<4> x = load_fixed(A == layout::any ? rows.a.stored : A, rows.a.at(row));
  const wide<4> y = load_fixed(B == layout::any ? rows.b.stored : B, rows.b.at(row));
  group_head& head = head_of(state);
  if (is_signed_pair(x) && is_signed_pair(y) && head.is_spilled == 0 &&
      head.count < most_summed_rows) {
    const wide<4> product =
        negate_if(resize<2>(x), top_bit(x)) * negate_if(resize<2>(y), top_bit(y));
    if (add_to_words(accumulator_in(state), negate_if(product, top_bit(x) != top_bit(y)))) {
      ++head.count;
      return error_kind::none;
    }
  }
  return add_row(rows, row, state);
}

/// How many words of a loaded value show whether it fits one.
consteval std::size_t words_to_check(layout stored) noexcept {
  return stored == layout::any ? 4 : static_cast<std::size_t>(most_bits_in(stored) + 63) / 64;
}

template <layout A, layout B, layout Groups>
scalar_result scatter_fixed(const group_block& rows, std::size_t count) noexcept {
  const auto add = [&rows, in = factor_rows(rows)](std::size_t row,
                                                   std::byte* state) TRUEMUL_INLINE_LAMBDA {
    const wide<4> x = load_fixed(A == layout::any ? in.a.stored : A, in.a.at(row));
    const wide<4> y = load_fixed(B == layout::any ? in.b.stored : B, in.b.at(row));
    if (is_signed_word(resize<words_to_check(A)>(x)) &&
        is_signed_word(resize<words_to_check(B)>(y)) &&
        add_short_product(state, multiply_signed_words(static_cast<std::int64_t>(x[0]),
                                                       static_cast<std::int64_t>(y[0]))))
        [[likely]] {
      return error_kind::none;
    }
    return add_long_row<A, B>(rows, row, state);
  };
  return for_each_row<Groups>(rows, group_size(accumulator_form::fixed), 0, count, add);
}

/// For sums with a `decimal`. A product is added inline if it has no more places and no more bits
/// than its group has already seen.
TRUEMUL_ON_DEMAND
scalar_result scatter_decimals(const group_block& rows, std::size_t count) noexcept {
  const auto operand = [](layout stored, const std::byte* at, bool& is_short)
                           TRUEMUL_INLINE_LAMBDA {
                             if (stored == layout::decimal) {
                               const exact<2> x = to_exact(load<decimal>(at));
                               is_short &= x.magnitude[1] == 0;
                               return resize<1>(x);
                             }
                             const wide<4> x = load_fixed(stored, at);
                             is_short &= is_signed_word(x);
                             return exact<1>{negate_if(resize<1>(x), top_bit(x)), 0, top_bit(x)};
                           };
  const auto add = [&](std::size_t row, std::byte* state) TRUEMUL_INLINE_LAMBDA {
    bool is_short = true;
    const exact<1> a = operand(rows.a.stored, rows.a.at(row), is_short);
    exact<2> x = a * operand(rows.b.stored, rows.b.at(row), is_short);
    const group_head& head = head_of(state);
    if (x.scale < head.first) is_short &= append_zeros(x.magnitude, head.first - x.scale);
    if (is_short && x.scale <= smaller(head.first, head.places) && head.end < 128 &&
        bit_length(x.magnitude) <= head.end) [[likely]] {
      const wide<2> product = negate_if(x.magnitude, x.negative);
      if (add_short_product(state, {product[0], product[1]})) return error_kind::none;
    }
    return add_row(rows, row, state);
  };
  return for_each_row<layout::any>(rows, group_size(accumulator_form::decimal), 0, count, add);
}

/// Readies a binary accumulator for a product's digits and sign. Returns false if it cannot.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE bool make_room(group_change<>& change, std::byte* state, word first, word end,
                                word seen) noexcept {
  carry_digits(state);
  return head_of(state).count < most_summed_rows && end != split_rows::beyond &&
         (end == 0 || claim_digits(state, static_cast<int>(first), static_cast<int>(end))) &&
         change.note(head_of(state), {0, static_cast<std::uint8_t>(seen)});
}

template <layout Groups>
scalar_result scatter_binary(const group_block& rows, std::size_t count) noexcept {
  split_rows split;
  for (std::size_t first = 0; first < count; first += split_rows::count) {
    const std::size_t length = smaller(split_rows::count, count - first);
    split_block part{rows, split};
    part.a.values = rows.a.at(first);
    part.b.values = rows.b.at(first);
    run_plan(*rows.split, part, length);
    const auto add = [&rows, &split, first](std::size_t row,
                                            std::byte* state) TRUEMUL_INLINE_LAMBDA {
      const std::size_t i = row - first;
      group_head& head = head_of(state);
      if (split.first[i] < head.first || split.end[i] > head.end ||
          (split.seen[i] & head.seen) == 0 || head.count % additions_between_carries == 0)
          [[unlikely]] {
        if (!make_room(rows.change, state, split.first[i], split.end[i], split.seen[i]))
          return add_row(rows, row, state);
      }
      word* const digits[] = {&digit_in(state, split.first[i]),
                              &digit_in(state, split.first[i] + 1),
                              &digit_in(state, split.first[i] + 2)};
      ++head.count;
      TRUEMUL_UNROLL
      for (std::size_t k = 0; k < 3; ++k) *digits[k] += split.digits[k][i];
      return error_kind::none;
    };
    const scalar_result reached = for_each_row<Groups>(rows, group_size(accumulator_form::binary),
                                                       first, first + length, add);
    if (reached.error != error_kind::none) return reached;
  }
  return {count};
}

}  // namespace TRUEMUL_DETAIL
