// What may be a formula's operand, and how each of its endings reports an error.
#pragma once

#include <truemul/detail/formula/given_endings.hpp>
#include <truemul/detail/formula/settle.hpp>
#include <truemul/multiply.hpp>

namespace truemul {

/// What `unrounded` and its operators return. It holds its operands by value, so `auto` is safe.
template <class Term>
class [[nodiscard]] formula {
 public:
  TRUEMUL_TAGGED constexpr explicit formula(const Term& operands) noexcept : state_(operands) {}

  // The compiler quotes this line.
  template <detail::decimal_like T>
    requires(!detail::integer<T>)
  operator T() const = delete;  // a formula must be rounded: round(x, 2), or number_cast<T>(x)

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

/// An operand, or a program's own class, which `term_of` refuses with the fix.
template <class T>
concept operand_choice =
    formula_operand<T> || (programs_class<T> && data_type_of<T>.id == type_id::unsupported);

template <class A, class B>
concept formula_pair = (is_formula<A> || is_formula<B>) && operand_choice<A> && operand_choice<B>;

// Each of these takes an argument only by conversion, so that a program's own overload goes first.

struct refused_exponent {
  template <formula_operand T>
    requires(!data_type_of<T>.is_integer())
  refused_exponent(const T& /*n*/) noexcept {
    static_assert(never<T>,
                  "truemul: an exponent is an integer; for a fraction take a root, as in "
                  "sqrt(unrounded(x)) or nth_root(unrounded(x), 12)");
  }
};

struct refused_float {
  template <floating F>
  refused_float(F /*x*/) noexcept {
    static_assert(never<F>,
                  "truemul: round(as_printed(x), 2) rounds the digits that a float prints as, and "
                  "round(unrounded(x), 2) its binary value");
  }
};

/// What `round` takes as a formula, since it has no places of its own to keep: a formula, a
/// `product_sum`, `as_printed`, or a program's own type.
template <class T>
concept unrounded_value =
    formula_operand<T> &&
    (!value_number<T> || represented<T> || one_of<T, printed_float<float>, printed_float<double>>);

template <operand_choice T>
TRUEMUL_INLINE constexpr auto term_of(const T& x) noexcept(!represented<T>) {
  if constexpr (is_formula<T>) {
    return access::state(x);
  } else if constexpr (!formula_operand<T>) {
    return int{refuse<formula_operand<T> ? refusal::none : refusal::no_representation>()};
  } else {
    return present(x);
  }
}

template <operation Operator, class A, class B>
TRUEMUL_INLINE constexpr auto make_formula(const A& a,
                                           const B& b) noexcept(!any_represented<A, B>) {
  return formula(make_term<Operator>(term_of(a), term_of(b)));
}

template <class T>
concept formula_result = result_choice<T> && value_number<T> && !std::same_as<T, dynamic_decimal>;

template <class Choices, class Result>
inline constexpr bool wraps_in = delivery<Choices, Result>::on_overflow == reaction::wrap;

/// With a `given_mode`, that goes ahead of the rounding policy.
template <class Choices, class Term, std::same_as<given_mode>... Given>
TRUEMUL_INLINE constexpr auto end_in_type(const Term& x, Given... given) {
  using T = typename Choices::type;
  if constexpr (formula_result<T> && sizeof...(Given) == 0) {
    return conclude<Choices>(
        fit_any_formula(x, in_type<T, mode_for<typename Choices::round_by, T>>{},
                        wraps_in<Choices, T>),
        x);
  } else if constexpr (formula_result<T>) {
    const rounding_mode mode = (given.mode, ...);
    if constexpr (!Choices::returns_errors) {
      if (!is_mode(mode)) raise_bad_mode(mode);
    }
    const typed_ending<T, given_mode> ending{{resolve(mode, data_type_of<T>)}};
    return conclude<Choices>(is_mode(mode) ? fit_any_formula(x, ending, wraps_in<Choices, T>)
                                           : outcome<T>{{}, error_kind::bad_argument},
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
  return fit_any_formula(x, at_places{places, mode});
}

template <class Term>
[[noreturn]] TRUEMUL_COLD void raise_at_places(const Term& x, int places, rounding_mode mode,
                                               error_kind error) {
  if (!is_mode(mode)) raise_bad_mode(mode);
  if (places > max_decimal_scale) raise_cause({error_kind::bad_argument, too_many_places});
  raise_if_unsettled(x, error);
  raise_about({"round(", shown(x), ", ", shown(places), ")"}, error, type_id::decimal);
}

template <class Term>
TRUEMUL_INLINE constexpr outcome<decimal> end_at_digits(const Term& x, int digits,
                                                        rounding_mode mode) noexcept {
  if (digits < 1 || digits > most_decimal_digits || !is_mode(mode))
    return {{}, error_kind::bad_argument};
  return fit_any_formula(x, at_digits{digits, resolve(mode, type_id::decimal)});
}

template <class Term>
[[noreturn]] TRUEMUL_COLD void raise_at_digits(const Term& x, int digits, rounding_mode mode,
                                               error_kind error) {
  if (!is_mode(mode)) raise_bad_mode(mode);
  if (digits < 1 || digits > most_decimal_digits)
    raise_cause({error_kind::bad_argument, "a decimal has from 1 to 29 significant digits"});
  raise_if_unsettled(x, error);
  raise_about({"round_to_digits(", shown(x), ", ", shown(digits), ")"}, error, type_id::decimal);
}

template <class Term>
struct stream_hint<formula<Term>> : round_the_formula_first {};

template <class T>
concept step_choice = value_number<T> && (!std::is_enum_v<T> || represented<T>);

template <class T>
concept step_number = step_choice<T> && exact_number<underlying_t<T>>;

template <class Term, class Step>
TRUEMUL_INLINE constexpr outcome<Step> end_in_steps(const Term& x, const Step& step,
                                                    rounding_mode mode) noexcept {
  if constexpr (!step_number<Step>) {
    static_assert(never<Step>, "truemul: a step is an integer or a decimal, such as 0.05_m");
    return {};
  } else {
    if (!is_mode(mode)) return {{}, error_kind::bad_argument};
    mode = resolve(mode, integer<Step> ? type_id::decimal : data_type_of<Step>);
    return fit_any_formula(
        make_term<operation::divide>(x, make_term<operation::magnitude>(step, std::int8_t{})),
        in_steps<Step>{step, mode});
  }
}

template <class Term, class Step>
[[noreturn]] TRUEMUL_COLD void raise_in_steps(const Term& x, Step step, rounding_mode mode,
                                              error_kind error) {
  if (!is_mode(mode)) raise_bad_mode(mode);
  raise_if_unsettled(x, error);
  raise_about({"round_to_multiple(", shown(x), ", ", shown(step), ")"}, error, type_of_value(step));
}

template <class Term>
[[noreturn]] TRUEMUL_COLD void raise_comparison(const Term& sides, error_kind error) {
  raise_if_unsettled(sides, error);
  raise_error(info_of(error), {shown(sides), " divides by zero"});
}

template <class Left, class Right>
TRUEMUL_INLINE constexpr int compare_terms(const Left& left, const Right& right) {
  const auto sides = make_term<operation::compare>(left, right);
  const outcome<int> order = fit_any_formula(sides, by_sign{});
  if (order.error != error_kind::none) [[unlikely]]
    raise_comparison(pinned_copy(sides), order.error);
  return order.value;
}

}  // namespace TRUEMUL_DETAIL
