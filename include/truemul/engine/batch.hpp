// Running a bound multiplication on one batch of rows, and explaining its failure.
#pragma once

#include <truemul/engine/rows.hpp>

namespace truemul {

/// One operand of a batch: packed values of the bound type, at any alignment. A string's values are
/// `std::string_view`s. A SQL decimal's are trusted to be within its precision.
struct batch_operand {
  const void* values = nullptr;
  const std::uint8_t* validity = nullptr;  ///< An Arrow bitmap, or null if no row is null.
  std::size_t bit_offset = 0;              ///< Of the first row in `validity`.
  bool is_scalar = false;                  ///< The first row stands for every row.
};

/// Room for a batch's products: `result_type().bytes` for each row.
struct batch_output {
  void* values = nullptr;
  std::uint8_t* validity = nullptr;  ///< Needed if nulls can arise.
  std::size_t bit_offset = 0;
};

}  // namespace truemul

namespace truemul::detail::inline TRUEMUL_TARGET {

/// The cause and position behind a row's `bad_text`, and the string that has them.
struct text_fault {
  error_info error;
  const std::byte* operand;
};

TRUEMUL_COLD inline text_fault find_text_fault(const binding& bound, const std::byte* a,
                                               const std::byte* b, std::size_t row) noexcept {
  const error_info first = bound.text_error(bound, bound.a, a);
  if (first != error_kind::none) return {at_row(first, row), a};
  return {at_row(bound.text_error(bound, bound.b, b), row), b};
}

[[noreturn]] TRUEMUL_COLD inline void raise_bound(const binding& bound, const std::byte* a,
                                                  const std::byte* b, error_kind error,
                                                  std::size_t row) {
  if (error == error_kind::bad_text) {
    const text_fault fault = find_text_fault(bound, a, b, row);
    raise_text_error(fault.error, load<std::string_view>(fault.operand), bound.result);
  }
  raise_about({show_stored(bound.a, a), " * ", show_stored(bound.b, b)}, error, bound.result, row);
}

/// An operand as a column. A scalar is copied, so that it may even be a row of the output.
class held_operand {
 public:
  held_operand(const batch_operand& in, data_type type, std::size_t rows,
               std::size_t skip) noexcept {
    const auto size = static_cast<std::size_t>(type.bytes);
    if (type.id == type_id::null) {
      column_ = scalar_column(copy_, true);
    } else if (in.is_scalar && in.values != nullptr) {
      std::memcpy(copy_, in.values, size);
      column_ = scalar_column(
          copy_, in.validity != nullptr && read_few_bits(in.validity, in.bit_offset, 1) == 0);
    } else {
      column_ = {static_cast<const std::byte*>(in.values), size, rows, in.validity, in.bit_offset};
    }
    column_.skip = skip;
  }

  [[nodiscard]] const input_column& column() const noexcept { return column_; }

 private:
  std::byte copy_[32];
  input_column column_;
};

/// Completes a batch's error with a string's cause and position, or raises it.
template <bool Raise>
TRUEMUL_COLD error_info explain_failure(const binding& bound, const input_column& a,
                                        const input_column& b, error_info error) noexcept(!Raise) {
  const std::size_t row = error.row();
  if constexpr (Raise) {
    if (row == no_row) raise_error(error);
    raise_bound(bound, row_of(a, row), row_of(b, row), error.kind(), row);
  }
  if (error != error_kind::bad_text) return error;
  return find_text_fault(bound, row_of(a, row), row_of(b, row), row).error;
}

TRUEMUL_INLINE output_column output_of(const binding& bound, void* values,
                                       std::size_t rows) noexcept {
  return {static_cast<std::byte*>(values), static_cast<std::size_t>(bound.result.bytes), rows};
}

template <bool Raise>
TRUEMUL_NOINLINE column_result run_any_batch(const binding& bound, const batch_operand& a,
                                             const batch_operand& b, const batch_output& out,
                                             std::size_t rows) noexcept(!Raise) {
  if (rows == 0) return 0;
  const held_operand x(a, bound.a, rows, bound.narrowed_at[0]);
  const held_operand y(b, bound.b, rows, bound.narrowed_at[1]);
  output_column products = output_of(bound, out.values, rows);
  products.validity = out.validity;
  products.offset = out.bit_offset;
  const bool untyped = bound.result.id == type_id::null;
  if (untyped && out.validity == nullptr) return rows;
  const column_result nulls =
      x.column().values == nullptr || y.column().values == nullptr ||
              (out.values == nullptr && !untyped)
          ? column_result{0, {error_kind::bad_argument, "a column's values are a null pointer"}}
          : run_columns(bound.plan, (bound.swapped ? y : x).column(),
                        (bound.swapped ? x : y).column(), products, &bound);
  if (nulls) return *nulls;
  return {0, explain_failure<Raise>(bound, x.column(), y.column(), nulls.error())};
}

/// Runs a batch. With `Raise` it throws its error, and otherwise returns it.
template <bool Raise>
TRUEMUL_INLINE column_result run_batch(const binding& bound, const batch_operand& a,
                                       const batch_operand& b, const batch_output& out,
                                       std::size_t rows) noexcept(!Raise) {
  // Two plain columns take less than a hundred nanoseconds, so they skip the general set-up.
  const auto is_plain = [](const batch_operand& in) {
    return in.values != nullptr && in.validity == nullptr && !in.is_scalar;
  };
  const bool as_given = bound.plan.scalar != nullptr && !bound.swapped &&
                        (bound.narrowed_at[0] | bound.narrowed_at[1]) == 0;
  if (!as_given || !is_plain(a) || !is_plain(b) || out.values == nullptr ||
      out.validity != nullptr) {
    return run_any_batch<Raise>(bound, a, b, out, rows);
  }
  const auto column = [rows](const batch_operand& in, data_type type) {
    return input_column{static_cast<const std::byte*>(in.values),
                        static_cast<std::size_t>(type.bytes), rows};
  };
  const column_result nulls = run_columns(bound.plan, column(a, bound.a), column(b, bound.b),
                                          output_of(bound, out.values, rows), &bound);
  if (nulls) return 0;
  return {0, explain_failure<Raise>(bound, column(a, bound.a), column(b, bound.b), nulls.error())};
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
