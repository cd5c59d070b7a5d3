// Multiplying arrays of the Arrow C Data Interface, with no copy and no dependency on Arrow.
#pragma once

#include <truemul/bound_formula.hpp>
#include <truemul/detail/engine/arrow_product.hpp>
#include <truemul/engine.hpp>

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
    const arrow_pair given{{{a_schema, a_array}, {b_schema, b_array}}};
    const arrow_output out{out_schema, out_array, options.allocator};
    if (const failure checked = check_outputs(given, out); !checked) return {0, checked};
    std::array operands = factors_named({}, {}, options);
    const imported_pair in(operands, given);
    if (in.fault != error_kind::none) return {0, in.fault};
    operands = factors_named(in.type(0), in.type(1), options);
    const auto spec = spec_from(in.type(0), in.type(1), options, {.is_exported = true});
    if (!spec) return {0, spec.error()};
    return export_product(bound_plan(*spec), in, out);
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
