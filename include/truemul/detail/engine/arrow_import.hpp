// Checking borrowed Arrow arrays, and viewing them as operands.
#pragma once

#include <truemul/detail/engine/arrow_abi.h>
#include <truemul/detail/engine/arrow_format.hpp>
#include <truemul/detail/engine/batch.hpp>
#include <truemul/detail/engine/options.hpp>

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
  TRUEMUL_COLD imported_array(const char* name, const ArrowSchema& schema, const ArrowArray& array,
                              bool is_scalar)
      : name_(name) {
    if (!is_sound(&schema, &array)) return;
    rows = static_cast<std::size_t>(array.length);
    if (is_scalar && rows != 1) {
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
    operand.is_scalar = is_scalar;
  }

  [[nodiscard]] held_operand held(std::size_t count) const noexcept {
    return {operand, type, count, /*is_scalar=*/false, run_offset ? &*run_offset : nullptr};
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
    const result<data_type, failure> read = from_arrow_format(schema.format);
    fault = read.error();
    if (!read) return false;
    found = *read;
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

  const char* name_;
};

/// Two arrays of one length, or a scalar beside an array.
struct imported_pair {
  imported_array a;
  imported_array b;
  std::size_t rows;
  failure fault;

  TRUEMUL_COLD imported_pair(const ArrowSchema& a_schema, const ArrowArray& a_array,
                             const ArrowSchema& b_schema, const ArrowArray& b_array,
                             bool a_is_scalar, bool b_is_scalar)
      : a("a", a_schema, a_array, a_is_scalar),
        b("b", b_schema, b_array, b_is_scalar),
        rows(a_is_scalar ? b.rows : a.rows),
        fault(a.fault != error_kind::none ? a.fault : b.fault) {
    if (fault == error_kind::none && !a_is_scalar && !b_is_scalar && a.rows != b.rows) {
      fault = bad_argument({"the arrays have unequal lengths, ", shown(a.rows), " and ",
                            shown(b.rows), " (a scalar is marked in the options)"});
    }
  }
};

}  // namespace TRUEMUL_DETAIL
