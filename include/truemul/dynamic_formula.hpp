// A formula whose shape and types come from data. As with `unrounded`, nothing rounds until it
// ends.
//
//   const dynamic_formula line = dynamic_formula(price) * dynamic_formula(quantity);
//   line.round(2, {{"rounding", {"TIE_UP"}}});
#pragma once

#include <truemul/detail/engine/formula_nodes.hpp>
#include <truemul/dynamic_value.hpp>
#include <truemul/formula.hpp>

namespace truemul {

class dynamic_formula {
 public:
  /// An operator throws `argument_error` rather than go past this many operands.
  static constexpr std::size_t max_operands = 100'000;

  /// Any number, or NULL, which makes the result NULL. Throws `argument_error` for another type.
  TRUEMUL_TAGGED explicit dynamic_formula(const dynamic_value& operand) {
    using namespace detail;
    if (!operand.type().is_number() && operand.type().id != type_id::null)
      raise_bad_argument({"a formula takes numbers, not ", to_string(operand.type())});
    root_ = std::make_shared<const formula_node>(
        std::vector{constant_step(operand.type(), operand.data())}, operand.is_null());
  }

  /// Reads a text, as `bind_formula` does, in which every name is a constant. Throws `parse_error`
  /// or `argument_error`, with the cause and its `position()`.
  TRUEMUL_ON_DEMAND
  [[nodiscard]] TRUEMUL_TAGGED static dynamic_formula parse(
      std::string_view text, const std::vector<formula_constant>& constants = {}) {
    detail::named_formula read = detail::read_formula(text, {}, constants).value();
    dynamic_formula made(0);
    made.root_ =
        std::make_shared<const detail::formula_node>(std::move(read.steps), !read.columns.empty());
    return made;
  }

  /// A copy shares the formula. A move is a copy, so that no formula is ever empty.
  TRUEMUL_TAGGED dynamic_formula(const dynamic_formula&) = default;
  TRUEMUL_TAGGED dynamic_formula& operator=(const dynamic_formula&) = default;
  ~dynamic_formula() = default;

  TRUEMUL_TAGGED dynamic_formula operator+(const dynamic_formula& y) const {
    return with(detail::operation::add, y);
  }
  TRUEMUL_TAGGED dynamic_formula operator-(const dynamic_formula& y) const {
    return with(detail::operation::subtract, y);
  }
  TRUEMUL_TAGGED dynamic_formula operator*(const dynamic_formula& y) const {
    return with(detail::operation::multiply, y);
  }
  TRUEMUL_TAGGED dynamic_formula operator/(const dynamic_formula& y) const {
    return with(detail::operation::divide, y);
  }

  /// As for `formula`. A degree below 1 throws `argument_error`.
  TRUEMUL_TAGGED friend dynamic_formula power(const dynamic_formula& x, detail::integer auto n) {
    return x.with(detail::operation::power, dynamic_formula(n));
  }
  TRUEMUL_TAGGED friend dynamic_formula nth_root(const dynamic_formula& x,
                                                 detail::integer auto degree) {
    if (degree < 1)
      detail::raise_bad_argument({"a root's degree is at least 1, not ", detail::shown(degree)});
    return x.with(detail::operation::root, dynamic_formula(degree));
  }
  TRUEMUL_TAGGED friend dynamic_formula sqrt(const dynamic_formula& x) {
    return x.with(detail::operation::root, dynamic_formula(2));
  }

  /// The exact value, rounded once to a numeric type. The options are those of `multiply_options`.
  /// Throws as `number_cast` does.
  [[nodiscard]] TRUEMUL_TAGGED dynamic_value
  value(data_type type, const std::vector<function_option>& options = {}) const {
    return detail::end_nodes(*root_, type, std::nullopt, options);
  }

  /// The same as a `decimal` with just that many places.
  [[nodiscard]] TRUEMUL_TAGGED dynamic_value
  round(detail::place_count places, const std::vector<function_option>& options = {}) const {
    using namespace detail;
    if (places.value > max_decimal_scale) raise_cause({error_kind::bad_argument, too_many_places});
    return end_nodes(*root_, type_id::decimal, places.value, options);
  }

 private:
  [[nodiscard]] TRUEMUL_TAGGED dynamic_formula with(detail::operation how,
                                                    const dynamic_formula& y) const {
    if (root_->operands + y.root_->operands > max_operands) {
      detail::raise_bad_argument({"a formula has at most ", detail::shown(max_operands),
                                  " operands: add many products in a bound_sum"});
    }
    dynamic_formula both = *this;
    both.root_ = std::make_shared<const detail::formula_node>(how, root_, y.root_);
    return both;
  }

  detail::formula_node::pointer root_;
};

}  // namespace truemul
