// The products of c_api.h, for the one file that defines TRUEMUL_IMPLEMENTATION.
#pragma once

#include <truemul/detail/engine/c_support.inl>

struct truemul_kernel {
  truemul::bound_multiply bound;
  std::string format = truemul::detail::to_arrow_format(bound.result_type());
};

namespace TRUEMUL_DETAIL {

inline result<bound_multiply, failure> bind_kernel(data_type a, data_type b,
                                                   const multiply_options& options, spec_use use) {
  return front_of<bound_multiply>(bind_product(a, b, options, use));
}

}  // namespace TRUEMUL_DETAIL

// NOLINTBEGIN(misc-definitions-in-headers): one file includes this
extern "C" {

// The view is of a whole literal.
const char* truemul_backend_name() { return truemul::backend_name().data(); }

truemul_status truemul_multiply_arrow(const ArrowSchema* a_schema, const ArrowArray* a,
                                      const ArrowSchema* b_schema, const ArrowArray* b,
                                      const truemul_options* options, ArrowSchema* out_schema,
                                      ArrowArray* out, truemul_error* error) {
  return truemul_multiply_arrow_with(a_schema, a, b_schema, b, options, nullptr, out_schema, out,
                                     error);
}

truemul_status truemul_multiply_arrow_with(const ArrowSchema* a_schema, const ArrowArray* a,
                                           const ArrowSchema* b_schema, const ArrowArray* b,
                                           const truemul_options* options,
                                           const truemul_allocator* allocator,
                                           ArrowSchema* out_schema, ArrowArray* out,
                                           truemul_error* error) {
  using namespace truemul::detail;
  return across_c({a_schema, a, b_schema, b}, error, [&]() -> truemul::failure {
    const auto chosen = options_from(options, allocator);
    if (!chosen) return chosen.error();
    return truemul::try_multiply_arrow(*a_schema, *a, *b_schema, *b, out_schema, out, *chosen)
        .error();
  });
}

truemul_status truemul_bind(const ArrowSchema* a_schema, const ArrowSchema* b_schema,
                            const truemul_options* options, truemul_kernel** kernel,
                            truemul_error* error) {
  using namespace truemul::detail;
  return bind_schemas(a_schema, b_schema, options, kernel, error, bind_kernel);
}

const char* truemul_kernel_format(const truemul_kernel* kernel) {
  return kernel == nullptr ? "" : kernel->format.c_str();
}

truemul_status truemul_kernel_run(const truemul_kernel* kernel, const ArrowSchema* a_schema,
                                  const ArrowArray* a, const ArrowSchema* b_schema,
                                  const ArrowArray* b, ArrowSchema* out_schema, ArrowArray* out,
                                  truemul_error* error) {
  return truemul_kernel_run_with(kernel, a_schema, a, b_schema, b, nullptr, out_schema, out, error);
}

truemul_status truemul_kernel_run_with(const truemul_kernel* kernel, const ArrowSchema* a_schema,
                                       const ArrowArray* a, const ArrowSchema* b_schema,
                                       const ArrowArray* b, const truemul_allocator* allocator,
                                       ArrowSchema* out_schema, ArrowArray* out,
                                       truemul_error* error) {
  using namespace truemul::detail;
  return across_c({kernel, a_schema, a, b_schema, b}, error, [&]() -> truemul::failure {
    const product_binding& bound = truemul::detail::access::state(kernel->bound);
    const arrow_pair given{{{*a_schema, *a}, {*b_schema, *b}}};
    const arrow_output to{out_schema, out, allocator_from(allocator)};
    if (truemul::failure checked = check_outputs(given, to); !checked) return checked;
    return export_product(bound.plan, {bound.operands, given}, to).error();
  });
}

truemul_status truemul_bind_types(const truemul_type* a, const truemul_type* b,
                                  const truemul_type* result, const truemul_options* options,
                                  truemul_kernel** kernel, truemul_error* error) {
  using namespace truemul::detail;
  return bind_types(a, b, result, options, kernel, error, bind_kernel);
}

truemul_type truemul_kernel_type(const truemul_kernel* kernel) {
  return kernel == nullptr ? truemul_type{}
                           : truemul::detail::type_for_c(kernel->bound.result_type());
}

truemul_status truemul_kernel_run_columns(const truemul_kernel* kernel, const truemul_column* a,
                                          const truemul_column* b, size_t rows,
                                          const truemul_output* out, truemul_error* error) {
  using namespace truemul::detail;
  return across_c({kernel, a, b, out}, error, [&]() -> truemul::failure {
    truemul::failure described;
    static_cast<void>(run_bound(truemul::detail::access::state(kernel->bound), operand_from(*a),
                                operand_from(*b), {out->values, out->validity, out->bit_offset},
                                rows, &described));
    return described;
  });
}

void truemul_kernel_free(truemul_kernel* kernel) { delete kernel; }

}  // extern "C"
// NOLINTEND(misc-definitions-in-headers)
