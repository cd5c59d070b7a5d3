// A formula whose shape and types come from data. As with `unrounded`, nothing rounds until it
// ends.
//
//   const dynamic_formula line = dynamic_formula(price) * dynamic_formula(quantity);
//   line.round(2, {{"rounding", {"TIE_UP"}}});
#pragma once

#include <vector>

#include <truemul/dynamic_value.hpp>
#include <truemul/engine/options.hpp>
#include <truemul/formula.hpp>

namespace truemul::detail {

/// In postfix order: an operator, or with no sign an operand.
struct formula_step {
  char sign = 0;
  dynamic_value operand{};
};

}  // namespace truemul::detail

namespace truemul::detail::inline TRUEMUL_TARGET {

/// `fold`, for a formula in postfix order.
template <class Read, class Apply>
auto fold_steps(const std::vector<formula_step>& steps, Read read, Apply apply) {
  std::vector<decltype(read(dynamic_value{}))> stack;
  for (const formula_step& step : steps) {
    if (step.sign == 0) {
      stack.push_back(read(step.operand));
    } else {
      apply(step.sign, stack[stack.size() - 2], stack.back());
      stack.pop_back();
    }
  }
  return stack.back();
}

/// `fit(x, policies, out)` rounds the exact value into the bytes of `type`, and returns its error.
template <class Fit>
dynamic_value end_steps(const std::vector<formula_step>& steps, data_type type,
                        const std::vector<function_option>& options, Fit fit) {
  chosen_policies chosen = choose_policies(options).value();
  chosen.rounding = resolve(chosen.rounding, type);
  if (const failure fault = check_type(type); fault != error_kind::none) raise_error(fault);
  if (!type.is_number()) raise_bad_argument({"a formula cannot end in ", to_string(type)});
  for (const formula_step& step : steps) {
    if (step.sign == 0 && step.operand.is_null()) return dynamic_value::null_of(type);
  }
  fold_steps(
      steps,
      [](const dynamic_value& operand) {
        const factor x = load_factor(operand.type(), operand.data());
        const int bits = larger(bit_length(x.digits.magnitude), 1);
        return extent{bits,       x.digits.scale, x.digits.scale,
                      x.exponent, x.exponent,     bits + x.exponent};
      },
      [](char sign, extent& x, const extent& y) {
        x = combined(sign, x, y);
        if (!has_room(x))
          raise_cause({error_kind::bad_argument,
                       "the formula is too large to be exact: round a part of it first"});
      });
  const in_reals reals{type.is_floating() ? chosen.rounding : rounding_mode::native};
  const real value = fold_steps(
      steps, [](const dynamic_value& x) { return real(load_factor(x.type(), x.data())); },
      [reals](char sign, real& x, const real& y) { reals.apply(sign, x, y); });
  const reaction on_overflow =
      type.is_integer() ? chosen.overflow.for_integers : chosen.overflow.for_others;
  std::byte out[32] = {};
  const error_kind error = value.divided_by_zero ? error_kind::division_by_zero
                                                 : fit(value, chosen.rounding, on_overflow, out);
  if (error == error_kind::none) return dynamic_value::from_bytes(type, out);
  if (error == error_kind::overflow && on_overflow == reaction::null) {
    return dynamic_value::null_of(type);
  }
  using written = std::pair<char, std::string>;
  const written whole = fold_steps(
      steps, [](const dynamic_value& x) { return written{0, to_string(x)}; },
      [](char sign, written& x, const written& y) {
        std::string text;
        write_phrase(sink_into(text), sign, {x.first, x.second}, {y.first, y.second});
        x = {sign, text};
      });
  raise_about({whole.second}, error, type);
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET

namespace truemul {

class dynamic_formula {
 public:
  /// Any number, or NULL, which makes the result NULL. Throws `argument_error` for another type.
  TRUEMUL_TAGGED explicit dynamic_formula(const dynamic_value& operand) : steps_{{0, operand}} {
    if (!operand.type().is_number() && operand.type().id != type_id::null) {
      detail::raise_bad_argument({"a formula takes numbers, not ", to_string(operand.type())});
    }
  }

  TRUEMUL_TAGGED dynamic_formula operator+(const dynamic_formula& y) const { return with('+', y); }
  TRUEMUL_TAGGED dynamic_formula operator-(const dynamic_formula& y) const { return with('-', y); }
  TRUEMUL_TAGGED dynamic_formula operator*(const dynamic_formula& y) const { return with('*', y); }
  TRUEMUL_TAGGED dynamic_formula operator/(const dynamic_formula& y) const { return with('/', y); }

  /// The exact value, rounded once to a numeric type. The options are those of `multiply_options`.
  /// Throws as `number_cast` does, or `argument_error` if the formula is too large to be exact.
  [[nodiscard]] TRUEMUL_TAGGED dynamic_value
  value(data_type type, const std::vector<function_option>& options = {}) const {
    using namespace detail;
    return end_steps(
        steps_, type, options,
        [type](const real& x, rounding_mode mode, reaction on_overflow, std::byte* out) {
          return store_result(out, type, x, mode, on_overflow);
        });
  }

  /// The same as a `decimal` with just that many places.
  [[nodiscard]] TRUEMUL_TAGGED dynamic_value
  round(detail::place_count places, const std::vector<function_option>& options = {}) const {
    using namespace detail;
    if (places.value > max_decimal_scale) raise_cause({error_kind::bad_argument, too_many_places});
    return end_steps(
        steps_, type_id::decimal, options,
        [places](const real& x, rounding_mode mode, reaction on_overflow, std::byte* out) {
          return store_outcome(out, fit_real(x, at_places{places.value, mode}), on_overflow);
        });
  }

 private:
  [[nodiscard]] TRUEMUL_TAGGED dynamic_formula with(char sign, const dynamic_formula& y) const {
    dynamic_formula both = *this;
    both.steps_.insert(both.steps_.end(), y.steps_.begin(), y.steps_.end());
    both.steps_.push_back({sign});
    return both;
  }

  std::vector<detail::formula_step> steps_;
};

}  // namespace truemul
