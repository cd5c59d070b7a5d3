// What a kernel for products works on, and the loop of every scalar one.
#pragma once

#include <truemul/detail/base/bitmap.hpp>
#include <truemul/detail/batch/output.hpp>
#include <truemul/detail/product/spec.hpp>

namespace truemul::detail {

struct product_block : factor_rows, output_rows {
  const product_spec* spec;
};

struct product_plan {
  product_spec spec;
  plan<product_block> kernels;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

TRUEMUL_INLINE const result_spec& result_of(const product_plan& job) noexcept {
  return job.spec.result;
}

TRUEMUL_INLINE product_block block_of(const product_plan& job, const operand_rows* operands,
                                      const output_rows& out) noexcept {
  return {{operands[0], operands[1]}, out, &job.spec};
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
