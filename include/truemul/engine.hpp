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
    const held_operands held(state_, a, b, rows);
    return run_held(held, out, rows);
  }

  /// As `multiply_columns`: returns the null count, and throws with the first failing row.
  TRUEMUL_TAGGED std::size_t run(const batch_operand& a, const batch_operand& b,
                                 const batch_output& out, std::size_t rows) const {
    const held_operands held(state_, a, b, rows);
    const result<std::size_t, error_info> nulls = run_held(held, out, rows);
    if (nulls) return *nulls;
    const std::size_t row = nulls.error().row();
    if (row == no_row) detail::raise_error(nulls.error());
    raise_product(dynamic_value::from_bytes(state_.a, held.at(0, row)),
                  dynamic_value::from_bytes(state_.b, held.at(1, row)), nulls.error().kind(), row);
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

  /// The operands as columns. A scalar is copied, so that it may even be a row of the output.
  struct held_operands {
    detail::input_column columns[2];
    std::byte scalars[2][32];

    TRUEMUL_TAGGED TRUEMUL_INLINE held_operands(const detail::binding& bound,
                                                const batch_operand& a, const batch_operand& b,
                                                std::size_t rows) noexcept
        : columns{hold(a, bound.a, rows, bound.narrowed_at[0], scalars[0]),
                  hold(b, bound.b, rows, bound.narrowed_at[1], scalars[1])} {}

    [[nodiscard]] TRUEMUL_TAGGED const std::byte* at(std::size_t side,
                                                     std::size_t row) const noexcept {
      return columns[side].values + row * columns[side].step;
    }
  };

  TRUEMUL_TAGGED TRUEMUL_INLINE static detail::input_column hold(const batch_operand& in,
                                                                 data_type type, std::size_t rows,
                                                                 std::size_t skip,
                                                                 std::byte* copy) noexcept {
    const auto size = static_cast<std::size_t>(type.bytes);
    if (type.id == type_id::null) return {copy, 0, 1, nullptr, 0, true, true};
    if (!in.is_scalar || rows == 0 || in.values == nullptr) [[likely]] {
      return {static_cast<const std::byte*>(in.values),
              size,
              rows,
              in.validity,
              in.bit_offset,
              false,
              false,
              skip};
    }
    std::memcpy(copy, in.values, size);
    const bool absent =
        in.validity != nullptr && detail::read_few_bits(in.validity, in.bit_offset, 1) == 0;
    return {copy, 0, 1, nullptr, 0, true, absent, skip};
  }

  TRUEMUL_TAGGED result<std::size_t, error_info> run_held(const held_operands& held,
                                                          const batch_output& out,
                                                          std::size_t rows) const noexcept {
    if (rows == 0) return 0;
    if (held.columns[0].values == nullptr || held.columns[1].values == nullptr ||
        (out.values == nullptr && state_.result.bytes != 0)) {
      return {0, {error_kind::bad_argument, "a column's values are a null pointer"}};
    }
    if (state_.result.id == type_id::null && out.validity == nullptr) return rows;
    const result<std::size_t, error_info> nulls = detail::run_columns(
        state_.plan, held.columns[state_.swapped ? 1 : 0], held.columns[state_.swapped ? 0 : 1],
        {static_cast<std::byte*>(out.values), static_cast<std::size_t>(state_.result.bytes), rows,
         out.validity, out.bit_offset},
        &state_);
    if (nulls.error() != error_kind::bad_text) return nulls;
    const std::size_t row = nulls.error().row();
    const error_info first = detail::text_error_in(state_, state_.a, held.at(0, row));
    return {0, detail::at_row(first != error_kind::none
                                  ? first
                                  : detail::text_error_in(state_, state_.b, held.at(1, row)),
                              row)};
  }

  [[noreturn]] TRUEMUL_TAGGED TRUEMUL_COLD void raise_product(const dynamic_value& a,
                                                              const dynamic_value& b,
                                                              error_kind error,
                                                              std::size_t row) const {
    using namespace detail;
    const auto checked_text = [this, row](const dynamic_value& operand) {
      if (operand.type().id != type_id::string) return to_string(operand);
      const auto text = operand.get<std::string_view>();
      const error_info unreadable = text_error_in(state_, operand.type(), &text);
      if (unreadable != error_kind::none)
        raise_text_error(at_row(unreadable, row), text, state_.result);
      return quote(text);
    };
    raise_about({checked_text(a), " * ", checked_text(b)}, error, state_.result, row);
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
