// For query engines, which learn types and options from a plan: bind once, run often.
//
//   const bound_multiply kernel = bind_multiply(type_id::int32, type_id::int32,
//                                               {.preferences = {{"overflow", {"SATURATE"}}}});
//   kernel.run({a}, {b}, {out}, rows);
//
// The rules and the kernels are those of the templates. Only a file that binds compiles them.
#pragma once

#include <truemul/dynamic_value.hpp>
#include <truemul/engine/batch.hpp>
#include <truemul/engine/bind.hpp>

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
    return detail::run_batch<false>(state_, a, b, out, rows);
  }

  /// As `multiply_columns`: returns the null count, and throws with the first failing row.
  TRUEMUL_TAGGED std::size_t run(const batch_operand& a, const batch_operand& b,
                                 const batch_output& out, std::size_t rows) const {
    return *detail::run_batch<true>(state_, a, b, out, rows);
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
    const auto as_row = [](const dynamic_value& value, std::string_view& text) {
      if (value.type().id != type_id::string) return value.data();
      text = value.get<std::string_view>();
      return reinterpret_cast<const std::byte*>(&text);
    };
    const std::byte* const x = as_row(a, texts[0]);
    const std::byte* const y = as_row(b, texts[1]);
    std::byte product[sizeof(dynamic_decimal)] = {};
    std::uint8_t valid = 0;
    const auto nulls = try_run({x}, {y}, {product, &valid}, 1);
    if (!nulls) detail::raise_bound(state_, x, y, nulls.error().kind(), no_row);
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
  return detail::access::make<bound_multiply>(
      detail::bind_types<true>(a, b, options, options.result_type));
}

/// Binds to the types of two values and multiplies them.
TRUEMUL_ON_DEMAND
[[nodiscard]] dynamic_value multiply_values(const dynamic_value& a, const dynamic_value& b,
                                            const multiply_options& options = {}) {
  return bind_multiply(a.type(), b.type(), options)(a, b);
}

}  // namespace TRUEMUL_TARGET
}  // namespace truemul
