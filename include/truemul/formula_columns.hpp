// Formulas over whole columns, with the answers of the scalar formula row for row.
//
//   const auto line = unrounded(prices) * quantities * (1 - unrounded(discounts));
//   evaluate_columns<rounding::tie_to_even>(line / rates, totals);
//   sum_of_products<sql_decimal<18, 2>>(line);
//
// A formula views its columns, which must outlive it.
#pragma once

#include <truemul/detail/interpreter/call.hpp>

namespace truemul {

/// The `product_sum` that adds up a formula over columns: `formula_sum<decltype(line)> total`. The
/// formula has integers and SQL decimals, and no division or power.
template <class Formula, class Types = detail::sum_types<std::remove_cvref_t<Formula>>>
using formula_sum = product_sum<typename Types::a, typename Types::b>;

/// The same for groups.
template <class Formula, class Types = detail::sum_types<std::remove_cvref_t<Formula>>>
using grouped_formula_sum = grouped_product_sum<typename Types::a, typename Types::b>;

}  // namespace truemul

namespace TRUEMUL_PUBLIC {

/// Starts a formula with a column: a contiguous range, or a `nullable` one.
template <detail::column_argument Column>
constexpr auto unrounded(Column&& column) noexcept {
  return formula(detail::term_of_column(static_cast<Column&&>(column)));
}

/// The same for floats, each of which counts as the digits that it prints as.
template <detail::column_argument Column>
  requires detail::floating<detail::element_t<const std::remove_reference_t<Column>>>
constexpr auto as_printed(Column&& column) noexcept {
  return formula(detail::term_of_column</*IsPrinted=*/true>(static_cast<Column&&>(column)));
}

template <class A, class B>
  requires detail::formula_and_column<A, B>
constexpr auto operator+(A&& a, B&& b) noexcept {
  return detail::join_with_column<detail::operation::add>(static_cast<A&&>(a), static_cast<B&&>(b));
}

template <class A, class B>
  requires detail::formula_and_column<A, B>
constexpr auto operator-(A&& a, B&& b) noexcept {
  return detail::join_with_column<detail::operation::subtract>(static_cast<A&&>(a),
                                                               static_cast<B&&>(b));
}

template <class A, class B>
  requires detail::formula_and_column<A, B>
constexpr auto operator*(A&& a, B&& b) noexcept {
  return detail::join_with_column<detail::operation::multiply>(static_cast<A&&>(a),
                                                               static_cast<B&&>(b));
}

template <class A, class B>
  requires detail::formula_and_column<A, B>
constexpr auto operator/(A&& a, B&& b) noexcept {
  return detail::join_with_column<detail::operation::divide>(static_cast<A&&>(a),
                                                             static_cast<B&&>(b));
}

/// A power whose exponent is a column of integers.
template <class Term, detail::column_argument Exponents>
  requires detail::integer<detail::element_t<const std::remove_reference_t<Exponents>>>
constexpr auto power(const formula<Term>& x, Exponents&& n) noexcept {
  return detail::join_with_column<detail::operation::power>(x, static_cast<Exponents&&>(n));
}

template <class Term, detail::column_argument Exponents>
constexpr auto pow(const formula<Term>& x, Exponents&& n) noexcept {
  return power(x, static_cast<Exponents&&>(n));
}

/// Writes each row's exact value to `out`, rounded once to the output's type, and returns the
/// number of null rows. The policies come in either order. Nulls, overlap and errors are those of
/// `multiply_columns`, and a row may also throw `division_by_zero`.
template <detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class Term, class Out>
std::size_t evaluate_columns(const formula<Term>& rows, Out&& out) {
  using namespace detail;
  using chosen = choices<promoted, OverflowPolicy, RoundingPolicy>;
  const Term& x = access::state(rows);
  if constexpr (!is_valid_output<typename chosen::on_overflow, Term, Out>()) {
    return 0;
  } else if constexpr (bare_product<Term>) {
    return multiply_columns<element_t<Out>, OverflowPolicy, RoundingPolicy>(
        product_argument(x.left), product_argument(x.right), out);
  } else {
    failure described;
    const column_result nulls = evaluate_term<chosen>(x, out, &described);
    described.value();
    return *nulls;
  }
}

/// As `evaluate_columns`, but returns the error, with its `kind()` and `row()`.
template <rounding_policy RoundingPolicy = rounding::native, class Term, class Out>
result<std::size_t, error_info> try_evaluate_columns(const formula<Term>& rows,
                                                     Out&& out) noexcept {
  using namespace detail;
  const Term& x = access::state(rows);
  if constexpr (!is_valid_output<overflow::error, Term, Out>()) {
    return 0;
  } else if constexpr (bare_product<Term>) {
    return try_multiply_columns<element_t<Out>, RoundingPolicy>(product_argument(x.left),
                                                                product_argument(x.right), out);
  } else {
    column_result nulls;
    const error_kind thrown = error_of(
        [&] { nulls = evaluate_term<choices<promoted, RoundingPolicy>>(x, out, nullptr); });
    return thrown == error_kind::none ? nulls : column_result{0, info_of(thrown)};
  }
}

/// The exact sum of a formula's rows, rounded once to `T`, with the errors of `product_sum::add`
/// and of `number_cast`. With a nullable column it is a `std::optional`, which is empty if no row
/// has a value.
template <detail::result_choice T, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class Term>
  requires(!rule_set<T>)
[[nodiscard]] auto sum_of_products(const formula<Term>& rows) {
  formula_sum<formula<Term>> sum;
  sum.add(rows);
  return detail::value_or_null<detail::facts_about<Term>.has_nulls, T, OverflowPolicy,
                               RoundingPolicy>(sum);
}

}  // namespace TRUEMUL_PUBLIC
