// Multiplying arrays of the Arrow C Data Interface, with no copy and no dependency on Arrow.
#pragma once

#include <truemul/engine.hpp>
#include <truemul/detail/engine/arrow_export.hpp>
#include <truemul/detail/engine/arrow_import.hpp>

namespace TRUEMUL_DETAIL {

TRUEMUL_ON_DEMAND
TRUEMUL_COLD result<product_spec, failure> arrow_spec(data_type a, data_type b,
                                                      const multiply_options& options) {
  const result<product_spec, failure> spec = spec_from(a, b, options, {.is_exported = true});
  return {*spec, spec ? check_arrow_has(spec->result) : spec.error()};
}

/// Multiplies two arrays into a new one.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD result<std::size_t, failure> export_product(const product_plan& plan,
                                                         const imported_pair& in,
                                                         const output_allocator& allocator,
                                                         ArrowSchema* out_schema,
                                                         ArrowArray* out_array) {
  const data_type type = plan.spec.result;
  const held_operand a = in.a.held(in.rows);
  const held_operand b = in.b.held(in.rows);
  const bool has_bitmap = type.id != type_id::null &&
                          (makes_nulls(plan.spec) || has_nulls(a.column) || has_nulls(b.column));
  return export_column(
      type, in.rows, has_bitmap, allocator, out_schema, out_array,
      [&](const batch_output& out) { return run_described(plan, a, b, out, in.rows); });
}

inline failure check_outputs(const ArrowSchema& a_schema, const ArrowArray& a_array,
                             const ArrowSchema& b_schema, const ArrowArray& b_array,
                             const ArrowSchema* out_schema, const ArrowArray* out_array) {
  if (out_schema == nullptr || out_array == nullptr) {
    return bad_argument({"an output structure is a null pointer"});
  }
  if (out_schema == &a_schema || out_schema == &b_schema || out_array == &a_array ||
      out_array == &b_array) {
    return bad_argument(
        {"an output structure is also an operand, which could then not be released"});
  }
  return {};
}

}  // namespace TRUEMUL_DETAIL

namespace TRUEMUL_PUBLIC {

/// Multiplies two arrays of integers, floats, decimals, durations, intervals or nulls, each flat, a
/// dictionary or run-end encoded, and returns the null count. The operands are borrowed. The caller
/// releases `*out_schema` and `*out_array`.
///
/// Fails for anything that cannot be multiplied, and as `multiply_columns` does for a row. Then
/// nothing is left allocated, and the outputs are unwritten.
TRUEMUL_ON_DEMAND
result<std::size_t, failure> try_multiply_arrow(const ArrowSchema& a_schema,
                                                const ArrowArray& a_array,
                                                const ArrowSchema& b_schema,
                                                const ArrowArray& b_array, ArrowSchema* out_schema,
                                                ArrowArray* out_array,
                                                const multiply_options& options = {}) {
  using namespace detail;
  return or_no_memory([&]() -> result<std::size_t, failure> {
    const failure fault =
        check_outputs(a_schema, a_array, b_schema, b_array, out_schema, out_array);
    if (fault != error_kind::none) return {0, fault};
    const imported_pair in(a_schema, a_array, b_schema, b_array, options.a_is_scalar,
                           options.b_is_scalar);
    if (in.fault != error_kind::none) return {0, in.fault};
    const result<product_spec, failure> spec = arrow_spec(in.a.type, in.b.type, options);
    if (!spec) return {0, spec.error()};
    return export_product(bound_plan(*spec), in, options.allocator, out_schema, out_array);
  });
}

/// As `try_multiply_arrow`, but throws its error, or `std::bad_alloc`.
TRUEMUL_ON_DEMAND
void multiply_arrow(const ArrowSchema& a_schema, const ArrowArray& a_array,
                    const ArrowSchema& b_schema, const ArrowArray& b_array, ArrowSchema* out_schema,
                    ArrowArray* out_array, const multiply_options& options = {}) {
  static_cast<void>(
      try_multiply_arrow(a_schema, a_array, b_schema, b_array, out_schema, out_array, options)
          .value());
}

}  // namespace TRUEMUL_PUBLIC
