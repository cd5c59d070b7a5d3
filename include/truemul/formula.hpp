// Formulas in which nothing rounds, overflows or allocates, until they end.
//
//   const auto line = unrounded(price) * quantity * (1 + unrounded(percent) / 100);
//   round<rounding::tie_away_from_zero>(line, 2);
//   round_to_multiple(line, 0.05_m, rounding_mode::ceiling);
//   number_cast<sql_decimal<12, 2>>(unrounded(principal) * rate * days / 365);
//   try_number_cast<std::size_t>(unrounded(count) * size + header);
//   round(principal * power(1 + unrounded(rate) / 12, months), 2);
//
// Errors arise only at the end. Division by zero is one in any type. NaN and the infinities follow
// IEEE 754 into a float, and are an error into anything else.
#pragma once

// First, so that few "included from" lines stand above a refusal's message.
#include <truemul/detail/formula/evaluate.hpp>

// The rest.
#include <truemul/detail/scalar/formula_call.hpp>
#include <truemul/multiply.hpp>

namespace TRUEMUL_PUBLIC {

/// Starts a formula. Its operands are integers, floats, `as_printed`, decimals of every kind, a
/// `product_sum` and other formulas, in any mix.
template <detail::operand_choice T>
TRUEMUL_INLINE constexpr auto unrounded(T x) noexcept(!detail::represented<T>) {
  return formula(detail::term_of(x));
}

template <class A, class B>
  requires detail::formula_pair<A, B>
TRUEMUL_INLINE constexpr auto operator+(A a, B b) noexcept(!detail::any_represented<A, B>) {
  return detail::make_formula<detail::operation::add>(a, b);
}
template <class A, class B>
  requires detail::formula_pair<A, B>
TRUEMUL_INLINE constexpr auto operator-(A a, B b) noexcept(!detail::any_represented<A, B>) {
  return detail::make_formula<detail::operation::subtract>(a, b);
}
template <class A, class B>
  requires detail::formula_pair<A, B>
TRUEMUL_INLINE constexpr auto operator*(A a, B b) noexcept(!detail::any_represented<A, B>) {
  return detail::make_formula<detail::operation::multiply>(a, b);
}
template <class A, class B>
  requires detail::formula_pair<A, B>
TRUEMUL_INLINE constexpr auto operator/(A a, B b) noexcept(!detail::any_represented<A, B>) {
  return detail::make_formula<detail::operation::divide>(a, b);
}

template <class Term>
TRUEMUL_INLINE constexpr auto operator+(const formula<Term>& x) noexcept {
  return x;
}
template <class Term>
TRUEMUL_INLINE constexpr auto operator-(const formula<Term>& x) noexcept {
  return detail::make_formula<detail::operation::negate>(x, std::int8_t{});
}
template <class Term>
TRUEMUL_INLINE constexpr auto abs(const formula<Term>& x) noexcept {
  return detail::make_formula<detail::operation::magnitude>(x, std::int8_t{});
}

/// The whole power, as a formula. Any number to the power 0 is 1.
template <class Term, detail::integer Exponent>
constexpr auto power(const formula<Term>& x, Exponent n) noexcept {
  return detail::make_formula<detail::operation::power>(x, n);
}
template <class Term, detail::integer Exponent>
constexpr auto pow(const formula<Term>& x, Exponent n) noexcept {
  return detail::make_formula<detail::operation::power>(x, n);
}

/// The real root, as a formula. It is exact if it is rational. An even root of a negative number is
/// NaN, and a degree below 1 is a `bad_argument` where the formula ends.
template <class Term, detail::integer Degree>
constexpr auto nth_root(const formula<Term>& x, Degree degree) noexcept {
  return detail::make_formula<detail::operation::root>(x, degree);
}
template <class Term>
constexpr auto sqrt(const formula<Term>& x) noexcept {
  return nth_root(x, std::int8_t{2});
}

// These refuse an exponent that is no integer, and return what causes no second error.
template <class... Choices, detail::formula_operand X>
X power(const X& x, detail::refused_exponent /*n*/) {
  return x;
}
template <detail::formula_operand X>
  requires detail::is_formula<X> || std::same_as<X, decimal>
X pow(const X& x, detail::refused_exponent /*n*/) {
  return x;
}

/// By exact value. A NaN is unordered. Throws `division_by_zero`, or `argument_error` for sides
/// that are too long to be exact and too near to be told apart.
template <class Term, detail::formula_operand B>
[[nodiscard]] TRUEMUL_INLINE constexpr std::partial_ordering operator<=>(const formula<Term>& a,
                                                                         B b) {
  const int order = detail::compare_terms(detail::term_of(a), detail::term_of(b));
  if (order == detail::by_sign::unordered) return std::partial_ordering::unordered;
  return order <=> 0;
}
template <class Term, detail::formula_operand B>
[[nodiscard]] TRUEMUL_INLINE constexpr bool operator==(const formula<Term>& a, B b) {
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

/// The same with a mode that is known only at run time. `x` is a formula or any operand of one.
template <detail::result_choice T, overflow_policy OverflowPolicy = overflow::error,
          detail::formula_operand X>
  requires(!rule_set<T>)
[[nodiscard]] constexpr auto number_cast(const X& x, rounding_mode mode) {
  return detail::end_in_type<detail::choices<T, OverflowPolicy>>(detail::term_of(x),
                                                                 detail::given_mode{mode});
}

template <detail::result_choice T, detail::formula_operand X>
  requires(!rule_set<T>)
[[nodiscard]] constexpr auto try_number_cast(const X& x, rounding_mode mode) noexcept {
  using namespace detail;
  return guarded<X>(
      [&] { return end_in_type<try_choices<T, rounding::native>>(term_of(x), given_mode{mode}); });
}

/// A `decimal` with just that many places, by default with ties to even. Negative places round to
/// tens, hundreds and so on. Throws as `number_cast` does, or `argument_error` above 28 places.
template <rounding_policy RoundingPolicy = rounding::native, detail::unrounded_value X>
[[nodiscard]] TRUEMUL_INLINE constexpr decimal round(const X& x, detail::place_count places = {},
                                                     rounding_mode mode = RoundingPolicy::mode) {
  auto answer = detail::end_at_places(detail::term_of(x), places.value, mode);
  if (answer.error != error_kind::none) [[unlikely]] {
    detail::raise_at_places(detail::pinned_copy(detail::term_of(x)), places.value, mode,
                            answer.error);
  }
  return detail::pinned_copy(answer.value);
}

template <rounding_policy RoundingPolicy = rounding::native, detail::unrounded_value X>
TRUEMUL_INLINE constexpr result<decimal> try_round(
    const X& x, detail::place_count places = {},
    rounding_mode mode = RoundingPolicy::mode) noexcept {
  return detail::guarded<X>([&]() TRUEMUL_INLINE_LAMBDA {
    auto answer = detail::end_at_places(detail::term_of(x), places.value, mode);
    return result<decimal>{answer.value, answer.error};
  });
}

/// Refuses a float, which could mean either of two values.
template <rounding_policy RoundingPolicy = rounding::native>
decimal round(detail::refused_float /*x*/, detail::place_count /*places*/,
              rounding_mode /*mode*/ = {}) noexcept {
  return {};
}

/// A `decimal` with just that many significant digits, from 1 to 29, or with as many as 28 places
/// allow. `x` is a formula or any operand of one. The default mode and the errors are `round`'s.
template <rounding_policy RoundingPolicy = rounding::native, detail::formula_operand X>
[[nodiscard]] constexpr decimal round_to_digits(const X& x, detail::place_count digits,
                                                rounding_mode mode = RoundingPolicy::mode) {
  const auto answer = detail::end_at_digits(detail::term_of(x), digits.value, mode);
  if (answer.error != error_kind::none)
    detail::raise_at_digits(detail::term_of(x), digits.value, mode, answer.error);
  return answer.value;
}

template <rounding_policy RoundingPolicy = rounding::native, detail::formula_operand X>
constexpr result<decimal> try_round_to_digits(const X& x, detail::place_count digits,
                                              rounding_mode mode = RoundingPolicy::mode) noexcept {
  return detail::guarded<X>([&] {
    const auto answer = detail::end_at_digits(detail::term_of(x), digits.value, mode);
    return result<decimal>{answer.value, answer.error};
  });
}

/// The multiple of `step` that the mode picks, in the step's type and scale. `x` is a formula or
/// any operand of one. By default ties go to even, or away from zero if the step is a SQL decimal.
/// Throws as `number_cast` does; a step of zero is a `division_by_zero`.
template <rounding_policy RoundingPolicy = rounding::native, detail::formula_operand X,
          detail::step_choice Step>
[[nodiscard]] TRUEMUL_INLINE constexpr Step round_to_multiple(
    X x, Step step, rounding_mode mode = RoundingPolicy::mode) {
  using namespace detail;
  auto answer = end_in_steps(term_of(x), present(step), mode);
  if (answer.error != error_kind::none) [[unlikely]]
    raise_in_steps(pinned_copy(term_of(x)), present(step), mode, answer.error);
  return made_from<Step>(answer.value);
}

template <rounding_policy RoundingPolicy = rounding::native, detail::formula_operand X,
          detail::step_choice Step>
TRUEMUL_INLINE constexpr result<Step> try_round_to_multiple(
    X x, Step step, rounding_mode mode = RoundingPolicy::mode) noexcept {
  using namespace detail;
  return guarded<X, Step>([&]() TRUEMUL_INLINE_LAMBDA -> result<Step> {
    auto answer = end_in_steps(term_of(x), present(step), mode);
    if (represented<Step> && answer.error != error_kind::none) return {{}, answer.error};
    return {made_from<Step>(answer.value), answer.error};
  });
}

}  // namespace TRUEMUL_PUBLIC
