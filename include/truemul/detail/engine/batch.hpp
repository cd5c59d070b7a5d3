// One batch of rows: its operands, and the words for its failure.
#pragma once

#include <truemul/detail/product/run.hpp>
#include <truemul/detail/engine/types.hpp>

namespace truemul {

/// A selection vector, or a dictionary's indices: row i has the operand's value number `values[i]`.
struct batch_indices {
  const void* values = nullptr;            ///< One packed integer for each row, or null for none.
  type_id type = type_id::int32;           ///< Any integer type of up to 64 bits.
  std::size_t value_count = 0;             ///< An index from here up, or below 0, is an error.
  const std::uint8_t* validity = nullptr;  ///< Of the indices. A null one is never followed.
  std::size_t bit_offset = 0;
};

/// One operand of a batch: packed values of the bound type, at any alignment. A string's values are
/// `std::string_view`s.
struct batch_operand {
  const void* values = nullptr;
  const std::uint8_t* validity = nullptr;  ///< An Arrow bitmap, or null if no value is null.
  std::size_t bit_offset = 0;              ///< Of the first value in `validity`.
  bool is_scalar = false;                  ///< The first row stands for every row.
  batch_indices indices{};
};

/// Room for a batch's products: `result_type().bytes` for each row.
struct batch_output {
  void* values = nullptr;
  std::uint8_t* validity = nullptr;  ///< Needed if nulls can arise.
  std::size_t bit_offset = 0;
};

}  // namespace truemul

namespace TRUEMUL_DETAIL {

/// A batch's operand as a column. A scalar is copied, so that it may even be a row of the output.
class held_operand {
 public:
  /// With `run_offset`, the indices are the ends of runs, and the first row is that far into them.
  TRUEMUL_INLINE held_operand(const batch_operand& in, data_type type, std::size_t rows,
                              bool is_scalar, const std::size_t* run_offset = nullptr) noexcept
      : column{static_cast<const std::byte*>(in.values), static_cast<std::size_t>(type.bytes), rows,
               in.validity, in.bit_offset} {
    if (in.indices.values != nullptr) [[unlikely]] {
      add_map(in.indices, run_offset);
    }
    if (type.id == type_id::null) {
      column = scalar_column(copy_, 0, /*is_null=*/true);
    } else if (in.values == nullptr && (column.map == nullptr || map_.value_count != 0)) {
      fault = {error_kind::bad_argument, "a column's values are a null pointer"};
    } else if ((is_scalar || in.is_scalar) && fault == error_kind::none) {
      keep_first_row();
    }
  }
  held_operand(const held_operand&) = delete;
  held_operand& operator=(const held_operand&) = delete;

  input_column column;
  error_info fault;

 private:
  TRUEMUL_NOINLINE void add_map(const batch_indices& indices,
                                const std::size_t* run_offset) noexcept {
    const data_type type = indices.type;
    if (!type.is_integer() || type.bytes > 8) {
      fault = {error_kind::bad_argument, "indices must be integers of up to 64 bits"};
      return;
    }
    map_ = {static_cast<const std::byte*>(indices.values),
            layout_of(type),
            run_offset != nullptr,
            {indices.validity, indices.bit_offset},
            indices.value_count,
            run_offset == nullptr ? 0 : *run_offset};
    column.map = &map_;
  }

  TRUEMUL_INLINE void keep_first_row() noexcept {
    std::size_t place = 0;
    bool is_null = false;
    if (column.map != nullptr) [[unlikely]] {
      if (has_index_out_of_range(column, 0)) {
        fault = {error_kind::bad_argument, index_out_of_range, 0, 0};
        return;
      }
      is_null =
          map_.validity.bytes != nullptr && !bit_at(map_.validity.bytes, map_.validity.offset);
      place = static_cast<std::size_t>(place_of(column, 0));
    }
    is_null =
        is_null || (column.validity != nullptr && !bit_at(column.validity, column.offset + place));
    if (!is_null) std::memcpy(copy_, column.values + place * column.size, column.size);
    column = scalar_column(copy_, column.size, is_null);
  }

