// How rows reach a kernel: as they lie, as copies of a scalar, or gathered through indices or run
// ends.
#pragma once

#include <truemul/detail/batch/column.hpp>
#include <truemul/detail/batch/plan.hpp>

namespace TRUEMUL_DETAIL {

/// Room for enough copies of a scalar to fill any bundle.
class flat_source {
 public:
  /// A column that is not encoded, as a kernel reads it.
  TRUEMUL_INLINE operand_rows rows_of(const input_column& in) noexcept {
    if (!in.is_scalar) return {in.values, in.size, in.stored};
    // No vector kernel reads a value of any other size.
    if (in.size > 32 || (in.size & (in.size - 1)) != 0 || in.all_null)
      return {in.values, 0, in.stored};
    if (in.size <= sizeof(word)) {
      repeat(wide<2>{in_every_lane(in), in_every_lane(in)},
             smaller<std::size_t>(64 * in.size, 256));
    } else if (in.size == 16) {
      repeat(load<wide<2>>(in.values), 256);
    } else {
      repeat(load<wide<4>>(in.values), bundle_bytes);
    }
    return {copies_, 0, in.stored};
  }

 private:
  TRUEMUL_INLINE static word in_every_lane(const input_column& in) noexcept {
    if (in.size == 1) return load<std::uint8_t>(in.values) * word{0x0101'0101'0101'0101};
    if (in.size == 2) return load<std::uint16_t>(in.values) * word{0x0001'0001'0001'0001};
    return in.size == 4 ? load<std::uint32_t>(in.values) * word{0x1'0000'0001}
                        : load<word>(in.values);
  }

  template <class Pattern>
  TRUEMUL_INLINE void repeat(const Pattern& pattern, std::size_t bytes) noexcept {
    for (std::size_t at = 0; at < bytes; at += sizeof pattern) {
      std::memcpy(copies_ + at, &pattern, sizeof pattern);
    }
  }

  alignas(64) std::byte copies_[bundle_bytes];
};

/// Copies the values of rows that have indices, up to the first that has none. Returns how many.
template <class Index, std::size_t Size>
std::size_t gather_rows(const input_column& in, std::size_t first, std::size_t count,
                        std::byte* to) noexcept {
  const std::byte* const indices = in.map->entries + first * sizeof(Index);
  const std::byte* const values = in.values;
  // A negative index is beyond any count once it is taken as unsigned.
  const word half = word{1} << (8 * sizeof(Index) - 1);
  const word limit =
      smaller<word>(in.map->value_count,
                    has_sign(in.map->stored) ? half : 2 * half - 1 + word{sizeof(Index) < 8});
  // The indices that engines use most are worth the longer code.
  constexpr std::size_t at_once = sizeof(Index) == 4 ? 4 : 1;
  const auto copy = [&](std::size_t i) {
    const word index = load<Index>(indices + i * sizeof(Index));
    if (index >= limit) [[unlikely]] {
      return false;
    }
    std::memcpy(to + i * Size, values + static_cast<std::size_t>(index) * Size, Size);
    return true;
  };
  std::size_t done = 0;
  for (; at_once > 1 && done + at_once <= count; done += at_once) {
    if (!copy(done) || !copy(done + 1) || !copy(done + 2) || !copy(done + 3)) break;
  }
  while (done < count && copy(done)) ++done;
  return done;
}

template <std::size_t Size>
void repeat_row(const std::byte* value, std::size_t count, std::byte* to) noexcept {
  std::byte copy[Size];
  std::memcpy(copy, value, Size);
  for (std::size_t i = 0; i < count; ++i) std::memcpy(to + i * Size, copy, Size);
}

/// `row_map::decode`, for values of `Size` bytes.
template <std::size_t Size>
std::size_t decode_rows(const input_column& in, std::size_t first, std::size_t count,
                        std::uint8_t* valid) noexcept {
  const row_map& map = *in.map;
  std::byte* const to = map.buffer;
  const auto is_null = [&in](word index) {
    return in.validity != nullptr &&
           !bit_at(in.validity, in.offset + static_cast<std::size_t>(index));
  };
  if (map.are_run_ends) {
    auto run = static_cast<std::size_t>(value_index_of(in, first));
    for (std::size_t done = 0; done < count; ++run) {
      const auto end = static_cast<std::size_t>(
          smaller<word>(entry_at(map, run) - map.first_row - first, count));
      repeat_row<Size>(in.values + run * Size, end - done, to + done * Size);
      for (; is_null(run) && done < end; ++done) clear_bit(valid, done);
      done = end;
    }
    return count;
  }
  constexpr decltype(&gather_rows<word, Size>) by_width[] = {
      gather_rows<std::uint8_t, Size>, gather_rows<std::uint16_t, Size>,
      gather_rows<std::uint32_t, Size>, gather_rows<word, Size>};
  const auto gather = by_width[trailing_zeros(to_word(bytes_in(map.stored)))];
  std::size_t done = gather(in, first, count, to);
  while (done < count && !has_index_out_of_range(in, first + done)) {
    std::memset(to + done++ * Size, 0, Size);
    done += gather(in, first + done, count - done, to + done * Size);
  }
  for (std::size_t i = 0; in.validity != nullptr && i < done; ++i) {
    if (bit_at(valid, i) && is_null(entry_at(map, first + i))) clear_bit(valid, i);
  }
  return done;
}

TRUEMUL_ON_DEMAND
auto decoder_for(std::size_t size) noexcept {
  constexpr decltype(row_map::decode) by_size[] = {decode_rows<1>,  decode_rows<2>,
                                                   decode_rows<4>,  decode_rows<8>,
                                                   decode_rows<16>, decode_rows<32>};
  return by_size[trailing_zeros(size)];
}

}  // namespace TRUEMUL_DETAIL
