// For query engines, which learn types and options from a plan: bind once, run often.
//
//   const bound_multiply kernel = bind_multiply(type_id::int32, type_id::int32,
//                                               {.preferences = {{"overflow", {"SATURATE"}}}});
//   kernel.run({a}, {b}, {out}, rows);
//
// The rules and the kernels are those of the templates. Only a file that binds compiles them.
#pragma once

#include <truemul/detail/engine/product.hpp>

namespace truemul {

/// A multiplication with its types and options settled. It is immutable, so any number of threads
/// may run it at once, on outputs that share no byte.
class bound_multiply {
 public:
  /// One that is bound to nothing, and refuses to run.
  TRUEMUL_TAGGED bound_multiply() = default;

  [[nodiscard]] TRUEMUL_TAGGED data_type result_type() const noexcept {
    return state_.plan.spec.result.type;
  }

  /// Whether the output needs a bitmap even when no operand has one.
  [[nodiscard]] TRUEMUL_TAGGED bool makes_nulls() const noexcept {
    return detail::makes_nulls(state_.plan.spec);
  }

  /// The kernels that it tries, in order, as text for people. The wording may change.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED std::string explain() const {
    if (state_.run == nullptr) return "unbound";
    return detail::join({backend_name(), ": ", detail::explain(state_.plan.kernels)});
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

  detail::product_binding state_;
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
  return or_no_memory([&] { return front_of<bound_multiply>(bind_product(a, b, options)); });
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
