// A record batch, which is a struct array, as the operands of a formula.
#pragma once

#include <truemul/detail/engine/arrow_product.hpp>
#include <truemul/detail/engine/formula.hpp>

namespace TRUEMUL_DETAIL {

/// What is wrong with the schema of a record batch, if anything.
TRUEMUL_COLD inline failure check_record_schema(const ArrowSchema& schema) {
  if (schema.release == nullptr || schema.format == nullptr)
    return bad_argument({"the batch's schema has been released, or has no format"});
  if (std::string_view(schema.format) != "+s")
    return bad_argument(
        {"a record batch is a struct array, whose format is '+s', not ", quote(schema.format)});
  bool is_whole = schema.n_children == 0 || (schema.n_children > 0 && schema.children != nullptr);
  for (std::int64_t i = 0; is_whole && i < schema.n_children; ++i)
    is_whole = schema.children[i] != nullptr;
  return is_whole ? failure{} : bad_argument({"the batch's schema lacks a child"});
}

/// A field whose type is no number has the unsupported type, which matters only if a text names it.
TRUEMUL_COLD inline result<std::vector<formula_field>, failure> fields_in(
    const ArrowSchema& schema) {
  if (const failure checked = check_record_schema(schema); !checked) return {{}, checked};
  std::vector<formula_field> fields;
  for (const ArrowSchema* const child :
       std::span(schema.children, static_cast<std::size_t>(schema.n_children)))
    fields.push_back(
        {child->name == nullptr ? "" : child->name, type_in_schema(child).value_or({})});
  return fields;
}

/// As for a product, a decimal result whose width is not given is no narrower than any decimal
/// column that the text names.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD data_type exported_type(data_type type, std::span<const formula_field> fields,
                                     std::string_view text) {
  const result<named_formula, failure> named = read_formula(text, fields, {});
  if (type.has_given_width) return type;
  for (const named_formula::column& one : named->columns)
    type = no_narrower_than(type, one.type, one.type);
  return type;
}

TRUEMUL_COLD inline failure check_record_structure(const ArrowSchema& schema,
                                                   const ArrowArray& array) {
  if (failure checked = check_record_schema(schema); !checked) return checked;
  if (const std::string complaint = structure_complaint(&schema, &array); !complaint.empty())
    return bad_argument({"the batch", complaint});
  if (array.n_children != schema.n_children || (array.n_children != 0 && array.children == nullptr))
    return bad_argument({"the batch does not have the children of its schema"});
  return {};
}

/// The bitmap of a sound struct array itself, if it may have nulls.
inline bit_view<const std::uint8_t> record_validity(const ArrowArray& array) noexcept {
  if (array.null_count == 0 || array.n_buffers < 1 || array.buffers == nullptr) return {};
  return {static_cast<const std::uint8_t*>(array.buffers[0]),
          static_cast<std::size_t>(array.offset)};
}

TRUEMUL_COLD inline failure check_record_batch(const ArrowSchema& schema, const ArrowArray& array) {
  if (failure checked = check_record_structure(schema, array); !checked) return checked;
  const auto [bits, offset] = record_validity(array);
  for (std::size_t row = 0; bits != nullptr && row < static_cast<std::size_t>(array.length);
       ++row) {
    if (!bit_at(bits, offset + row))
      return fail(info_of(error_kind::bad_argument, row),
                  {"a record batch has nulls only in its columns, but this struct is null"});
  }
  return {};
}

/// The rows of a sound batch in its one column that has the operand's name and type.
TRUEMUL_COLD inline imported_array import_child(const bound_operand& wanted,
                                                const ArrowSchema& schema,
                                                const ArrowArray& array) {
  imported_array in;
  std::size_t found = 0;
  std::int64_t at = 0;
  for (std::int64_t i = 0; i < schema.n_children; ++i) {
    const char* const name = schema.children[i]->name;
    if (name == nullptr || std::string_view(name) != wanted.name) continue;
    ++found;
    at = i;
  }
  std::string complaint = found == 0 ? " is not in the batch" : " is in the batch more than once";
  if (found == 1) complaint = structure_complaint(schema.children[at], array.children[at]);
  if (complaint.empty() && array.children[at]->length < array.offset + array.length)
    complaint = " is shorter than the batch";
  if (!complaint.empty()) {
    in.fault = bad_argument({"operand ", wanted.name, complaint});
    return in;
  }
  // A struct's offset and length apply to its children.
  ArrowArray rows = *array.children[at];
  rows.offset += array.offset;
  rows.length = array.length;
  rows.null_count = smaller(rows.null_count, rows.length);
  in.read(wanted, *schema.children[at], rows);
  if (in.fault && in.type != wanted.type) in.fault = not_as_bound(in.type, wanted);
  return in;
}

/// Returns `use(held_fields)` for the batch's columns that have the formula's names.
template <class Use>
auto with_records(const bound_fields& bound, const ArrowSchema& schema, const ArrowArray& array,
                  Use use) -> decltype(use(std::declval<const held_fields&>())) {
  using answer = decltype(with_records(bound, schema, array, use));
  if (failure checked = check_record_batch(schema, array); !checked)
    return failed<answer>(std::move(checked));
  held_fields held(bound.operands, static_cast<std::size_t>(array.length));
  for (std::size_t which = 0; which < bound.operands.size(); ++which) {
    imported_array in;
    if (bound.named.columns[which].field != no_column)
      in = import_child(bound.operands[which], schema, array);
    if (!in.fault) return failed<answer>(in.fault);
    held.hold(in.operand, in.run_offset);
  }
  return use(held);
}

/// Evaluates a record batch into a new array.
TRUEMUL_ON_DEMAND
result<std::size_t, failure> export_formula(const formula_binding& bound, const ArrowSchema& schema,
                                            const ArrowArray& array, const arrow_output& out) {
  const arrow_operand given[] = {{schema, array}};
  if (const failure checked = check_outputs(given, out); !checked) return {0, checked};
  return with_records(bound, schema, array, [&](const held_fields& in) {
    return export_column(bound.plan.result.type, in.rows,
                         makes_nulls(bound) || any_of(in.columns(), has_nulls), out,
                         [&](const batch_output& to) { return evaluate_batch(bound, in, to); });
  });
}

}  // namespace TRUEMUL_DETAIL
