// Exact sums of products of Arrow arrays, which are borrowed and never copied.
#pragma once

#include <truemul/bound_sum.hpp>
#include <truemul/detail/engine/arrow_import.hpp>

namespace TRUEMUL_PUBLIC {

/// Adds two arrays of the bound types, as `multiply_arrow` takes them, and returns `sum.count()`.
/// `filter` is null, or a flat boolean array that is true in the rows that count.
TRUEMUL_ON_DEMAND
result<std::uint64_t, failure> try_add_arrow(bound_sum& sum, const ArrowSchema& a_schema,
                                             const ArrowArray& a_array, const ArrowSchema& b_schema,
                                             const ArrowArray& b_array,
                                             const ArrowArray* filter = nullptr) {
  using namespace detail;
  const aggregate_binding& bound = access::state(sum);
  failure done = if_bound_to_pair(bound, [&] {
    const imported_pair arrays(bound.operands,
                               arrow_pair{{{a_schema, a_array}, {b_schema, b_array}}});
    return with_filtered(arrays, filter, [&](const held_pair& in, const row_filter& passed) {
      return add_batch(bound, in, passed, access::held(sum));
    });
  });
  return {sum.count(), std::move(done)};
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
  using namespace detail;
  return or_no_memory([&]() -> result<bound_sum, failure> {
    const std::array unknown = factors_named({}, {}, options);
    const imported_pair in(unknown, arrow_pair{{{a_schema, a_array}, {b_schema, b_array}}});
    if (in.fault != error_kind::none) return {{}, in.fault};
    const auto bound = bind_parts(aggregate::sum_of_products, in.type(0), in.type(1), options,
                                  {.is_exported = true});
    if (!bound) return {{}, bound.error()};
    auto sum = access::make<bound_sum>(*bound);
    const auto added = try_add_arrow(sum, a_schema, a_array, b_schema, b_array, filter);
    return {sum, added.error()};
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
