// A column with its type erased, and where each of its rows lies.
#pragma once

#include <truemul/detail/base/bitmap.hpp>
#include <truemul/detail/types/stored.hpp>

namespace TRUEMUL_DETAIL {

/// Which value each row has. Run ends count rows from `first_row`, rise strictly, and reach the
/// last.
struct row_map {
  const std::byte* entries = nullptr;  // null for a column that is not encoded
  layout stored = layout::int32;
  bool are_run_ends = false;
  bit_view<const std::uint8_t> validity{};  // of indices
  std::size_t value_count = 0;
  std::size_t first_row = 0;
};

/// `Byte` is const for an input.
template <class Byte, class Bitmap>
struct erased_column {
  Byte* values = nullptr;
  std::size_t size = 0;  // of one value
  std::size_t rows = 0;
  Bitmap* validity = nullptr;  // of the values
  std::size_t offset = 0;      // of the first value's bit
  bool is_scalar = false;
  bool all_null = false;
  const row_map* map = nullptr;
};

using input_column = erased_column<const std::byte, const std::uint8_t>;
using output_column = erased_column<std::byte, std::uint8_t>;

inline input_column scalar_column(const void* value, std::size_t size,
                                  bool is_null = false) noexcept {
  return {.values = static_cast<const std::byte*>(value),
          .size = size,
          .rows = 1,
          .is_scalar = true,
          .all_null = is_null};
}

inline bool has_nulls(const input_column& in) noexcept {
  return in.validity != nullptr || in.all_null ||
         (in.map != nullptr && in.map->validity.bytes != nullptr);
}

/// A negative entry comes back huge.
TRUEMUL_NOINLINE inline word entry_at(const row_map& map, std::size_t at) noexcept {
  return load_fixed(map.stored,
                    map.entries + at * static_cast<std::size_t>(bytes_in(map.stored)))[0];
}

/// The place of a row's value, which may be out of range if it is an index.
inline word place_of(const input_column& in, std::size_t row) noexcept {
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
  return in.values + static_cast<std::size_t>(place_of(in, row)) * in.size;
}

/// Whether a row has an index that is not null and has no value.
inline bool has_index_out_of_range(const input_column& in, std::size_t row) noexcept {
  if (in.map == nullptr) return false;
  const bit_view<const std::uint8_t> bits = in.map->validity;
  return place_of(in, row) >= in.map->value_count &&
         (bits.bytes == nullptr || bit_at(bits.bytes, bits.offset + row));
}

inline bool has_index_out_of_range(const input_column& a, const input_column& b,
                                   std::size_t row) noexcept {
  return has_index_out_of_range(a, row) || has_index_out_of_range(b, row);
}

inline constexpr const char* index_out_of_range = "an index is out of range";

}  // namespace TRUEMUL_DETAIL
