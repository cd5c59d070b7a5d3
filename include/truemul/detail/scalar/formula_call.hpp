// What may be a formula's operand, and how each of its endings reports an error.
#pragma once

#include <truemul/detail/formula/endings.hpp>
#include <truemul/detail/formula/evaluate.hpp>
#include <truemul/multiply.hpp>

namespace truemul {

/// What `unrounded` and its operators return. It holds its operands by value, so `auto` is safe.
template <class Term>
class [[nodiscard]] formula {
 public:
  TRUEMUL_TAGGED constexpr explicit formula(const Term& operands) noexcept : state_(operands) {}

 private:
  friend struct detail::access;

  Term state_;
};

}  // namespace truemul

namespace TRUEMUL_DETAIL {

template <class T>
inline constexpr bool is_formula = false;
template <class Term>
inline constexpr bool is_formula<formula<Term>> = true;

/// A `product_sum` specialises this.
template <class T>
inline constexpr bool is_formula_operand = value_number<T> || is_formula<T>;

template <class T>
concept formula_operand = is_formula_operand<T>;

template <class A, class B>
concept formula_pair = (is_formula<A> || is_formula<B>) && formula_operand<A> && formula_operand<B>;

template <formula_operand T>
TRUEMUL_INLINE constexpr auto term_of(const T& x) noexcept {
  if constexpr (is_formula<T>) {
    return access::state(x);
  } else {
    return present(x);
  }
}

template <operation Operator, class A, class B>
TRUEMUL_INLINE constexpr auto make_formula(const A& a, const B& b) noexcept {
  return formula(make_term<Operator>(term_of(a), term_of(b)));
}

template <class T>
concept formula_result = result_choice<T> && value_number<T> && !std::same_as<T, dynamic_decimal>;

template <class Choices, class Term>
TRUEMUL_INLINE constexpr auto end_in_type(const Term& x) {
  using T = typename Choices::type;
  if constexpr (formula_result<T>) {
    return conclude<Choices>(fit_formula(x, in_type<T, mode_for<typename Choices::round_by, T>>{}),
                             x);
  } else {
    static_assert(never<T>,
                  "truemul: a formula ends in an integer, a float, decimal or sql_decimal");
    return refused_product{};
  }
}

template <class Term>
TRUEMUL_INLINE constexpr outcome<decimal> end_at_places(const Term& x, int places,
                                                        rounding_mode mode) noexcept {
  if (places > max_decimal_scale || !is_mode(mode)) return {{}, error_kind::bad_argument};
  return fit_formula(x, at_places{places, mode});
}

template <class Term>
[[noreturn]] TRUEMUL_COLD void raise_at_places(const Term& x, int places, rounding_mode mode,
                                               error_kind error) {
  if (!is_mode(mode)) raise_bad_mode(mode);
  if (error == error_kind::bad_argument) raise_cause({error_kind::bad_argument, too_many_places});
  raise_about({"round(", shown(x), ", ", shown(places), ")"}, error, type_id::decimal);
}

template <class Term>
struct stream_hint<formula<Term>> : round_the_formula_first {};

template <class T>
concept step_choice = value_number<T> && !std::is_enum_v<T>;

template <class T>
concept step_number = step_choice<T> && exact_number<T>;

template <class X, class Step>
TRUEMUL_INLINE constexpr outcome<Step> end_in_steps(const X& x, const Step& step,
                                                    rounding_mode mode) noexcept {
  if constexpr (!step_number<Step>) {
    static_assert(never<Step>, "truemul: a step is an integer or a decimal, such as 0.05_m");
    return {};
  } else {
    if (!is_mode(mode)) return {{}, error_kind::bad_argument};
    mode = resolve(mode, integer<Step> ? type_id::decimal : data_type_of<Step>);
    return fit_formula(make_term<operation::divide>(
                           term_of(x), make_term<operation::magnitude>(step, std::int8_t{})),
                       in_steps<Step>{step, mode});
  }
}

template <class Term, class Step>
[[noreturn]] TRUEMUL_COLD void raise_in_steps(const Term& x, Step step, rounding_mode mode,
                                              error_kind error) {
  if (!is_mode(mode)) raise_bad_mode(mode);
  raise_about({"round_to_multiple(", shown(x), ", ", shown(step), ")"}, error, type_of_value(step));
}

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr std::partial_ordering order_of(real x, const real& y) noexcept {
  if (x.is(binary_kind::infinite) && y.is(binary_kind::infinite)) {
    return int{y.negative} <=> int{x.negative};
  }
  x.add(y, !y.negative, sign::plus);
  if (x.is(binary_kind::nan)) return std::partial_ordering::unordered;
  return (x.is_zero() ? 0 : 1 - 2 * int{x.negative}) <=> 0;
}

template <class Left, class Right>
constexpr std::partial_ordering order_of(const term<operation::subtract, Left, Right>& sides) {
  require_room<term<operation::subtract, Left, Right>>();
  if constexpr (all_operands<has_exact_form, term<operation::subtract, Left, Right>>) {
    const ratio<2> x = fold(in_words<2>{}, sides);
    if (x.fits && !x.divided_by_zero) return sign_of(x.top) <=> 0;
  }
  const real x = fold(in_reals{}, sides.left);
  const real y = fold(in_reals{}, sides.right);
  if (x.divided_by_zero || y.divided_by_zero) {
    raise_error(info_of(error_kind::division_by_zero),
                {x.divided_by_zero ? shown(sides.left) : shown(sides.right), " divides by zero"});
  }
  return order_of(x, y);
}

}  // namespace TRUEMUL_DETAIL
