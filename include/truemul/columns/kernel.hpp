// What the column loop asks of a kernel, and the scalar kernel that every product has.
#pragma once

#include <truemul/columns/bitmap.hpp>
#include <truemul/vocabulary/outcome.hpp>

namespace truemul::detail {

/// A stretch of rows, with their types erased.
struct block {
  const std::byte* a;
  const std::byte* b;
  std::byte* out;
  std::size_t a_step;  // bytes from one row to the next; 0 for a scalar
  std::size_t b_step;
  std::uint8_t* valid;  // a bit for each row, padded to whole words; null if no row can be null
  bool overflow_is_null;
  const void* context;  // what a kernel learns only at run time
};

/// Where a kernel stopped: after its last row, or at a row that failed and is not yet written.
struct stop {
  std::size_t row;
  error_kind error = error_kind::none;
};

/// Multiplies the rows from `first` up to `last`.
using scalar_kernel = stop (*)(const block&, std::size_t first, std::size_t last) noexcept;

struct vector_kernel {
  /// Multiplies whole groups from `first`, a multiple of `group`. Returns the first row not done:
  /// the tail, or a group with a row that needs the scalar kernel.
  std::size_t (*run)(const block&, std::size_t first, std::size_t last) noexcept = nullptr;
  std::size_t group = 0;  // a power of two, up to 64
};

/// Converts `count` packed values without loss.
using widener = void (*)(const std::byte* from, std::size_t count, std::byte* to) noexcept;

struct column_plan {
  scalar_kernel scalar = nullptr;
  vector_kernel vector;
  bool overflow_is_null = false;
};

}  // namespace truemul::detail

namespace truemul::detail::inline TRUEMUL_TARGET {

// The jobs that have vector code. Every operand converts to the result type without loss.
template <class Result, class A, class B, reaction OnOverflow>
struct integer_lanes {};
template <class Result, class A, class B, rounding_mode Mode, bool Hardware>
struct float_lanes {};
template <class A, class B>
struct decimal_lanes {};

template <class To, class From>
TRUEMUL_NOINLINE void widen_values(const std::byte* from, std::size_t count,
                                   std::byte* to) noexcept {
  for (std::size_t i = 0; i < count; ++i) {
    store(to + i * sizeof(To), static_cast<To>(load<From>(from + i * sizeof(From))));
  }
}

inline bool is_valid(const block& rows, std::size_t row) noexcept {
  return rows.valid == nullptr || ((rows.valid[row / 8] >> (row % 8)) & 1) != 0;
}

/// Whether a row's error stops the column. Under a null it does not, nor if it makes a null.
TRUEMUL_NOINLINE inline bool stops_at(const block& rows, std::size_t row,
                                      error_kind error) noexcept {
  if (!is_valid(rows, row)) return false;
  if (!rows.overflow_is_null || error != error_kind::overflow) return true;
  rows.valid[row / 8] ^= static_cast<std::uint8_t>(1U << (row % 8));
  return false;
}

/// `Row` turns the bytes of two operands into an `outcome`. Null rows are multiplied like any
/// other, which spares a branch, unless `Row::needs_valid_operands`.
template <class Row>
TRUEMUL_INLINE error_kind one_row(const Row& multiply_row, const block& rows, std::size_t row,
                                  const std::byte* a, const std::byte* b, std::byte* out) noexcept {
  using answer_type = decltype(multiply_row(a, b));
  const answer_type answer =
      Row::needs_valid_operands && !is_valid(rows, row) ? answer_type{} : multiply_row(a, b);
  if (answer.error != error_kind::none) [[unlikely]] {
    if (stops_at(rows, row, answer.error)) return answer.error;
  }
  store(out + row * sizeof(answer.value), answer.value);
  return error_kind::none;
}

template <class Row>
stop scalar_rows(const block& rows, std::size_t first, std::size_t last) noexcept {
  const Row multiply_row(rows.context);
  const std::size_t a_step = rows.a_step;
  const std::size_t b_step = rows.b_step;
  const std::byte* a = rows.a + first * a_step;
  const std::byte* b = rows.b + first * b_step;
  std::byte* const out = rows.out;
  // A builtin product is over in a cycle, so the loop around it would be most of the time.
  constexpr std::size_t at_once = Row::is_builtin ? 4 : 1;
  const std::size_t end = last - (last - first) % at_once;
  for (std::size_t row = first; row != end; row += at_once) {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < at_once; ++i, a += a_step, b += b_step) {
      const error_kind error = one_row(multiply_row, rows, row + i, a, b, out);
      if (error != error_kind::none) return {row + i, error};
    }
  }
  if constexpr (at_once > 1) {
    for (std::size_t row = end; row != last; ++row, a += a_step, b += b_step) {
      const error_kind error = one_row(multiply_row, rows, row, a, b, out);
      if (error != error_kind::none) return {row, error};
    }
  }
  return {last};
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
