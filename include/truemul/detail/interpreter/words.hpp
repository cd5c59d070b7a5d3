// `fold` for a program in two or four words. The general one leaves its values in memory, which
// suits long ones. This one keeps the side that it is reading in registers.
#pragma once

#include <truemul/detail/interpreter/program.hpp>

namespace TRUEMUL_DETAIL {

/// `x = y`, field by field. A copy of the whole would load in wider pieces than were just stored,
/// and processors stall on that.
template <std::size_t N>
TRUEMUL_INLINE void copy_fields(ratio<N>& x, const ratio<N>& y) noexcept {
  TRUEMUL_UNROLL
  for (std::size_t i = 0; i < N; ++i) x.top.magnitude[i] = pinned(y.top.magnitude[i]);
  TRUEMUL_UNROLL
  for (std::size_t i = 0; i < ratio<N>::half; ++i) x.divisor[i] = pinned(y.divisor[i]);
  x.top.scale = y.top.scale;
  x.top.negative = y.top.negative;
  x.fits = pinned(word{y.fits}) != 0;
  x.divided_by_zero = y.divided_by_zero;
}

template <std::size_t N>
TRUEMUL_INLINE void read_words(ratio<N>& x, const stored_operand& operand) noexcept {
  ratio<N> read{};
  read.top = exact_operand<N>(operand, read.fits);
  copy_fields(x, read);
}

template <std::size_t N>
const step* read_inner_side(const in_words<N>& in, const program_row& row, const step* at,
                            ratio<N>& value) noexcept;

/// The value of the side that starts at `at`, which it leaves at the step after that side.
template <std::size_t N>
TRUEMUL_INLINE ratio<N> read_side(const in_words<N>& in, const program_row& row,
                                  const step*& at) noexcept {
  ratio<N> x;
  read_words(x, {*at, row});
  while (is_within_side(row, ++at)) {
    if (apply_count(in, x, {*at, row})) continue;
    ratio<N> y;
    if (at->how == operation::none) {
      ratio<N> in_memory;
      at = read_inner_side(in, row, at, in_memory);
      copy_fields(y, in_memory);
    } else {
      read_words(y, {*at, row});
    }
    if (at->is_swapped) {
      const ratio<N> earlier = x;
      copy_fields(x, y);
      copy_fields(y, earlier);
    }
    in.apply(at->how, x, y);
  }
  return x;
}

/// `read_side` as a call, so that it can recur.
template <std::size_t N>
TRUEMUL_NOINLINE const step* read_inner_side(const in_words<N>& in, const program_row& row,
                                             const step* at, ratio<N>& value) noexcept {
  copy_fields(value, read_side(in, row, at));
  return at;
}

template <std::size_t N>
TRUEMUL_INLINE ratio<N> fold(const in_words<N>& in, const program_row& row) noexcept {
  const step* at = row.formula.steps.data();
  return read_side(in, row, at);
}

}  // namespace TRUEMUL_DETAIL
