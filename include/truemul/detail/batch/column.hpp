// A column with its type erased, and where each of its rows lies.
#pragma once

#include <span>

#include <truemul/detail/base/bitmap.hpp>
#include <truemul/detail/types/stored.hpp>

namespace TRUEMUL_DETAIL {

struct row_map;

/// `Byte` is const for an input.
template <class Byte, class Bitmap>
struct erased_column {
  Byte* values = nullptr;
  std::size_t size = 0;  // of one value
  std::size_t rows = 0;
  layout stored = layout::other;
  Bitmap* validity = nullptr;  // of the values
  std::size_t offset = 0;      // of the first value's bit
  bool is_scalar = false;
  bool all_null = false;
  const row_map* map = nullptr;  // null for a column that is not encoded
};

using input_column = erased_column<const std::byte, const std::uint8_t>;
using output_column = erased_column<std::byte, std::uint8_t>;

/// A call's operands. Loops over a fixed `Count` unroll; `std::dynamic_extent` takes any number up
/// to `most_operands`.
template <std::size_t Count>
using column_list = std::span<const input_column, Count>;
using column_pair = column_list<2>;

inline constexpr std::size_t most_operands = 64;
/// The length of an array that has an element for each of `Count` operands.
template <std::size_t Count>
inline constexpr std::size_t room_for = Count == std::dynamic_extent ? most_operands : Count;

/// Which value each row of an encoded column has. The entries are an index for each row, or the row
/// at which each value's run ends. Run ends rise strictly, and reach past the last row.
struct row_map {
  const std::byte* entries = nullptr;
  layout stored = layout::int32;
  bool are_run_ends = false;
  bit_view<const std::uint8_t> validity{};  // of indices
  std::size_t value_count = 0;
  std::size_t first_row = 0;  // where the column starts among the rows that run ends count
  /// Writes `count` rows flat into `buffer`, and clears the bits in `valid` of those whose value is
  /// null. Returns how many there are before an index out of range.
  std::size_t (*decode)(const input_column&, std::size_t first, std::size_t count,
                        std::uint8_t* valid) noexcept = nullptr;
  std::byte* buffer = nullptr;
  std::size_t buffer_rows = 0;
};

inline input_column scalar_column(const void* value, std::size_t size, layout stored,
                                  bool is_null = false) noexcept {
  return {.values = static_cast<const std::byte*>(value),
          .size = size,
          .rows = 1,
          .stored = stored,
          .is_scalar = true,
          .all_null = is_null};
}

inline bool has_nulls(const input_column& in) noexcept {
  return in.validity != nullptr || in.all_null ||
         (in.map != nullptr && in.map->validity.bytes != nullptr);
}

/// Whether a test holds for any operand.
template <std::size_t Count, class Test>
TRUEMUL_INLINE bool any_of(column_list<Count> columns, Test test) noexcept {
  bool found = false;
  TRUEMUL_UNROLL
  for (const input_column& in : columns) found |= test(in);
  return found;
}

inline bool is_all_null(const input_column& in) noexcept { return in.all_null; }
inline bool is_encoded(const input_column& in) noexcept { return in.map != nullptr; }

/// An index or a run end. A negative one comes back as a huge one, and so is out of range.
TRUEMUL_NOINLINE inline word entry_at(const row_map& map, std::size_t at) noexcept {
  return load_fixed(map.stored,
                    map.entries + at * static_cast<std::size_t>(bytes_in(map.stored)))[0];
}

/// Which of the column's values a row has. An index is not checked, so it may be out of range.
inline word value_index_of(const input_column& in, std::size_t row) noexcept {
  if (in.map == nullptr) return in.is_scalar ? 0 : row;
  if (!in.map->are_run_ends) return entry_at(*in.map, row);
  std::size_t run = 0;
  for (std::size_t left = in.map->value_count; left != 0;) {
    const std::size_t half = left / 2;
    const bool ends_before = entry_at(*in.map, run + half) <= in.map->first_row + row;
    run += ends_before ? half + 1 : 0;
    left = ends_before ? left - half - 1 : half;
  }
  return run;
}

inline const std::byte* row_of(const input_column& in, std::size_t row) noexcept {
  return in.values + static_cast<std::size_t>(value_index_of(in, row)) * in.size;
}

/// Whether a row has an index that is not null and has no value.
inline bool has_index_out_of_range(const input_column& in, std::size_t row) noexcept {
  if (in.map == nullptr) return false;
  const bit_view<const std::uint8_t> bits = in.map->validity;
  return value_index_of(in, row) >= in.map->value_count &&
         (bits.bytes == nullptr || bit_at(bits.bytes, bits.offset + row));
}

inline constexpr const char* index_out_of_range = "an index is out of range";

}  // namespace TRUEMUL_DETAIL
