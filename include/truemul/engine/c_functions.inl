// The functions of c_api.h, for the one file that defines TRUEMUL_IMPLEMENTATION.
#pragma once

#include <algorithm>
#include <memory>
#include <new>
#include <string>
#include <vector>

#include <truemul/arrow.hpp>
#include <truemul/arrow_sum.hpp>

struct truemul_kernel {
  truemul::detail::product_plan plan;
  std::string format;
  bool a_is_scalar;
  bool b_is_scalar;
};

struct truemul_sum {
  truemul::bound_sum sum;
};

namespace truemul::detail::inline TRUEMUL_TARGET {

inline truemul_status report(truemul_status kind, std::size_t row, std::string_view message,
                             truemul_error* error) noexcept {
  if (error == nullptr) return kind;
  error->kind = kind;
  error->row = row == no_row ? -1 : static_cast<std::int64_t>(row);
  error->message[message.copy(error->message, sizeof error->message - 1)] = '\0';
  return kind;
}

/// Runs `call`, which returns a `failure`, unless a pointer that it needs is null.
template <class Call>
truemul_status across_c(std::initializer_list<const void*> needed, truemul_error* error,
                        Call call) noexcept {
  if (std::find(needed.begin(), needed.end(), nullptr) != needed.end()) {
    return report(TRUEMUL_BAD_ARGUMENT, no_row, "an argument is a null pointer", error);
  }
#if TRUEMUL_EXCEPTIONS
  try {
#endif
    const failure fault = call();
    return report(static_cast<truemul_status>(fault.kind()), fault.row(), fault.message(), error);
#if TRUEMUL_EXCEPTIONS
  } catch (...) {
    // Every other error comes back as a value.
    return report(TRUEMUL_NO_MEMORY, no_row, info_of(error_kind::no_memory).cause(), error);
  }
#endif
}

inline result<multiply_options, failure> options_from(
    const truemul_options* given, const truemul_allocator* allocator = nullptr) {
  multiply_options options;
  if (allocator != nullptr) options.allocator = *allocator;
  if (given == nullptr) return options;
  options.a_is_scalar = given->a_is_scalar != 0;
  options.b_is_scalar = given->b_is_scalar != 0;
  if (given->overflow != nullptr) options.preferences.push_back({"overflow", {given->overflow}});
  if (given->rounding != nullptr) options.preferences.push_back({"rounding", {given->rounding}});
  if (given->rules != nullptr) {
    const auto rules =
        first_supported(rule_set_names, "rules", std::array{std::string_view(given->rules)});
    if (!rules) return {{}, rules.error()};
    options.rules = access::make<dynamic_rules>(*rules);
  }
  if (given->result_format == nullptr) return options;
  const result<data_type, failure> type = from_arrow_format(given->result_format);
  options.result_type = *type;
  return {options, type.error()};
}

/// Calls `bind` with two schemas' types and the options.
template <class Bind>
failure with_types(const ArrowSchema& a_schema, const ArrowSchema& b_schema,
                   const truemul_options* given, Bind bind) {
  const auto a = type_in_schema(&a_schema);
  const auto b = type_in_schema(&b_schema);
  const auto options = options_from(given);
  if (!a || !b) return a ? b.error() : a.error();
  return options ? bind(*a, *b, *options) : options.error();
}

inline failure export_value(const dynamic_value& value, ArrowSchema* out_schema, ArrowArray* out) {
  const auto size = static_cast<std::size_t>(value.type().bytes);
  auto format = std::make_unique<std::string>(to_arrow_format(value.type()));
  auto buffers = std::make_unique<output_buffers>();
  failure fault = buffers->allocate(size, value.is_null() ? 1 : 0, {});
  if (fault != error_kind::none) return fault;
  std::memcpy(buffers->values(), value.data(), size);
  *out_schema = export_schema(std::move(format));
  *out = export_array(std::move(buffers), value.type(), 1, value.is_null() ? 1 : 0);
  return {};
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET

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
    const auto spec = detail::arrow_spec(a, b, chosen);
    if (spec) {
      *kernel = new truemul_kernel{detail::bound_plan(*spec), detail::to_arrow_format(spec->result),
                                   chosen.a_is_scalar, chosen.b_is_scalar};
    }
    return spec.error();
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

void truemul_kernel_free(truemul_kernel* kernel) { delete kernel; }

truemul_status truemul_sum_bind(const ArrowSchema* a_schema, const ArrowSchema* b_schema,
                                const truemul_options* options, truemul_sum** sum,
                                truemul_error* error) {
  using namespace truemul;
  const auto bind = [sum](data_type a, data_type b, const multiply_options& chosen) {
    const auto bound = detail::sum_for(a, b, chosen, {.is_summed = true, .is_exported = true});
    if (!bound) return bound.error();
    failure fault = detail::check_arrow_has(bound->result_type());
    if (fault == error_kind::none) *sum = new truemul_sum{*bound};
    return fault;
  };
  return detail::across_c({a_schema, b_schema, static_cast<void*>(sum)}, error,
                          [&] { return detail::with_types(*a_schema, *b_schema, options, bind); });
}

truemul_status truemul_sum_add(truemul_sum* sum, const ArrowSchema* a_schema, const ArrowArray* a,
                               const ArrowSchema* b_schema, const ArrowArray* b,
                               const ArrowArray* filter, truemul_error* error) {
  return truemul::detail::across_c({sum, a_schema, a, b_schema, b}, error, [&] {
    return truemul::try_add_arrow(sum->sum, *a_schema, *a, *b_schema, *b, filter).error();
  });
}

size_t truemul_sum_to_bytes(const truemul_sum* sum, uint8_t* bytes, size_t capacity) {
  using namespace truemul::detail;
  if (sum == nullptr) return 0;
  const sum_binding& bound = truemul::detail::access::state(sum->sum);
  const std::size_t size = stored_size(bound.format.words);
  if (bytes != nullptr && capacity >= size)
    write_sum(bytes, bound.format, bound.state.tally, bound.state.words);
  return size;
}

truemul_status truemul_sum_add_bytes(truemul_sum* sum, const uint8_t* bytes, size_t size,
                                     truemul_error* error) {
  return truemul::detail::across_c({sum, bytes}, error,
                                   [&] { return sum->sum.try_add_bytes({bytes, size}).error(); });
}

uint64_t truemul_sum_count(const truemul_sum* sum) { return sum == nullptr ? 0 : sum->sum.count(); }

truemul_status truemul_sum_value(const truemul_sum* sum, ArrowSchema* out_schema, ArrowArray* out,
                                 truemul_error* error) {
  return truemul::detail::across_c({sum, out_schema, out}, error, [&] {
    const auto value = sum->sum.try_value();
    return value ? truemul::detail::export_value(*value, out_schema, out) : value.error();
  });
}

void truemul_sum_free(truemul_sum* sum) { delete sum; }

}  // extern "C"
// NOLINTEND(misc-definitions-in-headers)
