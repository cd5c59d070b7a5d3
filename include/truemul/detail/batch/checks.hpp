// What can be wrong with a call's columns, found before any row is written.
#pragma once

#include <truemul/detail/batch/column.hpp>

namespace TRUEMUL_DETAIL {

/// Whether two stretches of bytes or bits meet.
constexpr bool overlap(word a, word a_size, word b, word b_size) noexcept {
  return a - b < b_size || b - a < a_size;
}

/// Whether two ranges of bytes overlap without being the very same range.
constexpr bool overlap_partly(word a, word a_size, word b, word b_size) noexcept {
  return overlap(a, a_size, b, b_size) && (a != b || a_size != b_size);
}

inline word address_of(const void* pointer) noexcept {
  return reinterpret_cast<std::uintptr_t>(pointer);
}

/// Any row of an encoded column may read any value, so none may be written.
TRUEMUL_COLD inline bool overlaps_encoded(const input_column& in,
                                          const output_column& out) noexcept {
  const row_map& map = *in.map;
  const word values = address_of(out.values);
  const word bits = 8 * address_of(out.validity) + out.offset;
  const word entry_count = map.are_run_ends ? map.value_count : in.rows;
  return overlap(address_of(in.values), map.value_count * in.size, values, out.rows * out.size) ||
         overlap_partly(address_of(map.entries), entry_count * to_word(bytes_in(map.stored)),
                        values, out.rows * out.size) ||
         (in.validity != nullptr &&
          overlap(8 * address_of(in.validity) + in.offset, map.value_count, bits, out.rows)) ||
         (map.validity.bytes != nullptr &&
          overlap_partly(8 * address_of(map.validity.bytes) + map.validity.offset, in.rows, bits,
                         out.rows));
}

/// What is wrong with an input beside the output, or null.
TRUEMUL_INLINE const char* fault_of(const input_column& in, const output_column& out) noexcept {
  if (!in.is_scalar && in.rows != out.rows) return "the columns have unequal lengths";
  if (out.rows == 0) return nullptr;
  if (has_nulls(in) && out.validity == nullptr)
    return "nulls can arise, but the output has no bitmap";
  if (in.map != nullptr) {
    return overlaps_encoded(in, out) ? "the output overlaps an input that has indices" : nullptr;
  }
  if (!in.is_scalar && overlap_partly(address_of(in.values), in.rows * in.size,
                                      address_of(out.values), out.rows * out.size)) {
    return "the output partly overlaps an input";
  }
  if (in.validity != nullptr &&
      overlap_partly(8 * address_of(in.validity) + in.offset, in.rows,
                     8 * address_of(out.validity) + out.offset, out.rows)) {
    return "the output's bitmap partly overlaps an input's";
  }
  return nullptr;
}

/// What is wrong with a call's columns, or null.
template <std::size_t Count>
TRUEMUL_INLINE const char* fault_of(column_list<Count> columns, const result_spec& result,
                                    const output_column& out) noexcept {
  TRUEMUL_UNROLL
  for (const input_column& in : columns) {
    if (const char* const fault = fault_of(in, out)) return fault;
  }
  const bool lacks_bitmap =
      result.on_overflow == reaction::null && out.validity == nullptr && out.rows != 0;
  return lacks_bitmap ? "overflow makes nulls, but the output has no bitmap" : nullptr;
}

/// The message for a `fault_of`, with each operand's length, and `between` them.
TRUEMUL_COLD inline failure describe_column_fault(const error_info& error,
                                                  column_list<std::dynamic_extent> columns,
                                                  const output_column& out, const char* between) {
  std::string sizes;
  for (const input_column& in : columns) {
    sizes.append(sizes.empty() ? "" : between)
        .append(in.is_scalar ? "a scalar" : join({shown(in.rows), " rows"}));
  }
  return fail(error, {error.cause(), ": ", sizes, " into ", shown(out.rows), " rows"});
}

}  // namespace TRUEMUL_DETAIL
