// Cuts any number of operands into blocks, each flat and with one bitmap.
#pragma once

#include <truemul/detail/batch/decode.hpp>
#include <truemul/detail/simd/backend.hpp>

namespace TRUEMUL_DETAIL {

inline constexpr std::size_t block_rows = 4096;

/// A block's validity, where kernels find it aligned, and can load a word from any of its bytes.
struct block_bits {
  alignas(64) std::uint8_t bytes[block_rows / 8 + sizeof(word)];
};

/// The rows that count: those with a bit in both bitmaps, either of which may be absent.
struct row_filter {
  bit_view<const std::uint8_t> bits[2];
};

/// Calls `action(operands, first, count)` for one block after another, until it returns an error.
/// `operands` has an `operand_rows` for each column. Before each call, unless `valid` is null, it
/// gets a bit for each row that passes the filter and in which no column is null.
template <std::size_t Count, class Action>
TRUEMUL_INLINE error_info for_each_block(column_list<Count> columns, std::size_t rows,
                                         const row_filter& filter, std::uint8_t* valid,
                                         Action action) noexcept {
  flat_source sources[room_for<Count>];
  operand_rows operands[room_for<Count>];
  bit_view<const std::uint8_t> bitmaps[room_for<Count> + 2];
  std::size_t bitmap_count = 0;
  std::size_t stretch = block_rows;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const input_column& in = columns[i];
    operands[i] =
        is_encoded(in) ? operand_rows{in.map->buffer, in.size, in.stored} : sources[i].rows_of(in);
    if (is_encoded(in)) stretch = smaller(stretch, in.map->buffer_rows);
    bitmaps[bitmap_count] = is_encoded(in) ? in.map->validity : bit_view{in.validity, in.offset};
    bitmap_count += std::size_t{bitmaps[bitmap_count].bytes != nullptr};
  }
  for (const bit_view<const std::uint8_t>& bits : filter.bits) {
    if (bits.bytes != nullptr) bitmaps[bitmap_count++] = bits;
  }
  for (std::size_t first = 0; first < rows; first += stretch) {
    const std::size_t count = smaller(stretch, rows - first);
    if (valid != nullptr)
      chosen_bitmap_kernels().gather(valid, {bitmaps, bitmap_count}, first, count);
    std::size_t decoded = count;
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (is_encoded(columns[i])) {
        decoded = columns[i].map->decode(columns[i], first, decoded, valid);
      } else if (first != 0) {
        operands[i].values = operands[i].at(stretch);
      }
    }
    const scalar_result reached = action(+operands, first, decoded);
    if (reached.error != error_kind::none) return info_of(reached.error, first + reached.row);
    if (decoded != count) return {error_kind::bad_argument, index_out_of_range, 0, first + decoded};
  }
  return {};
}

}  // namespace TRUEMUL_DETAIL
