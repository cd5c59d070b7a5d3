// What a kernel for products works on, and the loop of every scalar one.
#pragma once

#include <truemul/detail/base/bitmap.hpp>
#include <truemul/detail/batch/plan.hpp>
#include <truemul/detail/product/spec.hpp>

namespace truemul::detail {

struct product_block : factor_rows {
  std::byte* out;
  std::size_t out_stride;
  std::uint8_t* valid;  // a bit for each row, and one more word; null if no row can be null
  const product_spec* spec;
  /// Room for the bundle that a vector kernel stops at. While that is being completed, `held_row`
  /// is its first row, and the scalar kernel writes there too.
  std::byte* held_back;
  mutable std::size_t held_row = no_row;

  [[nodiscard]] TRUEMUL_TAGGED bool has_hidden_rows() const noexcept { return valid != nullptr; }
  [[nodiscard]] TRUEMUL_TAGGED std::byte* result_at(std::size_t row) const noexcept {
    return held_row == no_row ? out + row * out_stride : held_back + (row - held_row) * out_stride;
  }
  /// Copies the bundle that was held back to the output, up to row `end`.
  TRUEMUL_TAGGED void release(std::size_t end) const noexcept {
    std::memcpy(out + held_row * out_stride, held_back, (end - held_row) * out_stride);
    held_row = no_row;
  }
};

struct product_plan {
  product_spec spec;
  plan<product_block> kernels;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

inline bool is_valid(const product_block& rows, std::size_t row) noexcept {
  return rows.valid == nullptr || bit_at(rows.valid, row);
}

/// Whether a row's error stops the column. Under a null it does not, nor if it makes a null, and
/// then the row is zero.
TRUEMUL_NOINLINE inline bool stops_at(const product_block& rows, std::size_t row, error_kind error,
                                      std::byte* to) noexcept {
  if (is_valid(rows, row)) {
    if (!makes_null(rows.spec->result, error)) return true;
    clear_bit(rows.valid, row);
  }
  if (rows.spec->result.type.id == type_id::dynamic_decimal) {
    store(to, dynamic_decimal{});
  } else {
    std::memset(to, 0, rows.out_stride);
  }
  return false;
}

/// `Row` multiplies the bytes of two operands, and writes the product unless it returns an error.
/// Where any bytes are a value and any product fits or fails, null rows are multiplied like the
/// others, which spares a branch.
template <class Row>
TRUEMUL_INLINE error_kind one_row(const Row& multiply_row, const product_block& rows,
                                  std::size_t row, const std::byte* a, const std::byte* b,
                                  std::byte* to) noexcept {
  const error_kind error = Row::needs_valid_operands && !is_valid(rows, row)
                               ? error_kind::bad_argument
                               : multiply_row(a, b, to);
  if (error != error_kind::none) [[unlikely]] {
    if (stops_at(rows, row, error, to)) return error;
  }
  return error_kind::none;
}

template <class Row>
scalar_result scalar_rows(const product_block& rows, std::size_t first, std::size_t last) noexcept {
  std::byte* to = rows.result_at(first);
  const Row multiply_row(*rows.spec);
  const std::size_t a_stride = rows.a.stride;
  const std::size_t b_stride = rows.b.stride;
  const std::size_t out_stride = multiply_row.result_bytes;
  const std::byte* a = rows.a.at(first);
  const std::byte* b = rows.b.at(first);
  // A builtin product is over in a cycle, so the loop around it would be most of the time.
  constexpr std::size_t at_once = Row::is_builtin ? 4 : 1;
  const std::size_t end = last - (last - first) % at_once;
  for (std::size_t row = first; row != end; row += at_once) {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < at_once; ++i, a += a_stride, b += b_stride, to += out_stride) {
      const error_kind error = one_row(multiply_row, rows, row + i, a, b, to);
      if (error != error_kind::none) return {row + i, error};
    }
  }
  if constexpr (at_once > 1) {
    for (std::size_t row = end; row != last;
         ++row, a += a_stride, b += b_stride, to += out_stride) {
      const error_kind error = one_row(multiply_row, rows, row, a, b, to);
      if (error != error_kind::none) return {row, error};
    }
  }
  return {last};
}

}  // namespace TRUEMUL_DETAIL
