// Cuts two operands into blocks, each flat and with one bitmap.
#pragma once

#include <truemul/detail/batch/decode.hpp>
#include <truemul/detail/simd/backend.hpp>

namespace TRUEMUL_DETAIL {

inline constexpr std::size_t block_rows = 4096;

/// A block's validity, where kernels find it aligned, and can load a word from any of its bytes.
struct block_bits {
  alignas(64) std::uint8_t bytes[block_rows / 8 + sizeof(word)];
};

/// Calls `action(operands, first, count)` for one stretch of rows after another, until it returns
/// an error. Before each, it gathers the validity of both operands in `valid`, unless that is null.
/// `encoded` may be null if neither operand is.
template <class Action>
TRUEMUL_INLINE error_info for_each_block(const input_column& a, const input_column& b,
                                         std::size_t rows, std::uint8_t* valid, decoding* encoded,
                                         Action action) noexcept {
  const input_column* const sides[2] = {&a, &b};
  const flat_source x(a);
  const flat_source y(b);
  const auto bits_of_rows = [](const input_column& in, std::size_t first) {
    bit_view<const std::uint8_t> bits =
        in.map != nullptr ? in.map->validity : bit_view{in.validity, in.offset};
    bits.offset += first;
    return bits;
  };
  const std::size_t stretch = encoded == nullptr
                                  ? block_rows
                                  : smaller(block_rows, decoding::bytes / larger(a.size, b.size));
  for (std::size_t first = 0; first < rows; first += stretch) {
    const std::size_t count = smaller(stretch, rows - first);
    // An encoded operand may have fewer values than rows.
    operand_block part{a.map == nullptr ? x.values + first * x.stride : nullptr,
                       b.map == nullptr ? y.values + first * y.stride : nullptr, x.stride,
                       y.stride};
    if (valid != nullptr)
      chosen_bitmap_kernels().gather(valid, bits_of_rows(a, first), bits_of_rows(b, first), count);
    std::size_t decoded = count;
    for (std::size_t side = 0; encoded != nullptr && side < 2; ++side) {
      if (sides[side]->map == nullptr) continue;
      decoded = encoded->decode[side](*sides[side], first, decoded, encoded->buffers[side], valid);
      (side == 0 ? part.a : part.b) = encoded->buffers[side];
    }
    const scalar_result reached = action(part, first, decoded);
    if (reached.error != error_kind::none) return info_of(reached.error, first + reached.row);
    if (decoded != count) return {error_kind::bad_argument, index_out_of_range, 0, first + decoded};
  }
  return {};
}

}  // namespace TRUEMUL_DETAIL
