// Exact sums of products of Arrow arrays, which are borrowed and never copied.
#pragma once

#include <truemul/bound_sum.hpp>
#include <truemul/detail/engine/arrow_import.hpp>

namespace TRUEMUL_DETAIL {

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

/// The filter for two arrays, if they are sound and have the bound types.
inline result<row_filter, failure> checked_filter(const sum_format& format, const imported_pair& in,
                                                  const ArrowArray* filter) {
  if (in.fault != error_kind::none) return {{}, in.fault};
  if (in.a.type != format.a || in.b.type != format.b)
    return {{}, not_as_bound(in.a.type, in.b.type)};
  return import_filter(filter, in.rows);
}

TRUEMUL_ON_DEMAND
failure add_arrays(sum_binding& bound, const imported_pair& in, const ArrowArray* filter) {
  const result<row_filter, failure> passed = checked_filter(bound.format, in, filter);
  if (!passed || in.rows == 0) return passed.error();
  return add_batch(bound, in.a.held(in.rows), in.b.held(in.rows), in.rows, *passed);
}

}  // namespace TRUEMUL_DETAIL

namespace TRUEMUL_PUBLIC {

/// Adds two arrays of the bound types, as `multiply_arrow` takes them, and returns `sum.count()`.
/// `filter` is null, or a flat boolean array that is true in the rows that count.
TRUEMUL_ON_DEMAND
result<std::uint64_t, failure> try_add_arrow(bound_sum& sum, const ArrowSchema& a_schema,
                                             const ArrowArray& a_array, const ArrowSchema& b_schema,
                                             const ArrowArray& b_array,
                                             const ArrowArray* filter = nullptr) {
  return detail::or_no_memory([&]() -> result<std::uint64_t, failure> {
    detail::sum_binding& bound = detail::access::state(sum);
    const failure fault = detail::add_arrays(
        bound, {a_schema, a_array, b_schema, b_array, bound.a_is_scalar, bound.b_is_scalar},
        filter);
    return {sum.count(), fault};
  });
}

/// As `try_add_arrow`, but throws its error.
TRUEMUL_ON_DEMAND
void add_arrow(bound_sum& sum, const ArrowSchema& a_schema, const ArrowArray& a_array,
               const ArrowSchema& b_schema, const ArrowArray& b_array,
               const ArrowArray* filter = nullptr) {
  static_cast<void>(try_add_arrow(sum, a_schema, a_array, b_schema, b_array, filter).value());
}

/// A sum that is bound to the types of two arrays, and has their rows.
TRUEMUL_ON_DEMAND
result<bound_sum, failure> try_sum_arrow(const ArrowSchema& a_schema, const ArrowArray& a_array,
                                         const ArrowSchema& b_schema, const ArrowArray& b_array,
                                         const multiply_options& options = {},
                                         const ArrowArray* filter = nullptr) {
  return detail::or_no_memory([&]() -> result<bound_sum, failure> {
    const detail::imported_pair in(a_schema, a_array, b_schema, b_array, options.a_is_scalar,
                                   options.b_is_scalar);
    if (in.fault != error_kind::none) return {{}, in.fault};
    const result<bound_sum, failure> empty =
        detail::sum_for(in.a.type, in.b.type, options, {.is_exported = true});
    bound_sum sum = *empty;
    const failure fault =
        empty ? detail::add_arrays(detail::access::state(sum), in, filter) : empty.error();
    return {sum, fault};
  });
}

/// As `try_sum_arrow`, but throws its error.
TRUEMUL_ON_DEMAND
[[nodiscard]] bound_sum sum_arrow(const ArrowSchema& a_schema, const ArrowArray& a_array,
                                  const ArrowSchema& b_schema, const ArrowArray& b_array,
                                  const multiply_options& options = {},
                                  const ArrowArray* filter = nullptr) {
  return try_sum_arrow(a_schema, a_array, b_schema, b_array, options, filter).value();
}

}  // namespace TRUEMUL_PUBLIC
