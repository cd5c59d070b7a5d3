// Arrow validity bitmaps at any bit offset. No byte is touched that holds none of the rows' bits.
#pragma once

#include <array>
#include <cstring>

#include <truemul/ground/word.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// Reads at any alignment.
template <class T>
TRUEMUL_INLINE T load(const void* from) noexcept {
  std::array<std::byte, sizeof(T)> bytes;
  std::memcpy(bytes.data(), from, sizeof(T));
  return std::bit_cast<T>(bytes);
}

/// Copies `count` bytes that start `shift` bits into `from`, or with `intersect` ANDs them in.
/// `Chunk` is a byte, or on a little-endian machine a word or a vector of words.
template <class Chunk>
TRUEMUL_INLINE void move_bytes(std::uint8_t* to, const std::uint8_t* from, int shift,
                               std::size_t count, bool intersect) noexcept {
  if constexpr (sizeof(Chunk) > 1) {
    using narrower = std::conditional_t<(sizeof(Chunk) > sizeof(word)), word, std::uint8_t>;
    if (count < sizeof(Chunk)) return move_bytes<narrower>(to, from, shift, count, intersect);
  }
  // The bits that the shift vacates come from the same chunk read one byte on.
  const std::uint8_t* const next = from + (shift == 0 ? 0 : 1);
  const int next_shift = (8 - shift) % 8;
  for (std::size_t done = 0; done < count; done += sizeof(Chunk)) {
    // The last chunk may overlap the one before: doing a byte twice changes nothing.
    const std::size_t at = smaller(done, count - sizeof(Chunk));
    Chunk low;
    Chunk high;
    std::memcpy(&low, from + at, sizeof(Chunk));
    std::memcpy(&high, next + at, sizeof(Chunk));
    auto bits = static_cast<Chunk>(low >> shift | high << next_shift);
    if (intersect) {
      std::memcpy(&low, to + at, sizeof(Chunk));
      bits &= low;
    }
    std::memcpy(to + at, &bits, sizeof(Chunk));
  }
}

TRUEMUL_INLINE std::size_t count_ones(const std::uint8_t* bits, std::size_t count) noexcept {
  std::size_t ones = 0;
  TRUEMUL_UNROLL
  for (std::size_t i = 0; i < count / 64; ++i) {
    ones += static_cast<std::size_t>(std::popcount(load<word>(bits + 8 * i)));
  }
  for (std::size_t i = count / 64 * 64; i < count; ++i) ones += (bits[i / 8] >> (i % 8)) & 1U;
  return ones;
}

/// Those two, compiled for one backend.
struct bitmap_kernels {
  void (*move)(std::uint8_t*, const std::uint8_t*, int, std::size_t, bool) noexcept;
  std::size_t (*count)(const std::uint8_t*, std::size_t) noexcept;
};

/// Up to eight bits from `offset` on.
inline unsigned read_few_bits(const std::uint8_t* from, std::size_t offset,
                              std::size_t count) noexcept {
  const unsigned both = from[offset / 8] | unsigned{from[(offset + count - 1) / 8]} << 8;
  return (both >> offset % 8) & ((1U << count) - 1);
}

/// Copies bits to any offset, leaving their neighbours as they are.
inline void move_bits(const bitmap_kernels& kernels, std::uint8_t* to, std::size_t to_offset,
                      const std::uint8_t* from, std::size_t from_offset, std::size_t count,
                      bool intersect) noexcept {
  const auto move_few = [&](std::size_t first, std::size_t few) {
    if (few == 0) return;
    const std::size_t at = to_offset + first;
    const unsigned field = ((1U << few) - 1) << at % 8;
    const unsigned bits = read_few_bits(from, from_offset + first, few) << at % 8;
    const unsigned old = to[at / 8];
    to[at / 8] = static_cast<std::uint8_t>((old & ~field) | (intersect ? bits & old : bits));
  };
  const std::size_t head = smaller((8 - to_offset % 8) % 8, count);
  const std::size_t bytes = (count - head) / 8;
  const std::size_t source = from_offset + head;
  move_few(0, head);
  if (bytes != 0) {
    kernels.move(to + (to_offset + head) / 8, from + source / 8, static_cast<int>(source % 8),
                 bytes, intersect);
  }
  move_few(head + 8 * bytes, (count - head) % 8);
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
