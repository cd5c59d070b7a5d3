// Multiplying arrays of the Arrow C Data Interface, with no copy and no dependency on Arrow.
#pragma once

#include <truemul/engine/arrow_export.hpp>
#include <truemul/engine/arrow_import.hpp>

namespace truemul::inline TRUEMUL_TARGET {

/// Multiplies two arrays of integers, floats, decimals, durations, month intervals or nulls. The
/// operands are borrowed. The caller releases `*out_schema` and `*out_array`.
///
/// Throws `argument_error` for anything that cannot be multiplied, what `multiply_columns` throws
/// for a row, or `std::bad_alloc`. Then nothing is left allocated, and the outputs are unwritten.
TRUEMUL_ON_DEMAND
void multiply_arrow(const ArrowSchema& a_schema, const ArrowArray& a_array,
                    const ArrowSchema& b_schema, const ArrowArray& b_array, ArrowSchema* out_schema,
                    ArrowArray* out_array, const multiply_options& options = {}) {
  using namespace detail;
  if (out_schema == nullptr || out_array == nullptr) {
    raise_bad_argument({"an output structure is a null pointer"});
  }
  if (out_schema == &a_schema || out_schema == &b_schema || out_array == &a_array ||
      out_array == &b_array) {
    raise_bad_argument(
        {"an output structure is also an operand, which could then not be released"});
  }
  const imported_array a = import_array("a", a_schema, a_array, options.a_is_scalar);
  const imported_array b = import_array("b", b_schema, b_array, options.b_is_scalar);
  if (!options.a_is_scalar && !options.b_is_scalar && a.rows != b.rows) {
    raise_bad_argument({"the arrays have unequal lengths, ", std::to_string(a.rows), " and ",
                        std::to_string(b.rows), " (a scalar is marked in the options)"});
  }
  const std::size_t rows = options.a_is_scalar ? b.rows : a.rows;
  const std::optional<data_type> wanted =
      options.result_type ? no_narrower_than(*options.result_type, a.type, b.type)
                          : options.result_type;
  const auto kernel =
      access::make<bound_multiply>(bind_types<false>(a.type, b.type, options, wanted));
  const data_type type = kernel.result_type();
  auto format = std::make_unique<std::string>(to_arrow_format(type));

  const bool has_bitmap =
      type.id != type_id::null &&
      (kernel.makes_nulls() || a.operand.validity != nullptr || b.operand.validity != nullptr);
  const std::size_t value_bytes = rows * static_cast<std::size_t>(type.bytes);
  auto buffers = std::make_unique<output_buffers>(value_bytes, has_bitmap ? (rows + 7) / 8 : 0);
  const std::size_t nulls =
      kernel.run(a.operand, b.operand, {buffers->values(), buffers->bitmap()}, rows);
  // A null scalar skips the kernels, and Arrow buffers get serialised, null rows and all.
  if (nulls == rows) std::memset(buffers->values(), 0, value_bytes);

  *out_schema = export_schema(std::move(format));
  *out_array = export_array(std::move(buffers), type, rows, nulls);
}

}  // namespace truemul::inline TRUEMUL_TARGET
