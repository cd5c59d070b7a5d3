// One batch of rows, with any number of operands, as an engine hands it over.
#pragma once

#include <truemul/detail/batch/decode.hpp>
#include <truemul/detail/engine/options.hpp>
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

/// A batch's operands for a formula, one for each of its fields: any contiguous range of them, or a
/// list in braces. It borrows them, and so is only for passing to a call.
struct batch_operands : std::span<const batch_operand> {
  using std::span<const batch_operand>::span;

  TRUEMUL_TAGGED batch_operands(std::initializer_list<batch_operand> list) noexcept
      : std::span<const batch_operand>(list.begin(), list.size()) {}

  TRUEMUL_TAGGED batch_operands(std::span<const batch_operand> all) noexcept
      : std::span<const batch_operand>(all) {}
};

/// A group's number for each row.
struct batch_groups {
  const void* numbers = nullptr;  ///< Packed, at any alignment.
  type_id type = type_id::int32;  ///< Any integer type of up to 64 bits.
};

/// Room for a batch's products: `result_type().bytes` for each row.
struct batch_output {
  void* values = nullptr;
  std::uint8_t* validity = nullptr;  ///< Needed if nulls can arise.
  std::size_t bit_offset = 0;
};

}  // namespace truemul

namespace truemul::detail {

/// What binding knows of an operand.
struct bound_operand {
  const char* name = "";
  data_type type{};
  bool is_scalar = false;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

template <std::size_t Count>
using operand_list = std::span<const bound_operand, Count>;

inline constexpr error_info null_values{error_kind::bad_argument,
                                        "a column's values are a null pointer"};

TRUEMUL_COLD inline failure not_as_bound(data_type given, const bound_operand& bound) {
  return bad_argument({"operand ", bound.name, ", ", shown(given), ", is not what was bound, ",
                       shown(bound.type), ", or not in the same storage width"});
}

/// A batch's operands as columns, with the room that decoding them needs. A scalar is copied, so
/// that it may even be a row of the output.
template <std::size_t Count>
class held_batch {
 public:
  /// The caller must then call `hold` once for each operand in `bound`, in order.
  TRUEMUL_INLINE held_batch(operand_list<Count> bound, std::size_t count) noexcept
      : rows(count), bound_(bound) {}
  template <std::same_as<batch_operand>... Operands>
  TRUEMUL_INLINE held_batch(operand_list<Count> bound, std::size_t count,
                            const Operands&... given) noexcept
      : held_batch(bound, count) {
    (hold(given), ...);
  }
  held_batch(const held_batch&) = delete;
  held_batch& operator=(const held_batch&) = delete;

  /// With `run_offset`, the indices are the ends of runs, and the first row is that far into them.
  TRUEMUL_INLINE void hold(const batch_operand& in,
                           const std::optional<std::size_t>& run_offset = {}) noexcept {
    const std::size_t which = held_++;
    const data_type type = bound_[which].type;
    input_column& column = columns_[which];
    column = {static_cast<const std::byte*>(in.values),
              static_cast<std::size_t>(type.bytes),
              rows,
              layout_of(type),
              in.validity,
              in.bit_offset};
    // A batch with no rows is never read, and nothing is read after a fault.
    if (rows == 0 || fault != error_kind::none) return;
    if (type.id == type_id::null) {
      column = scalar_column(copies_[which], 0, layout::other, /*is_null=*/true);
      return;
    }
    if (in.indices.values != nullptr) [[unlikely]] {
      add_map(which, in.indices, run_offset);
    }
    if (in.values == nullptr && (!is_encoded(column) || column.map->value_count != 0)) {
      fault = null_values;
      without_values_ = bound_[which].name;
    } else if ((bound_[which].is_scalar || in.is_scalar) && fault == error_kind::none) {
      keep_first_row(column, copies_[which]);
    }
  }

  [[nodiscard]] column_list<Count> columns() const noexcept {
    return column_list<Count>(columns_, bound_.size());
  }

  /// Whether the batch itself caused an error, and not its values or where they go.
  [[nodiscard]] bool is_cause_of(const error_info& error) const noexcept {
    return fault != error_kind::none || error.row() == no_row ||
           any_of(columns(), [&error](const input_column& in) {
             return has_index_out_of_range(in, error.row());
           });
  }

