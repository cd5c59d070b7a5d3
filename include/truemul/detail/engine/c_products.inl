// The products of c_api.h, for the one file that defines TRUEMUL_IMPLEMENTATION.
#pragma once

#include <truemul/detail/engine/c_support.inl>

struct truemul_kernel {
  truemul::detail::product_plan plan;
  std::string format;
  bool a_is_scalar;
  bool b_is_scalar;
};

namespace TRUEMUL_DETAIL {

/// Makes a kernel for a spec, or passes on its error. A type that Arrow lacks has no format.
inline failure make_kernel(const result<product_spec, failure>& spec,
                           const multiply_options& chosen, truemul_kernel** kernel) {
  if (!spec) return spec.error();
  const bool has_format = check_arrow_has(spec->result) == error_kind::none;
  *kernel = new truemul_kernel{bound_plan(*spec), has_format ? to_arrow_format(spec->result) : "",
                               chosen.a_is_scalar, chosen.b_is_scalar};
  return {};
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
  using namespace truemul;
  const auto bind = [kernel](data_type a, data_type b, const multiply_options& chosen) {
    return detail::make_kernel(detail::arrow_spec(a, b, chosen), chosen, kernel);
  };
  return detail::across_c({a_schema, b_schema, static_cast<void*>(kernel)}, error,
                          [&] { return detail::with_types(*a_schema, *b_schema, options, bind); });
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
    truemul::failure fault = check_outputs(*a_schema, *a, *b_schema, *b, out_schema, out);
    if (fault == truemul::error_kind::none) fault = check_arrow_has(kernel->plan.spec.result);
    if (fault != truemul::error_kind::none) return fault;
    const imported_pair in(*a_schema, *a, *b_schema, *b, kernel->a_is_scalar, kernel->b_is_scalar);
    if (in.fault != truemul::error_kind::none) return in.fault;
    if (in.a.type != kernel->plan.spec.a || in.b.type != kernel->plan.spec.b)
      return not_as_bound(in.a.type, in.b.type);
    return export_product(kernel->plan, in, allocator == nullptr ? truemul_allocator{} : *allocator,
                          out_schema, out)
        .error();
  });
}

truemul_status truemul_bind_types(const truemul_type* a, const truemul_type* b,
                                  const truemul_type* result, const truemul_options* options,
                                  truemul_kernel** kernel, truemul_error* error) {
  using namespace truemul;
  const auto bind = [kernel](data_type x, data_type y, const multiply_options& chosen) {
    return detail::make_kernel(detail::spec_from(x, y, chosen), chosen, kernel);
  };
  return detail::across_c({a, b, static_cast<void*>(kernel)}, error,
                          [&] { return detail::with_types(*a, *b, result, options, bind); });
}

truemul_type truemul_kernel_type(const truemul_kernel* kernel) {
  return kernel == nullptr ? truemul_type{} : truemul::detail::type_for_c(kernel->plan.spec.result);
}

truemul_status truemul_kernel_run_columns(const truemul_kernel* kernel, const truemul_column* a,
                                          const truemul_column* b, size_t rows,
                                          const truemul_output* out, truemul_error* error) {
  using namespace truemul::detail;
  return across_c({kernel, a, b, out}, error, [&]() -> truemul::failure {
    if (rows == 0) return {};
    const product_spec& spec = kernel->plan.spec;
    return run_described(kernel->plan, {operand_from(*a), spec.a, rows, kernel->a_is_scalar},
                         {operand_from(*b), spec.b, rows, kernel->b_is_scalar},
                         {out->values, out->validity, out->bit_offset}, rows)
        .error();
  });
}

void truemul_kernel_free(truemul_kernel* kernel) { delete kernel; }

}  // extern "C"
// NOLINTEND(misc-definitions-in-headers)
