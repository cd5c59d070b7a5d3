// What a kernel for sums works on.
#pragma once

#include <truemul/detail/aggregate/state.hpp>
#include <truemul/detail/base/bitmap.hpp>
#include <truemul/detail/batch/plan.hpp>

namespace truemul::detail {

/// The rows that are still to be added: not null, through the filter, and not added yet.
struct row_selection {
  std::uint8_t* bits;
  bool has_gaps;
  std::size_t count;  // of all the block's rows
};

struct sum_block : factor_rows {
  row_selection& pending;
  const sum_format& format;
  sum_tally& tally;
  std::uint64_t* words;

  [[nodiscard]] TRUEMUL_TAGGED bool has_hidden_rows() const noexcept { return pending.has_gaps; }
};

/// One sum of an aggregate's state. A mean has two: of its products, and of its weights.
struct sum_part {
  sum_format format;
  const plan<sum_block>* kernels = nullptr;
  bool sums_weights = false;  // it adds 1 * b, for the rows in which `a` is not null
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// How far ahead a kernel asks for its operands. Processors stop doing so by themselves at each
/// page, so this is one page. Half of that made a long sum of int32 slower than none at all.
inline constexpr std::size_t prefetch_bytes = 4096;

inline sum_view sum_of(const sum_block& rows) noexcept {
  return {rows.format, rows.tally, rows.words};
}

inline bool is_pending(const sum_block& rows, std::size_t row) noexcept {
  return bit_at(rows.pending.bits, row);
}

/// Before a kernel stops at a bundle, it strikes off the rows of it that it has added.
TRUEMUL_INLINE void strike_off(const sum_block& rows, std::size_t row, word added) noexcept {
  std::uint8_t* const at = rows.pending.bits + row / 8;
  store(at, load<word>(at) & ~(added << row % 8));
  rows.pending.has_gaps = true;
}

/// Adds up a long addition. Each of its columns is `lanes` signed words, and column i weighs
/// 2^(bits * i).
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE wide<4> total_of_columns(const std::int64_t* parts, std::size_t columns,
                                          std::size_t lanes, int bits) noexcept {
  wide<4> total{};
  for (std::size_t column = columns; column-- != 0;) {
    wide<2> sum{};
    for (const std::int64_t* part = parts + column * lanes; part != parts + (column + 1) * lanes;
         ++part)
      sum = sum + wide<2>{to_word(*part), mask_if(*part < 0)};
    total = (total << bits) + sign_extended<4>(sum);
  }
  return total;
}

/// Adds a subtotal in two's complement, with `places` more than its operands' types have.
template <std::size_t N>
void add_subtotal(const sum_block& rows, const wide<N>& total, int places = 0) noexcept {
  sum_of(rows).add(exact<N>{negate_if(total, top_bit(total)),
                            rows.format.a.scale + rows.format.b.scale + places, top_bit(total)});
}

}  // namespace TRUEMUL_DETAIL
