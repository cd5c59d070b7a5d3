// The one column loop: argument checks, nulls, tails, and the hand-over between the two kernels.
#pragma once

#include <truemul/columns/backend.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// A column with its type erased. `Byte` is const for an input.
template <class Byte, class Bitmap>
struct erased_column {
  Byte* values = nullptr;
  std::size_t step = 0;  // bytes from one row to the next; 0 for a scalar
  std::size_t rows = 0;
  Bitmap* validity = nullptr;
  std::size_t offset = 0;  // of the first row's bit
  bool is_scalar = false;
  bool all_null = false;
  std::size_t skip = 0;  // bytes at the start of each value that the kernels do not read
};

using input_column = erased_column<const std::byte, const std::uint8_t>;
using output_column = erased_column<std::byte, std::uint8_t>;

inline input_column scalar_column(const void* value, bool is_null) noexcept {
  return {static_cast<const std::byte*>(value), 0, 1, nullptr, 0, true, is_null};
}

inline const std::byte* row_of(const input_column& column, std::size_t row) noexcept {
  return column.values + row * column.step;
}

/// The null count, or the first error.
using column_result = result<std::size_t, error_info>;

/// Whether two stretches of bytes or bits meet, other than by being the same.
constexpr bool overlap_partly(word a, word a_size, word b, word b_size) noexcept {
  return (a - b < b_size || b - a < a_size) && (a != b || a_size != b_size);
}

inline word address_of(const void* pointer) noexcept {
  return reinterpret_cast<std::uintptr_t>(pointer);
}

/// What is wrong with an input beside the output, or null.
TRUEMUL_INLINE const char* fault_of(const input_column& in, const output_column& out) noexcept {
  if (!in.is_scalar && in.rows != out.rows) return "the columns have unequal lengths";
  if (out.rows == 0) return nullptr;
  if (!in.is_scalar && overlap_partly(address_of(in.values), in.rows * in.step,
                                      address_of(out.values), out.rows * out.step)) {
    return "the output partly overlaps an input";
  }
  if (in.validity == nullptr && !in.all_null) return nullptr;
  if (out.validity == nullptr) return "nulls can arise, but the output has no bitmap";
  if (in.validity != nullptr &&
      overlap_partly(8 * address_of(in.validity) + in.offset, in.rows,
                     8 * address_of(out.validity) + out.offset, out.rows)) {
    return "the output's bitmap partly overlaps an input's";
  }
  return nullptr;
}

/// Vectors as far as they go, then a detour through the scalar kernel. The detour grows while the
/// vectors keep stopping at once, so that hard data runs at the scalar kernel's speed.
TRUEMUL_INLINE stop run_block(const column_plan& plan, const block& rows,
                              std::size_t count) noexcept {
  if (plan.vector.run == nullptr) return plan.scalar(rows, 0, count);
  constexpr std::size_t longest_detour = 4096;
  const std::size_t group = plan.vector.group;
  std::size_t detour = group;
  stop reached{0};
  while (reached.row != count && reached.error == error_kind::none) {
    const std::size_t row = plan.vector.run(rows, reached.row, count);
    if (row == count) return {count};
    detour = row - reached.row >= 2 * group ? group : smaller(4 * detour, longest_detour);
    reached = plan.scalar(rows, row, row + smaller(detour, count - row));
  }
  return reached;
}

/// Each block's validity is gathered on the stack, where kernels find it aligned, and goes to the
/// output only for the rows that were done.
TRUEMUL_INLINE column_result run_with_nulls(const column_plan& plan, const void* context,
                                            const input_column& a, const input_column& b,
                                            const output_column& out) noexcept {
  constexpr std::size_t block_rows = 4096;
  const bitmap_kernels bitmaps = chosen_bitmap_kernels();
  alignas(64) std::uint8_t valid[block_rows / 8];
  std::size_t present = 0;
  for (std::size_t first = 0; first < out.rows; first += block_rows) {
    const std::size_t count = smaller(block_rows, out.rows - first);
    stop reached{count};
    if (a.all_null || b.all_null) {
      std::memset(valid, 0, sizeof valid);
    } else {
      bitmaps.gather(valid, {a.validity, a.offset + first}, {b.validity, b.offset + first}, count);
      reached = run_block(
          plan,
          {row_of(a, first) + a.skip, row_of(b, first) + b.skip, out.values + first * out.step,
           a.step, b.step, valid, plan.overflow_is_null, context},
          count);
    }
    present += bitmaps.publish({out.validity, out.offset + first}, valid, reached.row);
    if (reached.error != error_kind::none) return {0, info_of(reached.error, first + reached.row)};
  }
  return out.rows - present;
}

TRUEMUL_INLINE column_result run_columns(const column_plan& plan, const input_column& a,
                                         const input_column& b, const output_column& out,
                                         const void* context = nullptr) noexcept {
  const char* fault = fault_of(a, out);
  if (fault == nullptr) fault = fault_of(b, out);
  if (fault != nullptr) return {0, {error_kind::bad_argument, fault}};
  if (out.rows == 0) return 0;
  if (out.validity != nullptr) return run_with_nulls(plan, context, a, b, out);
  if (plan.overflow_is_null) {
    return {0, {error_kind::bad_argument, "overflow makes nulls, but the output has no bitmap"}};
  }
  const stop reached = run_block(
      plan,
      {a.values + a.skip, b.values + b.skip, out.values, a.step, b.step, nullptr, false, context},
      out.rows);
  if (reached.error != error_kind::none) return {0, info_of(reached.error, reached.row)};
  return 0;
}

[[noreturn]] TRUEMUL_COLD inline void raise_column_fault(const error_info& error,
                                                         const input_column& a,
                                                         const input_column& b,
                                                         const output_column& out) {
  const auto size = [](const input_column& in) {
    return in.is_scalar ? std::string("a scalar") : std::to_string(in.rows) + " rows";
  };
  raise_error(error, {error.cause(), ": ", size(a), " * ", size(b), " into ",
                      std::to_string(out.rows), " rows"});
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
