// What the column loop asks of a kernel, and the loop of every scalar one.
#pragma once

#include <truemul/columns/bitmap.hpp>
#include <truemul/columns/route.hpp>
#include <truemul/sum/state.hpp>

namespace truemul::detail {

/// A stretch of rows, with their types erased.
struct block {
  const std::byte* a;
  const std::byte* b;
  std::byte* out;
  std::size_t a_step;  // bytes from one row to the next; 0 for a scalar, which is a group of copies
  std::size_t b_step;
  std::size_t out_step;
  std::uint8_t* valid;  // a bit for each row, and a spare word; null if no row can be null
  const job* task;
};

/// Where a scalar kernel stopped: after its last row, or at a row that failed and is not written.
struct stop {
  std::size_t row;
  error_kind error = error_kind::none;
};

/// Multiplies the rows from `first` up to `last`, and writes them from `to` on.
using scalar_kernel = stop (*)(const block&, std::size_t first, std::size_t last,
                               std::byte* to) noexcept;

/// Where a vector kernel stopped: at the tail, or at a group with a bit in `unsettled` for each row
/// that it could not do.
struct pause {
  std::size_t row;
  std::uint64_t unsettled = 0;
};

/// What a step needs of the floating-point unit.
enum class float_use : std::uint8_t {
  none,              // or nothing that any environment could change, and that raises nothing
  as_multiply_does,  // it raises what `multiply` does, but also for what lies under a null
  no_traps,          // it may raise anything
  estimates,         // rounding to nearest and no traps, but tiny values may be flushed
  defaults,
};

struct vector_kernel {
  /// Multiplies whole groups from `first` on. A group that it stops at goes to `spare` instead.
  pause (*run)(const block&, std::size_t first, std::size_t last,
               std::byte* spare) noexcept = nullptr;
  std::uint8_t group = 0;  // a power of two, up to 64
  std::uint8_t price = 0;  // of mending one row, in rows that a wider kernel would do in that time
  float_use needs = float_use::none;
};

/// The most bytes that a group of operands or results takes.
inline constexpr std::size_t group_bytes = 512;

struct column_plan {
  job task;
  scalar_kernel scalar = nullptr;
  vector_kernel vectors[most_steps + 1]{};  // up to the first that is null
};

}  // namespace truemul::detail

namespace truemul::detail::inline TRUEMUL_TARGET {

/// What a block's `out` points to when its products are summed. Such a block always has validity,
/// and its job's `drop` is the scale that the operands' types give a product.
struct sum_target {
  sum_view sum;
  bool has_nulls;

  /// Adds a subtotal in two's complement.
  template <std::size_t N>
  void add(const wide<N>& total, int scale) const noexcept {
    sum.add(exact<N>{negate_if(total, top_bit(total)), scale, top_bit(total)});
  }
};

inline sum_target& target_of(const block& rows) noexcept {
  return *reinterpret_cast<sum_target*>(rows.out);
}

inline bool is_valid(const block& rows, std::size_t row) noexcept {
  return rows.valid == nullptr || ((rows.valid[row / 8] >> (row % 8)) & 1) != 0;
}

/// Whether a row's error stops the column. Under a null it does not, nor if it makes a null, and
/// then the row is zero.
TRUEMUL_NOINLINE inline bool stops_at(const block& rows, std::size_t row, error_kind error,
                                      std::byte* to) noexcept {
  if (is_valid(rows, row)) {
    if (rows.task->on_overflow != reaction::null || error != error_kind::overflow) return true;
    rows.valid[row / 8] ^= static_cast<std::uint8_t>(1U << (row % 8));
  }
  if (rows.task->result.id == type_id::dynamic_decimal) {
    store(to, dynamic_decimal{});
  } else {
    std::memset(to, 0, rows.out_step);
  }
  return false;
}

/// `Row` multiplies the bytes of two operands, and writes the product unless it returns an error.
/// Where any bytes are a value and any product fits or fails, null rows are multiplied like the
/// others, which spares a branch.
template <class Row>
TRUEMUL_INLINE error_kind one_row(const Row& multiply_row, const block& rows, std::size_t row,
                                  const std::byte* a, const std::byte* b, std::byte* to) noexcept {
  const error_kind error = Row::needs_valid_operands && !is_valid(rows, row)
                               ? error_kind::bad_argument
                               : multiply_row(a, b, to);
  if (error != error_kind::none) [[unlikely]] {
    if (stops_at(rows, row, error, to)) return error;
  }
  return error_kind::none;
}

template <class Row>
stop scalar_rows(const block& rows, std::size_t first, std::size_t last, std::byte* to) noexcept {
  const Row multiply_row(*rows.task);
  const std::size_t a_step = rows.a_step;
  const std::size_t b_step = rows.b_step;
  const std::size_t out_step = multiply_row.result_bytes;
  const std::byte* a = rows.a + first * a_step;
  const std::byte* b = rows.b + first * b_step;
  // A builtin product is over in a cycle, so the loop around it would be most of the time.
  constexpr std::size_t at_once = Row::is_builtin ? 4 : 1;
  const std::size_t end = last - (last - first) % at_once;
  for (std::size_t row = first; row != end; row += at_once) {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < at_once; ++i, a += a_step, b += b_step, to += out_step) {
      const error_kind error = one_row(multiply_row, rows, row + i, a, b, to);
      if (error != error_kind::none) return {row + i, error};
    }
  }
  if constexpr (at_once > 1) {
    for (std::size_t row = end; row != last; ++row, a += a_step, b += b_step, to += out_step) {
      const error_kind error = one_row(multiply_row, rows, row, a, b, to);
      if (error != error_kind::none) return {row, error};
    }
  }
  return {last};
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
