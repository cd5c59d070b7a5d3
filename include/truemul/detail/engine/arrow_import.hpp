// Checking borrowed Arrow arrays, and viewing them as operands.
#pragma once

#include <truemul/detail/engine/arrow_abi.h>
#include <truemul/detail/batch/blocks.hpp>
#include <truemul/detail/engine/arrow_format.hpp>
#include <truemul/detail/engine/batch.hpp>

namespace TRUEMUL_DETAIL {

/// Why a schema's metadata rules it out, if it does. Metadata is a count and then keys and values,
/// each after its length, all as native int32.
inline std::string metadata_complaint(const char* metadata) {
  if (metadata == nullptr) return {};
  const auto next_size = [&metadata] {
    return load<std::int32_t>(std::exchange(metadata, metadata + sizeof(std::int32_t)));
  };
  const char* const negative = ": its metadata has a negative length";
  std::int32_t pairs = next_size();
  for (; pairs > 0; --pairs) {
    std::string_view texts[2];
    for (std::string_view& text : texts) {
      const std::int32_t size = next_size();
      if (size < 0) return negative;
      text = {std::exchange(metadata, metadata + size), static_cast<std::size_t>(size)};
    }
    if (texts[0] == "ARROW:extension:name" && !texts[1].empty()) {
      return join({" has the extension type ", quote(texts[1]), ": pass its storage instead"});
    }
  }
  return pairs < 0 ? negative : "";
}

/// What is wrong with an array of any type, if anything.
TRUEMUL_COLD inline std::string structure_complaint(const ArrowSchema* schema,
                                                    const ArrowArray* array) {
  if (schema == nullptr || array == nullptr) return ": a structure is a null pointer";
  if (schema->release == nullptr) return ": its schema has been released";
  if (array->release == nullptr) return ": its array has been released";
  if (schema->format == nullptr) return ": its schema has no format";
  if (array->length < 0 || array->offset < 0) return " has a negative length or offset";
  // Small enough that no size in bytes can wrap.
  constexpr std::int64_t most_rows = PTRDIFF_MAX / 64;
  if (array->length > most_rows || array->offset > most_rows - array->length) {
    return " is longer than memory can be";
  }
  if (array->null_count < -1 || array->null_count > array->length) {
    return " has a null count that is neither -1 nor within its length";
  }
  if ((schema->dictionary == nullptr) != (array->dictionary == nullptr)) {
    return " has a dictionary in only one of its schema and its array";
  }
  return metadata_complaint(schema->metadata);
}

/// The type of the values that a schema describes, in any encoding.
TRUEMUL_COLD inline result<data_type, failure> type_in_schema(const ArrowSchema* schema) {
  const auto is_usable = [&schema] {
    return schema != nullptr && schema->release != nullptr && schema->format != nullptr;
  };
  if (is_usable() && schema->dictionary != nullptr) {
    schema = schema->dictionary;
  } else if (is_usable() && std::string_view(schema->format) == "+r" && schema->n_children == 2 &&
             schema->children != nullptr) {
    schema = schema->children[1];
  }
  const std::string complaint =
      is_usable() ? metadata_complaint(schema->metadata) : " has been released, or has no format";
  if (!complaint.empty()) return {{}, bad_argument({"a schema", complaint})};
  return from_arrow_format(schema->format);
}

/// An array, viewed as an operand. It keeps the first complaint that it has.
class imported_array {
 public:
  TRUEMUL_COLD void read(const bound_operand& as, const ArrowSchema& schema,
                         const ArrowArray& array) {
    name_ = as.name;
    if (!is_sound(&schema, &array)) return;
    rows = static_cast<std::size_t>(array.length);
    if (as.is_scalar && rows != 1) {
      complain(" is marked as a scalar, but its length is not one");
    } else if (schema.dictionary != nullptr) {
      import_encoded(&schema, &array, schema.dictionary, array.dictionary);
    } else if (std::string_view(schema.format) != "+r") {
      import_flat(schema, array, type, operand);
    } else if (schema.n_children != 2 || array.n_children != 2 || schema.children == nullptr ||
               array.children == nullptr) {
      complain(" is run-end encoded, but does not have two children");
    } else {
      run_offset = static_cast<std::size_t>(array.offset);
      import_encoded(schema.children[0], array.children[0], schema.children[1], array.children[1]);
    }
  }