  row_map map_;
  std::byte copy_[32];
};

/// Why an operand cannot be read, if it is a string and cannot.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD error_info text_error_in(const product_spec& spec, data_type type,
                                      const std::byte* at) noexcept {
  if (type.id != type_id::string) return {};
  const auto read_for = [at]<class Like>(Like) {
    return prepare<Like>(load<std::string_view>(at), rounding_mode::tie_to_even).error();
  };
  if (spec.result.is_floating())
    return spec.result.bytes == 4 ? read_for(float{}) : read_for(double{});
  if (spec.result.id == type_id::dynamic_decimal) return read_for(dynamic_decimal{});
  return spec.result.is_integer() ? read_for(std::int64_t{}) : read_for(day_time_interval{});
}

/// A kernel reports only the kind of a row's error. A string knows the cause and the position.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD error_info with_cause(const product_spec& spec, const input_column& a,
                                   const input_column& b, const error_info& error) noexcept {
  if (error != error_kind::bad_text) return error;
  const error_info first = text_error_in(spec, spec.a, row_of(a, error.row()));
  return at_row(
      first != error_kind::none ? first : text_error_in(spec, spec.b, row_of(b, error.row())),
      error.row());
}

/// The message for an error that no values caused.
TRUEMUL_COLD inline failure describe_layout_failure(const input_column& a, const input_column& b,
                                                    const error_info& error) {
  if (error.row() == no_row || (a.map == nullptr && b.map == nullptr))
    return fail(error, {error.cause()});
  const bool is_first = has_index_out_of_range(a, error.row());
  const input_column& in = is_first ? a : b;
  const word index = entry_at(*in.map, error.row());
  return fail(
      error,
      {"index ", has_sign(in.map->stored) ? show(static_cast<std::int64_t>(index)) : show(index),
       " of operand ", is_first ? "a" : "b", " is not among its ", shown(in.map->value_count),
       " values"});
}

/// The message for an error in two operands. It names `row`, which may be none.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD failure describe_failure(const product_spec& spec, const input_column& a,
                                      const input_column& b, const error_info& error,
                                      std::size_t row) {
  if (error.row() == no_row || has_index_out_of_range(a, b, error.row()))
    return describe_layout_failure(a, b, error);
  const std::byte* const x = row_of(a, error.row());
  const std::byte* const y = row_of(b, error.row());
  if (error == error_kind::bad_text) {
    const bool is_first = text_error_in(spec, spec.a, x) != error_kind::none;
    return text_failure(at_row(with_cause(spec, a, b, error), row),
                        load<std::string_view>(is_first ? x : y), spec.result);
  }
  return failure_about({show_stored(spec.a, x), " * ", show_stored(spec.b, y)}, error.kind(),
                       spec.result, row);
}

/// Runs a batch that has rows.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE column_result run_batch(const product_plan& plan, const held_operand& a,
                                       const held_operand& b, const batch_output& out,
                                       std::size_t rows) noexcept {
  const bool is_untyped = plan.spec.result.id == type_id::null;
  if (is_untyped && out.validity == nullptr) return rows;
  if (a.fault != error_kind::none) return {0, a.fault};
  if (b.fault != error_kind::none) return {0, b.fault};
  if (out.values == nullptr && !is_untyped) {
    return {0, {error_kind::bad_argument, "a column's values are a null pointer"}};
  }
  const output_column products{static_cast<std::byte*>(out.values),
                               static_cast<std::size_t>(plan.spec.result.bytes), rows, out.validity,
                               out.bit_offset};
  if (a.column.map != nullptr || b.column.map != nullptr) {
    return run_encoded(plan, a.column, b.column, products);
  }
  return run_columns(plan, a.column, b.column, products);
}

/// The same for any number of rows, with a message for its error.
TRUEMUL_ON_DEMAND
result<std::size_t, failure> run_described(const product_plan& plan, const held_operand& a,
                                           const held_operand& b, const batch_output& out,
                                           std::size_t rows) {
  const column_result nulls = rows == 0 ? 0 : run_batch(plan, a, b, out, rows);
  if (nulls) return *nulls;
  return {0, describe_failure(plan.spec, a.column, b.column, nulls.error(), nulls.error().row())};
}

}  // namespace TRUEMUL_DETAIL
