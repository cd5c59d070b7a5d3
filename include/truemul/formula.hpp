// Formulas in which nothing rounds, overflows or allocates, until they end.
//
//   const auto line = unrounded(price) * quantity * (1 - discount) * (1 + tax);
//   round(line, 2);
//   round_to_multiple(line, 0.05_m, rounding_mode::ceiling);
//   number_cast<sql_decimal<12, 2>>(unrounded(principal) * rate * days / 365);
//   try_number_cast<std::size_t>(unrounded(count) * size + header);
//
// Errors arise only at the end. Division by zero is one in any type. NaN and the infinities follow
// IEEE 754 into a float, and are an error into anything else.
#pragma once

// First, so that few "included from" lines stand above a refusal's message.
#include <truemul/detail/formula/evaluate.hpp>
// The rest.
#include <truemul/detail/formula/endings.hpp>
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

template <char Operator, class A, class B>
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
    return fit_formula(make_term<'/'>(term_of(x), make_term<'|'>(step, std::int8_t{})),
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
constexpr std::partial_ordering order_of(const term<'-', Left, Right>& sides) {
  require_room<term<'-', Left, Right>>();
  if constexpr (all_operands<has_exact_form, term<'-', Left, Right>>) {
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

namespace TRUEMUL_PUBLIC {

/// Starts a formula. Its operands are integers, floats, `as_printed`, decimals of every kind, a
/// `product_sum` and other formulas, in any mix.
template <detail::formula_operand T>
TRUEMUL_INLINE constexpr auto unrounded(T x) noexcept {
  return formula(detail::term_of(x));
}

template <class A, class B>
  requires detail::formula_pair<A, B>
TRUEMUL_INLINE constexpr auto operator+(A a, B b) noexcept {
  return detail::make_formula<'+'>(a, b);
}
template <class A, class B>
  requires detail::formula_pair<A, B>
TRUEMUL_INLINE constexpr auto operator-(A a, B b) noexcept {
  return detail::make_formula<'-'>(a, b);
}
template <class A, class B>
  requires detail::formula_pair<A, B>
TRUEMUL_INLINE constexpr auto operator*(A a, B b) noexcept {
  return detail::make_formula<'*'>(a, b);
}
template <class A, class B>
  requires detail::formula_pair<A, B>
TRUEMUL_INLINE constexpr auto operator/(A a, B b) noexcept {
  return detail::make_formula<'/'>(a, b);
}

template <class Term>
TRUEMUL_INLINE constexpr auto operator+(const formula<Term>& x) noexcept {
  return x;
}
template <class Term>
TRUEMUL_INLINE constexpr auto operator-(const formula<Term>& x) noexcept {
  return detail::make_formula<'~'>(x, std::int8_t{});
}
template <class Term>
TRUEMUL_INLINE constexpr auto abs(const formula<Term>& x) noexcept {
  return detail::make_formula<'|'>(x, std::int8_t{});
}

/// By exact value. A NaN is unordered. Throws `division_by_zero`.
template <class Term, detail::formula_operand B>
[[nodiscard]] constexpr std::partial_ordering operator<=>(const formula<Term>& a, B b) {
  return detail::order_of(detail::make_term<'-'>(detail::term_of(a), detail::term_of(b)));
}
template <class Term, detail::formula_operand B>
[[nodiscard]] constexpr bool operator==(const formula<Term>& a, B b) {
  return std::is_eq(a <=> b);
}

template <class A, class B>
  requires detail::formula_pair<std::remove_cvref_t<A>, B>
constexpr void operator+=(A&& /*a*/, const B& /*b*/) noexcept {
  static_assert(detail::never<A>,
                "truemul: a formula does not accumulate: add products to a product_sum, or round "
                "the formula first");
}
template <class A, class B>
  requires detail::formula_pair<std::remove_cvref_t<A>, B>
constexpr void operator-=(A&& a, const B& b) noexcept {
  a += b;
}
template <class A, class B>
  requires detail::formula_pair<std::remove_cvref_t<A>, B>
constexpr void operator*=(A&& a, const B& b) noexcept {
  a += b;
}
template <class A, class B>
  requires detail::formula_pair<std::remove_cvref_t<A>, B>
constexpr void operator/=(A&& a, const B& b) noexcept {
  a += b;
}

/// The formula's exact value, rounded once to `T`, with the policies and errors of `multiply`, and
/// `division_by_zero`.
template <detail::result_choice T, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class Term>
  requires(!rule_set<T>)
[[nodiscard]] TRUEMUL_INLINE constexpr auto number_cast(const formula<Term>& x) {
  return detail::end_in_type<detail::choices<T, OverflowPolicy, RoundingPolicy>>(
      detail::term_of(x));
}

template <detail::result_choice T, rounding_policy RoundingPolicy = rounding::native, class Term>
  requires(!rule_set<T>)
[[nodiscard]] TRUEMUL_INLINE constexpr auto try_number_cast(const formula<Term>& x) noexcept {
  return detail::end_in_type<detail::try_choices<T, RoundingPolicy>>(detail::term_of(x));
}

/// A `decimal` with just that many places, by default with ties to even. Negative places round to
/// tens, hundreds and so on. Throws as `number_cast` does, or `argument_error` above 28 places.
template <rounding_policy RoundingPolicy = rounding::native, class Term>
[[nodiscard]] TRUEMUL_INLINE constexpr decimal round(const formula<Term>& x,
                                                     detail::place_count places = {},
                                                     rounding_mode mode = RoundingPolicy::mode) {
  auto answer = detail::end_at_places(detail::term_of(x), places.value, mode);
  if (answer.error != error_kind::none) [[unlikely]] {
    detail::raise_at_places(detail::pinned_copy(detail::term_of(x)), places.value, mode,
                            answer.error);
  }
  return detail::pinned_copy(answer.value);
}

template <rounding_policy RoundingPolicy = rounding::native, class Term>
TRUEMUL_INLINE constexpr result<decimal> try_round(
    const formula<Term>& x, detail::place_count places = {},
    rounding_mode mode = RoundingPolicy::mode) noexcept {
  auto answer = detail::end_at_places(detail::term_of(x), places.value, mode);
  return {answer.value, answer.error};
}

/// The multiple of `step` that the mode picks, in the step's type and scale. `x` is a formula or
/// any operand of one. By default ties go to even, or away from zero if the step is a SQL decimal.
/// Throws as `number_cast` does; a step of zero is a `division_by_zero`.
template <rounding_policy RoundingPolicy = rounding::native, detail::formula_operand X,
          detail::step_choice Step>
[[nodiscard]] TRUEMUL_INLINE constexpr Step round_to_multiple(
    X x, Step step, rounding_mode mode = RoundingPolicy::mode) {
  auto answer = detail::end_in_steps(x, step, mode);
  if (answer.error != error_kind::none) [[unlikely]] {
    detail::raise_in_steps(detail::pinned_copy(detail::term_of(x)), step, mode, answer.error);
  }
  return answer.value;
}

template <rounding_policy RoundingPolicy = rounding::native, detail::formula_operand X,
          detail::step_choice Step>
TRUEMUL_INLINE constexpr result<Step> try_round_to_multiple(
    X x, Step step, rounding_mode mode = RoundingPolicy::mode) noexcept {
  auto answer = detail::end_in_steps(x, step, mode);
  return {answer.value, answer.error};
}

}  // namespace TRUEMUL_PUBLIC