  data_type type;
  batch_operand operand;
  std::optional<std::size_t> run_offset;
  std::size_t rows = 0;
  failure fault;

 private:
  bool complain(std::string_view complaint) {
    fault = bad_argument({"operand ", name_, complaint});
    return false;
  }

  bool is_sound(const ArrowSchema* schema, const ArrowArray* array) {
    const std::string complaint = structure_complaint(schema, array);
    return complaint.empty() || complain(complaint);
  }

  bool import_flat(const ArrowSchema& schema, const ArrowArray& array, data_type& found,
                   batch_operand& view) {
    const result<data_type, failure> named = from_arrow_format(schema.format);
    fault = named.error();
    if (!named) return false;
    found = *named;
    if (schema.n_children != 0 || array.n_children != 0)
      return complain(" has children, which its type cannot");
    if (found.id == type_id::null) return true;
    if (array.n_buffers != 2 || array.buffers == nullptr)
      return complain(" does not have two buffers");
    if (array.length == 0) return true;
    if (array.buffers[1] == nullptr) return complain(" has no buffer of values");
    if (array.buffers[0] == nullptr && array.null_count > 0)
      return complain(" has nulls but no bitmap");
    const auto offset = static_cast<std::size_t>(array.offset);
    view = {static_cast<const std::byte*>(array.buffers[1]) +
                offset * static_cast<std::size_t>(found.bytes),
            array.null_count == 0 ? nullptr : static_cast<const std::uint8_t*>(array.buffers[0]),
            offset};
    return true;
  }

  bool import_encoded(const ArrowSchema* entry_schema, const ArrowArray* entry_array,
                      const ArrowSchema* value_schema, const ArrowArray* value_array) {
    if (!is_sound(entry_schema, entry_array) || !is_sound(value_schema, value_array)) return false;
    if (value_schema->dictionary != nullptr || std::string_view(value_schema->format) == "+r" ||
        (run_offset && entry_schema->dictionary != nullptr)) {
      return complain(" is encoded twice over: decode one layer first");
    }
    data_type entry_type;
    batch_operand entries;
    if (!import_flat(*entry_schema, *entry_array, entry_type, entries) ||
        !import_flat(*value_schema, *value_array, type, operand)) {
      return false;
    }
    if (!entry_type.is_integer()) return complain(" has indices or run ends that are not integers");
    operand.indices = {entries.values, entry_type.id, static_cast<std::size_t>(value_array->length),
                       entries.validity, entries.bit_offset};
    return !run_offset || check_runs(static_cast<std::size_t>(entry_array->length));
  }

  bool check_runs(std::size_t runs) {
    batch_indices& ends = operand.indices;
    if (runs > ends.value_count) return complain(" has more runs than values");
    const row_map map{static_cast<const std::byte*>(ends.values), layout_of(ends.type)};
    word reached = 0;
    for (std::size_t run = 0; run < runs; ++run) {
      const word end = entry_at(map, run);
      if (end <= reached || end >> 63 != 0 ||
          (ends.validity != nullptr && !bit_at(ends.validity, ends.bit_offset + run))) {
        return complain(join({": the end of run ", shown(run), " is null or does not rise"}));
      }
      reached = end;
    }
    ends.validity = nullptr;
    ends.value_count = runs;
    return rows == 0 || reached >= run_offset.value_or(0) + rows ||
           complain(": its runs end before its last row");
  }

  const char* name_ = "";
};

/// A borrowed array.
struct arrow_operand {
  const ArrowSchema& schema;
  const ArrowArray& array;
};

/// Arrays of one length, apart from the scalars among them. It keeps the first fault.
template <std::size_t Count>
class imported_batch {
 public:
  /// `expected` names the operands, and marks the scalars. If all are, there is one row.
  TRUEMUL_COLD imported_batch(operand_list<Count> expected,
                              std::span<const arrow_operand, Count> given)
      : expected_(expected) {
    bool has_column = false;
    for (std::size_t i = 0; i < expected.size() && fault == error_kind::none; ++i) {
      imported_array& in = arrays_[i];
      in.read(expected[i], given[i].schema, given[i].array);
      fault = in.fault;
      if (expected[i].is_scalar || fault != error_kind::none) continue;
      if (std::exchange(has_column, true) && in.rows != rows) {
        fault = bad_argument({"the arrays have unequal lengths, ", shown(rows), " and ",
                              shown(in.rows), " (a scalar is marked in the options)"});
      }
      rows = in.rows;
    }
  }

