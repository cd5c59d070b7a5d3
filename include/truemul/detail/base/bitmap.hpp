// Arrow validity bitmaps at any bit offset. No byte is touched that holds none of the rows' bits.
#pragma once

#include <span>

#include <truemul/detail/base/memory.hpp>

namespace TRUEMUL_DETAIL {

inline bool bit_at(const std::uint8_t* bits, std::size_t at) noexcept {
  return (bits[at / 8] >> at % 8 & 1) != 0;
}

inline void clear_bit(std::uint8_t* bits, std::size_t at) noexcept {
  bits[at / 8] &= static_cast<std::uint8_t>(~(1U << at % 8));
}

enum class bit_operation : std::uint8_t { copy, intersect };

/// Copies one chunk that starts `shift` bits into `from`, or ANDs it in. The shift empties the top
/// bits of each word, and a second read, one byte further on, fills them.
template <class Chunk>
TRUEMUL_INLINE void move_chunk(std::uint8_t* to, const std::uint8_t* from, int shift,
                               bit_operation operation) noexcept {
  Chunk low;
  Chunk high;
  std::memcpy(&low, from, sizeof(Chunk));
  std::memcpy(&high, from + (shift == 0 ? 0 : 1), sizeof(Chunk));
  auto bits = static_cast<Chunk>(low >> shift | high << ((8 - shift) & 7));
  if (operation == bit_operation::intersect) {
    std::memcpy(&low, to, sizeof(Chunk));
    bits &= low;
  }
  std::memcpy(to, &bits, sizeof(Chunk));
}

/// Copies `count` bytes that start `shift` bits into `from`, or ANDs them in.
/// `Chunk` is a byte, or on a little-endian machine a word or a vector of words.
template <class Chunk>
TRUEMUL_INLINE void move_bytes(std::uint8_t* to, const std::uint8_t* from, int shift,
                               std::size_t count, bit_operation operation) noexcept {
  if (count >= sizeof(Chunk)) [[likely]] {
    // The last chunk may overlap the one before: doing a byte twice changes nothing.
    const std::size_t last = count - sizeof(Chunk);
    for (std::size_t at = 0; at < last; at += sizeof(Chunk)) {
      move_chunk<Chunk>(to + at, from + at, shift, operation);
    }
    move_chunk<Chunk>(to + last, from + last, shift, operation);
  } else if constexpr (sizeof(Chunk) > 1) {
    using narrower = std::conditional_t<(sizeof(Chunk) > sizeof(word)), word, std::uint8_t>;
    move_bytes<narrower>(to, from, shift, count, operation);
  }
}

TRUEMUL_INLINE std::size_t count_ones(const std::uint8_t* bits, std::size_t count) noexcept {
  std::size_t ones = 0;
  TRUEMUL_UNROLL
  for (std::size_t i = 0; i < count / 64; ++i) {
    ones += ones_in(load<word>(bits + 8 * i));
  }
  for (std::size_t i = count / 64 * 64; i < count; ++i) ones += (bits[i / 8] >> (i % 8)) & 1U;
  return ones;
}

/// Up to eight bits from `offset` on.
TRUEMUL_INLINE std::uint8_t read_few_bits(const std::uint8_t* from, std::size_t offset,
                                          std::size_t count) noexcept {
  const unsigned both = from[offset / 8] | unsigned{from[(offset + count - 1) / 8]} << 8;
  return static_cast<std::uint8_t>((both >> offset % 8) & ((1U << count) - 1));
}

/// A bitmap, and the position in it of the first row. With no bytes, there is no bitmap.
template <class Byte>
struct bit_view {
  Byte* bytes = nullptr;
  std::size_t offset = 0;
};

template <class Chunk>
TRUEMUL_INLINE void read_bits(std::uint8_t* valid, bit_view<const std::uint8_t> in,
                              std::size_t count, bit_operation operation) noexcept {
  const std::size_t whole = count / 8;
  move_bytes<Chunk>(valid, in.bytes + in.offset / 8, static_cast<int>(in.offset % 8), whole,
                    operation);
  if (count % 8 != 0) valid[whole] &= read_few_bits(in.bytes, in.offset + 8 * whole, count % 8);
}

using bitmap_list = std::span<const bit_view<const std::uint8_t>>;

/// Fills `valid` with the AND of some bitmaps from row `first` on, or with ones if there are none.
/// The bits after the last row's are unspecified.
template <class Chunk>
TRUEMUL_INLINE void gather_bits(std::uint8_t* valid, bitmap_list bitmaps, std::size_t first,
                                std::size_t count) noexcept {
  store(valid + (count - 1) / 64 * 8, ~word{0});
  if (bitmaps.empty()) {
    std::memset(valid, 0xFF, count / 8);
    return;
  }
  read_bits<Chunk>(valid, {bitmaps[0].bytes, bitmaps[0].offset + first}, count,
                   bit_operation::copy);
  for (const bit_view<const std::uint8_t>& in : bitmaps.subspan(1))
    read_bits<Chunk>(valid, {in.bytes, in.offset + first}, count, bit_operation::intersect);
}

/// Copies `valid` to any offset, leaving the neighbouring bits as they are, and counts its ones.
template <class Chunk>
TRUEMUL_INLINE std::size_t publish_bits(bit_view<std::uint8_t> out, const std::uint8_t* valid,
                                        std::size_t count) noexcept {
  const auto write_few = [&](std::size_t first, std::size_t few) {
    if (few == 0) return;
    const std::size_t at = out.offset + first;
    const unsigned others = out.bytes[at / 8] & ~(((1U << few) - 1) << at % 8);
    out.bytes[at / 8] =
        static_cast<std::uint8_t>(others | unsigned{read_few_bits(valid, first, few)} << at % 8);
  };
  const std::size_t head = smaller((8 - out.offset % 8) % 8, count);
  const std::size_t whole = (count - head) / 8;
  write_few(0, head);
  write_few(head + 8 * whole, (count - head) % 8);
  move_bytes<Chunk>(out.bytes + (out.offset + head) / 8, valid, static_cast<int>(head), whole,
                    bit_operation::copy);
  return count_ones(valid, count);
}

}  // namespace TRUEMUL_DETAIL
