// For query engines, which learn types and options from a plan: bind once, run often.
//
//   const bound_multiply kernel = bind_multiply(type_id::int32, type_id::int32,
//                                               {.preferences = {{"overflow", {"SATURATE"}}}});
//   kernel.run({a}, {b}, {out}, rows);
//
// The rules and the kernels are those of the templates. Only a file that binds compiles them.
#pragma once

#include <truemul/detail/product/bound_plan.hpp>
#include <truemul/dynamic_value.hpp>
#include <truemul/detail/engine/batch.hpp>
#include <truemul/detail/engine/bind.hpp>

namespace truemul::detail {

/// A plan, and the functions that need more compiled than a file that only runs it should pay for.
struct binding {
  product_plan plan;
  bool a_is_scalar = false;
  bool b_is_scalar = false;
  /// Puts the message for any error in `described`, unless that is null.
  result<std::size_t, error_info> (*run)(const binding&, const batch_operand&, const batch_operand&,
                                         const batch_output&, std::size_t rows,
                                         failure* described) = nullptr;
  dynamic_value (*once)(const product_spec&, const dynamic_value&, const dynamic_value&) = nullptr;
};

inline namespace TRUEMUL_TARGET {

TRUEMUL_ON_DEMAND
column_result run_bound(const binding& bound, const batch_operand& a, const batch_operand& b,
                        const batch_output& out, std::size_t rows, failure* described) {
  if (rows == 0) return 0;
  const product_spec& spec = bound.plan.spec;
  const held_operand x(a, spec.a, rows, bound.a_is_scalar);
  const held_operand y(b, spec.b, rows, bound.b_is_scalar);
  const column_result nulls = run_batch(bound.plan, x, y, out, rows);
  if (nulls) [[likely]] {
    return *nulls;
  }
  if (described != nullptr) {
    *described = describe_failure(spec, x.column, y.column, nulls.error(), nulls.error().row());
  }
  return {0, with_cause(spec, x.column, y.column, nulls.error())};
}

/// One product needs no vector kernel, and so compiles none.
TRUEMUL_ON_DEMAND
dynamic_value multiply_once(const product_spec& spec, const dynamic_value& a,
                            const dynamic_value& b) {
  if (a.type() != spec.a || b.type() != spec.b) raise_error(not_as_bound(a.type(), b.type()));
  if (a.is_null() || b.is_null()) return dynamic_value::null_of(spec.result);
  std::string_view texts[2];
  const auto as_column = [](const dynamic_value& value, std::string_view& text) {
    if (value.type().id != type_id::string) return scalar_column(value.data(), 0);
    text = value.get<std::string_view>();
    return scalar_column(&text, 0);
  };
  const input_column x = as_column(a, texts[0]);
  const input_column y = as_column(b, texts[1]);
  std::byte product[sizeof(dynamic_decimal)] = {};
  const error_kind error = suits_decimal_row(spec)
                               ? decimal_row<>(spec)(x.values, y.values, product)
                               : any_product(spec, x.values, y.values, product);
  if (error == error_kind::none) return dynamic_value::from_bytes(spec.result, product);
  if (error == error_kind::overflow && spec.on_overflow == reaction::null) {
    return dynamic_value::null_of(spec.result);
  }
  raise_error(describe_failure(spec, x, y, info_of(error, 0), no_row));
}

}  // namespace TRUEMUL_TARGET
}  // namespace truemul::detail

namespace truemul {

/// A multiplication with its types and options settled. It is immutable, so any number of threads
/// may run it at once, on outputs that share no byte.
class bound_multiply {
 public:
  /// One that is bound to nothing, and refuses to run.
  TRUEMUL_TAGGED bound_multiply() = default;

  [[nodiscard]] TRUEMUL_TAGGED data_type result_type() const noexcept {
    return state_.plan.spec.result;
  }

  /// Whether the output needs a bitmap even when no operand has one.
  [[nodiscard]] TRUEMUL_TAGGED bool makes_nulls() const noexcept {
    return detail::makes_nulls(state_.plan.spec);
  }

  /// As `try_multiply_columns`: the null count, or the error with its first failing row.
  TRUEMUL_TAGGED result<std::size_t, error_info> try_run(const batch_operand& a,
                                                         const batch_operand& b,
                                                         const batch_output& out,
                                                         std::size_t rows) const noexcept {
    if (state_.run == nullptr) return {0, {error_kind::bad_argument, unbound}};
    return state_.run(state_, a, b, out, rows, nullptr);
  }

  /// As `multiply_columns`: returns the null count, and throws with the first failing row.
  TRUEMUL_TAGGED std::size_t run(const batch_operand& a, const batch_operand& b,
                                 const batch_output& out, std::size_t rows) const {
    if (state_.run == nullptr) detail::raise_bad_argument({unbound});
    failure described;
    const auto nulls = state_.run(state_, a, b, out, rows, &described);
    if (!nulls) detail::raise_error(described);
    return *nulls;
  }

  /// One product. Throws as `multiply` does, or `argument_error` if a type is not the bound one.
  [[nodiscard]] TRUEMUL_TAGGED dynamic_value operator()(const dynamic_value& a,
                                                        const dynamic_value& b) const {
    if (state_.once == nullptr) detail::raise_bad_argument({unbound});
    return state_.once(state_.plan.spec, a, b);
  }

 private:
  friend struct detail::access;
  static constexpr const char* unbound = "the bound_multiply did not come from bind_multiply";

  detail::binding state_;
};

inline namespace TRUEMUL_TARGET {

/// Settles the result type and picks the kernels. A SQL decimal result has the narrowest storage
/// that holds it and is no narrower than either decimal operand; the null type with anything gives
/// the null type, or under an engine's rule set stands for the other operand's. Fails for an
/// invalid type, a pair with no product, an unknown option, or an option with no supported value.
TRUEMUL_ON_DEMAND
result<bound_multiply, failure> try_bind_multiply(data_type a, data_type b,
                                                  const multiply_options& options = {}) {
  using namespace detail;
  return or_no_memory([&]() -> result<bound_multiply, failure> {
    const result<product_spec, failure> spec = spec_from(a, b, options);
    if (!spec) return {{}, spec.error()};
    return access::make<bound_multiply>(binding{bound_plan(*spec), options.a_is_scalar,
                                                options.b_is_scalar, run_bound<>, multiply_once<>});
  });
}

/// As `try_bind_multiply`, but throws `argument_error`.
TRUEMUL_ON_DEMAND
[[nodiscard]] bound_multiply bind_multiply(data_type a, data_type b,
                                           const multiply_options& options = {}) {
  return try_bind_multiply(a, b, options).value();
}

/// Binds to the types of two values and multiplies them.
TRUEMUL_ON_DEMAND
[[nodiscard]] dynamic_value multiply_values(const dynamic_value& a, const dynamic_value& b,
                                            const multiply_options& options = {}) {
  return detail::multiply_once(detail::spec_from(a.type(), b.type(), options).value(), a, b);
}

}  // namespace TRUEMUL_TARGET
}  // namespace truemul
