// For query engines, which learn types and options from a plan: bind once, run often.
//
//   const bound_multiply kernel = bind_multiply(type_id::int32, type_id::int32,
//                                               {.preferences = {{"overflow", {"SATURATE"}}}});
//   kernel.run({a}, {b}, {out}, rows);
//
// The rules and the kernels are those of the templates. Only a file that binds compiles them.
#pragma once

#include <truemul/dynamic_value.hpp>
#include <truemul/engine/options.hpp>
#include <truemul/engine/select.hpp>

namespace truemul {

/// One operand of a batch: packed values of the bound type, at any alignment. A string's values are
/// `std::string_view`s. A SQL decimal's are trusted to be within its precision.
struct batch_operand {
  const void* values = nullptr;
  const std::uint8_t* validity = nullptr;  ///< An Arrow bitmap, or null if no row is null.
  std::size_t bit_offset = 0;              ///< Of the first row in `validity`.
  bool is_scalar = false;                  ///< The first row stands for every row.
};

/// Room for a batch's products: `result_type().bytes` for each row.
struct batch_output {
  void* values = nullptr;
  std::uint8_t* validity = nullptr;  ///< Needed if nulls can arise.
  std::size_t bit_offset = 0;
};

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
    const auto lacks_values = [](const void* values, data_type type) {
      return values == nullptr && type.bytes != 0;
    };
    if (rows == 0) return 0;
    if (lacks_values(a.values, state_.a) || lacks_values(b.values, state_.b) ||
        lacks_values(out.values, state_.result)) {
      return {0, {error_kind::bad_argument, "a column's values are a null pointer"}};
    }
    if (state_.result.id == type_id::null && out.validity == nullptr) return rows;
    const bool swapped = state_.swapped;
    return detail::run_columns(
        state_.plan, erase(swapped ? b : a, 0, rows), erase(swapped ? a : b, 1, rows),
        {static_cast<std::byte*>(out.values), static_cast<std::size_t>(state_.result.bytes), rows,
         out.validity, out.bit_offset},
        &state_);
  }

  /// As `multiply_columns`: returns the null count, and throws with the first failing row.
  TRUEMUL_TAGGED std::size_t run(const batch_operand& a, const batch_operand& b,
                                 const batch_output& out, std::size_t rows) const {
    const result<std::size_t, error_info> nulls = try_run(a, b, out, rows);
    if (nulls) return *nulls;
    const std::size_t row = nulls.error().row();
    if (row == no_row) detail::raise_error(nulls.error());
    raise_product(value_at(a, state_.a, row), value_at(b, state_.b, row), nulls.error().kind(),
                  row);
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
    if (!nulls) raise_product(a, b, nulls.error().kind(), no_row);
    if (*nulls != 0) return dynamic_value::null_of(state_.result);
    return dynamic_value::from_bytes(state_.result, product);
  }

 private:
  friend struct detail::access;
  TRUEMUL_TAGGED bound_multiply() = default;

  TRUEMUL_TAGGED TRUEMUL_INLINE detail::input_column erase(const batch_operand& in,
                                                           std::size_t side,
                                                           std::size_t rows) const noexcept {
    const data_type& type = state_.swapped == (side == 0) ? state_.b : state_.a;
    const auto* const values = static_cast<const std::byte*>(in.values);
    const std::size_t skip = state_.narrowed_at[side];
    const bool is_null = type.id == type_id::null;
    if (!in.is_scalar && !is_null) {
      return {values,        static_cast<std::size_t>(type.bytes),
              rows,          in.validity,
              in.bit_offset, false,
              false,         skip};
    }
    const bool absent = is_null || (in.validity != nullptr &&
                                    detail::read_few_bits(in.validity, in.bit_offset, 1) == 0);
    return {values, 0, 1, nullptr, 0, true, absent, skip};
  }

  TRUEMUL_TAGGED static dynamic_value value_at(const batch_operand& in, data_type type,
                                               std::size_t row) {
    const std::size_t offset = in.is_scalar ? 0 : row * static_cast<std::size_t>(type.bytes);
    return dynamic_value::from_bytes(type, static_cast<const std::byte*>(in.values) + offset);
  }

  [[noreturn]] TRUEMUL_TAGGED TRUEMUL_COLD void raise_product(const dynamic_value& a,
                                                              const dynamic_value& b,
                                                              error_kind error,
                                                              std::size_t row) const {
    using namespace detail;
    const data_type type = state_.result;
    const auto checked_text = [type, row](const dynamic_value& operand) {
      if (operand.type().id != type_id::string) return to_string(operand);
      const auto text = operand.get<std::string_view>();
      visit_type<float, double, dynamic_decimal, std::int64_t, day_time_interval>(
          type.is_integer() ? type_id::int64 : type.id,
          [&]<class Like>(Like) { raise_if_unreadable<Like>(text, type, row); });
      return quote(text);
    };
    raise_about({checked_text(a), " * ", checked_text(b)}, error, type, row);
  }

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
    for (const data_type operand : {a, b}) {
      if (!answer.type.is_sql_decimal() || !operand.is_sql_decimal()) continue;
      answer.type.bytes = larger(answer.type.bytes, operand.bytes);
    }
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