  /// The message for an error of which `is_cause_of` is true.
  [[nodiscard]] TRUEMUL_COLD failure describe(const error_info& error) const {
    for (std::size_t i = 0; error.row() != no_row && i < bound_.size(); ++i) {
      if (!has_index_out_of_range(columns_[i], error.row())) continue;
      const row_map& map = *columns_[i].map;
      const word index = entry_at(map, error.row());
      return fail(
          error,
          {"index ", has_sign(map.stored) ? show(static_cast<std::int64_t>(index)) : show(index),
           " of operand ", bound_[i].name, " is not among its ", shown(map.value_count),
           " values"});
    }
    if (without_values_ != nullptr)
      return fail(error, {error.cause(), ", for operand ", without_values_});
    return fail(error, {error.cause()});
  }

  std::size_t rows;
  error_info fault;

 private:
  TRUEMUL_NOINLINE void add_map(std::size_t which, const batch_indices& indices,
                                const std::optional<std::size_t>& run_offset) noexcept {
    const data_type type = indices.type;
    if (!type.is_integer() || type.bytes > 8) {
      fault = {error_kind::bad_argument, "indices must be integers of up to 64 bits"};
      return;
    }
    input_column& column = columns_[which];
    // A power of two, so that each stretch of decoded rows is whole bundles.
    const std::size_t share =
        std::bit_floor(sizeof buffers_ / larger<std::size_t>(bound_.size(), 2));
    column.map = new (&maps_[which].map) row_map{static_cast<const std::byte*>(indices.values),
                                                 layout_of(type),
                                                 run_offset.has_value(),
                                                 {indices.validity, indices.bit_offset},
                                                 indices.value_count,
                                                 run_offset.value_or(0),
                                                 decoder_for(column.size),
                                                 buffers_ + which * share,
                                                 share / column.size};
  }

  TRUEMUL_INLINE void keep_first_row(input_column& column, std::byte* copy) noexcept {
    std::size_t index = 0;
    bool is_null = false;
    if (is_encoded(column)) [[unlikely]] {
      if (has_index_out_of_range(column, 0)) {
        fault = {error_kind::bad_argument, index_out_of_range, 0, 0};
        return;
      }
      const bit_view<const std::uint8_t> bits = column.map->validity;
      is_null = bits.bytes != nullptr && !bit_at(bits.bytes, bits.offset);
      index = static_cast<std::size_t>(value_index_of(column, 0));
    }
    is_null =
        is_null || (column.validity != nullptr && !bit_at(column.validity, column.offset + index));
    if (!is_null) std::memcpy(copy, column.values + index * column.size, column.size);
    column = scalar_column(copy, column.size, column.stored, is_null);
  }

  /// Room for a map, left uninitialised. Few operands need one, and zeroing every map would take
  /// longer than a short batch does.
  union unset_map {
    unset_map() noexcept {}  // NOLINT(modernize-use-equals-default): that would be deleted
    row_map map;
  };

  operand_list<Count> bound_;
  std::size_t held_ = 0;
  const char* without_values_ = nullptr;  // the name of an operand that has none
  input_column columns_[room_for<Count>];
  unset_map maps_[room_for<Count>];
  std::byte copies_[room_for<Count>][32];
  alignas(64) std::byte buffers_[16384];  // shared out among the operands
};

using held_pair = held_batch<2>;

/// Runs a column job on some of a batch's columns. It returns the null count, or an error with no
/// message.
template <class Job, std::size_t Held, std::size_t Count>
TRUEMUL_INLINE result<std::size_t, error_info> run_held(const Job& job, const held_batch<Held>& in,
                                                        column_list<Count> columns,
                                                        const batch_output& out) noexcept {
  const result_spec& result = result_of(job);
  const bool is_untyped = result.type.id == type_id::null;
  if (in.rows == 0 || (is_untyped && out.validity == nullptr)) return in.rows;
  if (in.fault != error_kind::none) return {0, in.fault};
  if (out.values == nullptr && !is_untyped) return {0, null_values};
  return run_columns(job, columns,
                     output_column{static_cast<std::byte*>(out.values),
                                   static_cast<std::size_t>(result.type.bytes), in.rows,
                                   result.stored, out.validity, out.bit_offset});
}

/// The operands of a product or a sum.
inline std::array<bound_operand, 2> factors_named(data_type a, data_type b,
                                                  const multiply_options& options) noexcept {
  return {{{"a", a, options.a_is_scalar}, {"b", b, options.b_is_scalar}}};
}

}  // namespace TRUEMUL_DETAIL
