// Running a bound multiplication on one batch of rows, and explaining its failure.
#pragma once

#include <truemul/dynamic_value.hpp>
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

/// Why an operand cannot be read, if it is a string and cannot.
TRUEMUL_COLD inline error_info text_error_in(const binding& bound, data_type type,
                                             const void* at) noexcept {
  if (type.id != type_id::string) return {};
  // Any integer reads text as int64 does, and any fixed-point type as an interval would.
  return visit_type<float, double, dynamic_decimal, std::int64_t, day_time_interval>(
      bound.result.is_integer() ? type_id::int64 : bound.result.id, [at]<class Like>(Like) {
        return prepare<Like>(load<std::string_view>(at), rounding_mode::tie_to_even).error();
      });
}

[[noreturn]] TRUEMUL_COLD inline void raise_bound(const binding& bound, const dynamic_value& a,
                                                  const dynamic_value& b, error_kind error,
                                                  std::size_t row) {
  const auto checked_text = [&bound, row](const dynamic_value& operand) {
    if (operand.type().id != type_id::string) return to_string(operand);
    const auto text = operand.get<std::string_view>();
    const error_info fault = text_error_in(bound, operand.type(), &text);
    if (fault != error_kind::none) raise_text_error(at_row(fault, row), text, bound.result);
    return quote(text);
  };
  raise_about({checked_text(a), " * ", checked_text(b)}, error, bound.result, row);
}

class batch {
 public:
  TRUEMUL_INLINE batch(const binding& bound, const batch_operand& a, const batch_operand& b,
                       std::size_t rows) noexcept
      : bound_(bound), rows_(rows), a_(hold(a, bound.a, 0)), b_(hold(b, bound.b, 1)) {}

  [[nodiscard]] TRUEMUL_INLINE column_result run(const batch_output& out) const noexcept {
    if (rows_ == 0) return 0;
    const auto size = static_cast<std::size_t>(bound_.result.bytes);
    if (a_.values == nullptr || b_.values == nullptr || (out.values == nullptr && size != 0)) {
      return {0, {error_kind::bad_argument, "a column's values are a null pointer"}};
    }
    if (bound_.result.id == type_id::null && out.validity == nullptr) return rows_;
    const column_result nulls = run_columns(
        bound_.plan, bound_.swapped ? b_ : a_, bound_.swapped ? a_ : b_,
        {static_cast<std::byte*>(out.values), size, rows_, out.validity, out.bit_offset}, &bound_);
    if (nulls.error() != error_kind::bad_text) return nulls;
    const std::size_t row = nulls.error().row();
    error_info fault = text_error_in(bound_, bound_.a, row_of(a_, row));
    if (fault == error_kind::none) fault = text_error_in(bound_, bound_.b, row_of(b_, row));
    return {0, at_row(fault, row)};
  }

  [[noreturn]] TRUEMUL_COLD void raise(const error_info& error) const {
    const std::size_t row = error.row();
    if (row == no_row) raise_error(error);
    raise_bound(bound_, dynamic_value::from_bytes(bound_.a, row_of(a_, row)),
                dynamic_value::from_bytes(bound_.b, row_of(b_, row)), error.kind(), row);
  }

 private:
  /// A scalar is copied, so that it may even be a row of the output.
  TRUEMUL_INLINE input_column hold(const batch_operand& in, data_type type,
                                   std::size_t side) noexcept {
    const auto size = static_cast<std::size_t>(type.bytes);
    input_column column{static_cast<const std::byte*>(in.values), size, rows_, in.validity,
                        in.bit_offset};
    if (type.id == type_id::null) {
      column = scalar_column(scalars_[side], true);
    } else if (in.is_scalar && rows_ != 0 && in.values != nullptr) {
      std::memcpy(scalars_[side], in.values, size);
      column = scalar_column(scalars_[side], in.validity != nullptr &&
                                                 read_few_bits(in.validity, in.bit_offset, 1) == 0);
    }
    column.skip = bound_.narrowed_at[side];
    return column;
  }

  const binding& bound_;
  std::size_t rows_;
  std::byte scalars_[2][32];
  input_column a_;
  input_column b_;
};

}  // namespace truemul::detail::inline TRUEMUL_TARGET