  [[nodiscard]] data_type type(std::size_t which) const noexcept { return arrays_[which].type; }

  /// Returns `use(held_batch)`, if the arrays are sound and have the expected types. Those are
  /// read through the constructor's span at this call, so a caller may bind them after importing.
  template <class Use>
  auto with_columns(Use use) const -> decltype(use(std::declval<const held_batch<Count>&>())) {
    using answer = decltype(with_columns(use));
    if (fault != error_kind::none) return failed<answer>(fault);
    held_batch<Count> held(expected_, rows);
    for (std::size_t i = 0; i < expected_.size(); ++i) {
      if (type(i) != expected_[i].type) return failed<answer>(not_as_bound(type(i), expected_[i]));
      held.hold(arrays_[i].operand, arrays_[i].run_offset);
    }
    return use(held);
  }

  std::size_t rows = 1;
  failure fault;

 private:
  operand_list<Count> expected_;
  imported_array arrays_[room_for<Count>];
};

using imported_pair = imported_batch<2>;
using arrow_pair = std::array<arrow_operand, 2>;

/// A boolean array's values and validity: as in SQL, a null does not pass.
inline result<row_filter, failure> import_filter(const ArrowArray* filter, std::size_t rows) {
  if (filter == nullptr) return {};
  const char* complaint = nullptr;
  if (filter->release == nullptr) {
    complaint = "has been released";
  } else if (filter->length != static_cast<std::int64_t>(rows) || filter->offset < 0) {
    complaint = "does not have the operands' length, or has a negative offset";
  } else if (filter->dictionary != nullptr || filter->n_children != 0) {
    complaint = "is encoded or nested: pass a flat boolean array";
  } else if (filter->n_buffers != 2 || filter->buffers == nullptr ||
             (rows != 0 && filter->buffers[1] == nullptr)) {
    complaint = "does not have a boolean array's two buffers";
  } else if (filter->null_count > 0 && filter->buffers[0] == nullptr) {
    complaint = "has nulls but no bitmap";
  }
  if (complaint != nullptr) return {{}, bad_argument({"the filter ", complaint})};
  const auto bits = [filter](int buffer) {
    return bit_view{static_cast<const std::uint8_t*>(filter->buffers[buffer]),
                    static_cast<std::size_t>(filter->offset)};
  };
  return row_filter{{bits(1), filter->null_count == 0 ? bit_view<const std::uint8_t>{} : bits(0)}};
}

/// Returns `add(held_pair, row_filter)`, if the arrays and the filter are sound and of the bound
/// types.
template <class Add>
failure with_filtered(const imported_pair& arrays, const ArrowArray* filter, Add add) {
  return arrays.with_columns([&](const held_pair& in) {
    const result<row_filter, failure> passed = import_filter(filter, in.rows);
    return passed ? add(in, *passed) : passed.error();
  });
}

/// A flat array of `count` integers with no nulls.
inline result<batch_groups, failure> import_groups(const ArrowSchema& schema,
                                                   const ArrowArray& array, std::size_t count) {
  imported_array in;
  in.read({"groups"}, schema, array);
  if (in.fault != error_kind::none) return {{}, in.fault};
  if (!in.type.is_integer() || schema.dictionary != nullptr || in.run_offset)
    return {{}, bad_argument({"the group numbers must be a flat array of integers"})};
  if (in.rows != count) {
    return {{},
            bad_argument({"unequal lengths: ", shown(in.rows), " group numbers, where ",
                          shown(count), " are needed"})};
  }
  for (std::size_t row = 0; in.operand.validity != nullptr && row < count; ++row) {
    if (!bit_at(in.operand.validity, in.operand.bit_offset + row))
      return {{}, fail(info_of(error_kind::bad_argument, row), {"a group number is null"})};
  }
  return batch_groups{in.operand.values, in.type.id};
}

}  // namespace TRUEMUL_DETAIL
