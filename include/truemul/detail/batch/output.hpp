// The rows that a column job writes, and what becomes of one that fails.
#pragma once

#include <cstring>

#include <truemul/detail/base/bitmap.hpp>
#include <truemul/detail/batch/plan.hpp>
#include <truemul/detail/types/stored.hpp>
#include <truemul/dynamic_decimal.hpp>

namespace truemul::detail {

/// The base of a block whose kernels write a column.
struct output_rows {
  std::byte* out;
  std::size_t out_stride;
  std::uint8_t* valid;  // a bit for each row, and one more word; null if no row can be null
  const result_spec* result;
  /// Room for the bundle that a vector kernel stops at. While that is being completed, `held_row`
  /// is its first row, and the scalar kernel writes there too.
  std::byte* held_back;
  mutable std::size_t held_row = no_row;

  [[nodiscard]] TRUEMUL_TAGGED bool has_hidden_rows() const noexcept { return valid != nullptr; }

  [[nodiscard]] TRUEMUL_TAGGED std::byte* result_at(std::size_t row) const noexcept {
    return held_row == no_row ? out + row * out_stride : held_back + (row - held_row) * out_stride;
  }

  /// Copies the bundle that was held back to the output, up to row `end`.
  TRUEMUL_TAGGED void release(std::size_t end) const noexcept {
    std::memcpy(out + held_row * out_stride, held_back, (end - held_row) * out_stride);
    held_row = no_row;
  }
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// Room for `output_rows::held_back`: 64 rows of the widest type.
struct held_bundle {
  alignas(16) std::byte bytes[4 * bundle_bytes];
};

inline bool is_valid(const output_rows& rows, std::size_t row) noexcept {
  return rows.valid == nullptr || bit_at(rows.valid, row);
}

/// Whether a row's error stops the column. Under a null it does not, nor if it makes a null, and
/// then the row is zero.
TRUEMUL_NOINLINE inline bool stops_at(const output_rows& rows, std::size_t row, error_kind error,
                                      std::byte* to) noexcept {
  if (is_valid(rows, row)) {
    if (!makes_null(*rows.result, error)) return true;
    clear_bit(rows.valid, row);
  }
  if (rows.result->type.id == type_id::dynamic_decimal) {
    store(to, dynamic_decimal{});
  } else {
    std::memset(to, 0, rows.out_stride);
  }
  return false;
}

/// Which of a bundle's `flagged` rows the scalar kernel must do. Null rows need nothing. Nor do
/// rows that `overflowed` under `overflow::null`, which are made null here. One word of the bitmap
/// covers the bundle, since one of more than 32 rows starts on a whole byte.
TRUEMUL_INLINE word rows_to_redo(const output_rows& rows, std::size_t first, word flagged,
                                 bool overflowed) noexcept {
  if (rows.valid == nullptr) return flagged;
  std::uint8_t* const at = rows.valid + first / 8;
  const word present = load<word>(at);
  if (!overflowed || rows.result->on_overflow != reaction::null)
    return present >> first % 8 & flagged;
  store(at, present & ~(flagged << first % 8));
  return 0;
}

}  // namespace TRUEMUL_DETAIL
