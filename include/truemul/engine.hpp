// For query engines, which learn types and options from a plan: bind once, run often.
//
//   const bound_multiply kernel = bind_multiply(type_id::int32, type_id::int32,
//                                               {.preferences = {{"overflow", {"SATURATE"}}}});
//   kernel.run({a}, {b}, {out}, rows);
//
// The rules and the kernels are those of the templates. Only a file that binds compiles them.
#pragma once

#include <truemul/engine/batch.hpp>
#include <truemul/engine/options.hpp>
#include <truemul/engine/select.hpp>

namespace truemul {

/// A multiplication with its types and options settled. It is immutable, so any number of threads
/// may run it at once, on outputs that share no byte.
class bound_multiply {
 public:
  [[nodiscard]] TRUEMUL_TAGGED data_type result_type() const noexcept { return state_.result; }

  /// Whether the output needs a bitmap even when no operand has one.
  [[nodiscard]] TRUEMUL_TAGGED bool makes_nulls() const noexcept {
    return state_.plan.overflow_is_null || state_.plan.scalar == nullptr;
  }

  /// As `try_multiply_columns`: the null count, or the error with its first failing row.
  TRUEMUL_TAGGED result<std::size_t, error_info> try_run(const batch_operand& a,
                                                         const batch_operand& b,
                                                         const batch_output& out,
                                                         std::size_t rows) const noexcept {
    return detail::batch(state_, a, b, rows).run(out);
  }

  /// As `multiply_columns`: returns the null count, and throws with the first failing row.
  TRUEMUL_TAGGED std::size_t run(const batch_operand& a, const batch_operand& b,
                                 const batch_output& out, std::size_t rows) const {
    const detail::batch batch(state_, a, b, rows);
    const result<std::size_t, error_info> nulls = batch.run(out);
    if (!nulls) batch.raise(nulls.error());
    return *nulls;
  }

  /// One product. Throws as `multiply` does, or `argument_error` if a type is not the bound one.
  [[nodiscard]] TRUEMUL_TAGGED dynamic_value operator()(const dynamic_value& a,
                                                        const dynamic_value& b) const {
    if (a.type() != state_.a || b.type() != state_.b) {
      detail::raise_bad_argument({to_string(a.type()), " * ", to_string(b.type()),
                                  " is not what was bound, or not in the same storage width"});
    }
    if (a.is_null() || b.is_null()) return dynamic_value::null_of(state_.result);
    std::string_view texts[2];
    const auto as_row = [](const dynamic_value& value, std::string_view& text) -> batch_operand {
      if (value.type().id != type_id::string) return {value.data()};
      text = value.get<std::string_view>();
      return {&text};
    };
    std::byte product[sizeof(dynamic_decimal)] = {};
    std::uint8_t valid = 0;
    const auto nulls = try_run(as_row(a, texts[0]), as_row(b, texts[1]), {product, &valid}, 1);
    if (!nulls) detail::raise_bound(state_, a, b, nulls.error().kind(), no_row);
    if (*nulls != 0) return dynamic_value::null_of(state_.result);
    return dynamic_value::from_bytes(state_.result, product);
  }

 private:
  friend struct detail::access;
  TRUEMUL_TAGGED bound_multiply() = default;

  detail::binding state_;
};

inline namespace TRUEMUL_TARGET {

/// Settles the result type and picks the kernels. A SQL decimal result has the narrowest storage
/// that holds it and is no narrower than either decimal operand; the null type with anything gives
/// the null type. Throws `argument_error` for an invalid type, a pair with no product, an unknown
/// option, or an option with no supported value.
TRUEMUL_ON_DEMAND
[[nodiscard]] bound_multiply bind_multiply(data_type a, data_type b,
                                           const multiply_options& options = {}) {
  using namespace detail;
  const chosen_policies policies = choose_policies(options.preferences);
  check_type(a);
  check_type(b);
  binding bound{a, b, type_id::null};
  promotion answer = type_id::null;
  if (options.result_type) {
    check_type(*options.result_type);
    answer = fit_types(*options.result_type, a, b);
  } else if (!either_is(type_id::null, a, b)) {
    bound.rules = options.rules.for_types(a, b);
    answer = promote_types(bound.rules, a, b);
    answer.type = no_narrower_than(answer.type, a, b);
  }
  if (answer.refused != refusal::none) {
    raise_bad_argument(
        {"cannot multiply ", to_string(a), " by ", to_string(b), ": ", explain(answer.refused)});
  }
  bound.result = answer.type;
  if (bound.result.id != type_id::dynamic_decimal) check_type(bound.result);
  bound.on_overflow =
      bound.result.is_integer() ? policies.overflow.for_integers : policies.overflow.for_others;
  bound.mode = resolve(policies.rounding, bound.result);
  select_kernels(bound);
  return access::make<bound_multiply>(bound);
}

/// Binds to the types of two values and multiplies them.
TRUEMUL_ON_DEMAND
[[nodiscard]] dynamic_value multiply_values(const dynamic_value& a, const dynamic_value& b,
                                            const multiply_options& options = {}) {
  return bind_multiply(a.type(), b.type(), options)(a, b);
}

}  // namespace TRUEMUL_TARGET
}  // namespace truemul
