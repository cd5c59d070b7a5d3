// The operators of SQL decimals and intervals that go through the front door, and the ones that are
// refused with a way out.
#pragma once

#include <truemul/detail/scalar/call.hpp>

namespace TRUEMUL_DETAIL {

template <class T>
concept sql_value = sql_number<T> || data_type_of<T>.is_interval();

template <class T>
concept value_number = data_type_of<T>.is_number() && !may_be_null<T>;

/// The factors that the SQL table does not list, and that `*` takes all the same.
template <class T>
concept unlisted_factor = std::same_as<T, decimal> || (integer<T> && !is_signed<T>);

template <class T, class A, class B>
TRUEMUL_INLINE constexpr auto times(const A& a, const B& b) {
  return evaluate<all_factors, choices<T, overflow::error>>(a, b);
}

template <class A, class B>
concept terms_with_float = (sql_number<A> && floating<B>) || (floating<A> && sql_number<B>);

/// `x`, the exact value of `a Operator b`, with `whole` whole digits or as many as it needs.
template <operation Operator, std::size_t N, class A, class B>
constexpr dynamic_decimal grown(const exact<N>& x, int whole, rounding_mode mode, const A& a,
                                const B& b) {
  const data_type type{type_id::sql_decimal, whole + x.scale, x.scale};
  return value_or_raise<Operator>(to_outcome(fit_growing(x, no_sticky, type, mode)), a, b);
}

template <decimal_like T>
constexpr int whole_digits(const T& x) noexcept {
  const dynamic_decimal typed(x);
  return typed.precision() - typed.scale();
}

/// `a Operator b` in the type of `a`.
template <operation Operator, class A, class B>
constexpr A sum_in_place(const A& a, const B& b) {
  if constexpr (floating<B>) {
    return a + b;
  } else if constexpr (sql_decimal_type<A>) {
    const dynamic_decimal sum = dynamic_sum<Operator>(a, b);
    return value_or_raise(fit_result<A>(to_exact(sum), rounding_mode::exact), sum);
  } else {
    // `*=` may have filled all 76 digits. Those past the 38th place give way to whole digits.
    const auto sum = aligned_sum<Operator, aligned_words>(a, b);
    const int places_left = max_sql_precision - (digit_count(sum.magnitude) - sum.scale);
    const bool may_round = places_left >= larger(38, to_exact(b).scale);
    return grown<Operator>(sum, whole_digits(a),
                           may_round ? mode_for<rounding::native, A> : rounding_mode::exact, a, b);
  }
}

}  // namespace TRUEMUL_DETAIL

namespace TRUEMUL_PUBLIC {

/// `multiply(a, b)`, where an operand is a SQL decimal or an interval.
template <class A, class B>
  requires((detail::sql_value<A> || detail::sql_value<B>) && promotable<A, B>)
[[nodiscard]] constexpr promote_t<A, B> operator*(const A& a, const B& b) {
  return detail::times<promoted>(a, b);
}

/// The exact product. An unsigned integer is typed as a signed one is, by its digits. A `decimal`
/// counts as the SQL literal with its digits, so the result is a `dynamic_decimal`. It sheds no
/// place: past 76 digits it throws `arithmetic_overflow` or `inexact_result`.
template <detail::sql_number A, detail::unlisted_factor B>
[[nodiscard]] constexpr auto operator*(const A& a, const B& b) {
  using namespace detail;
  if constexpr (!integer<B> || !sql_decimal_type<A>) {
    return grown<operation::multiply>(to_exact(a) * to_exact(b), whole_digits(a) + whole_digits(b),
                                      rounding_mode::exact, a, b);
  } else if constexpr (data_type_of<A>.id == type_id::sql_numeric) {
    return times<A>(a, b);
  } else {
    using listed = promote_t<A, sql_decimal<digits_of(data_type_of<B>), 0>>;
    return times<sql_decimal<listed::precision, A::scale, sizeof(listed)>>(a, b);
  }
}
template <detail::unlisted_factor A, detail::sql_number B>
[[nodiscard]] constexpr auto operator*(const A& a, const B& b) {
  return b * a;
}

/// `a = multiply<A>(a, b)`: the exact product, rounded once to the type of `a`. Beside an integer
/// or a decimal, a `dynamic_decimal` gains the digits that the product needs, up to 76.
template <detail::sql_value A, detail::value_number B>
  requires(!detail::may_be_null<A>)
constexpr A& operator*=(A& a, const B& b) {
  using namespace detail;
  if constexpr (!std::same_as<A, dynamic_decimal>) {
    return a = times<A>(a, b);
  } else if constexpr (data_type_of<B>.is_floating()) {
    return a = a * b;
  } else {
    return a = grown<operation::multiply>(to_exact(a) * to_exact(present(b)), whole_digits(a),
                                          mode_for<rounding::native, A>, a, present(b));
  }
}

template <detail::value_number A, detail::value_number B>
  requires detail::sql_number<A> || detail::sql_number<B>
constexpr detail::refused_product operator/(const A& /*a*/, const B& /*b*/) noexcept {
  static_assert(
      detail::never<A>,
      "truemul: name the quotient's type, as in multiply_divide<sql_decimal<18, 4>>(x, 1, y)");
  return {};
}
template <detail::sql_number A, detail::value_number B>
constexpr A& operator/=(A& a, const B& b) noexcept {
  static_cast<void>(a / b);
  return a;
}

/// Exact, at the larger scale and with the sign of `a`. It has the whole digits of the operand with
/// fewer. Throws `division_by_zero`.
template <class A, class B>
  requires detail::fixed_terms<A, B> || detail::dynamic_terms<A, B>
[[nodiscard]] constexpr auto operator%(const A& a, const B& b) {
  using namespace detail;
  if (sign_of(to_exact(b)) == 0)
    raise_error(info_of(error_kind::division_by_zero),
                {shown(a), " % ", shown(b), " divides by zero"});
  const exact<4> rest = exact_remainder(resize<4>(to_exact(a)), resize<4>(to_exact(b)));
  if constexpr (fixed_terms<A, B>) {
    constexpr data_type type = remainder_type(data_type_of<A>, data_type_of<B>);
    return value_or_raise<operation::remainder>(
        fit_result<basic_sql_decimal<type.precision, type.scale, type.id>>(rest,
                                                                           rounding_mode::exact),
        a, b);
  } else {
    return grown<operation::remainder>(rest, smaller(whole_digits(a), whole_digits(b)),
                                       rounding_mode::exact, a, b);
  }
}

/// Exact: a place that the type of `a` lacks throws `inexact_result`, but a `dynamic_decimal` gains
/// it.
template <detail::sql_number A, detail::decimal_like B>
constexpr A& operator%=(A& a, const B& b) {
  using namespace detail;
  if constexpr (sql_decimal_type<A>) {
    return a = value_or_raise<operation::remainder>(
               fit_result<A>(to_exact(a % b), rounding_mode::exact), a, b);
  } else {
    return a = grown<operation::remainder>(to_exact(a % b), whole_digits(a), rounding_mode::exact,
                                           a, b);
  }
}

template <class A, class B>
  requires detail::terms_with_float<A, B>
constexpr detail::refused_product operator+(const A& /*a*/, const B& /*b*/) noexcept {
  static_assert(
      detail::never<A>,
      "truemul: write a constant as 1.5_m, or cast the float, as in sql_decimal<18, 4>(x)");
  return {};
}
template <class A, class B>
  requires detail::terms_with_float<A, B>
constexpr detail::refused_product operator-(const A& a, const B& b) noexcept {
  return a + b;
}

/// Exact, beside a `decimal` or a `dynamic_decimal`: a lost digit throws `inexact_result`. A
/// `dynamic_decimal` gains the digits that the sum needs, up to 76, and from there rounds off its
/// own places past the 38th.
template <detail::sql_number A, detail::value_number B>
  requires detail::dynamic_terms<A, B> || detail::floating<B>
constexpr A& operator+=(A& a, const B& b) {
  return a = detail::sum_in_place<detail::operation::add>(a, b);
}
template <detail::sql_number A, detail::value_number B>
  requires detail::dynamic_terms<A, B> || detail::floating<B>
constexpr A& operator-=(A& a, const B& b) {
  return a = detail::sum_in_place<detail::operation::subtract>(a, b);
}

}  // namespace TRUEMUL_PUBLIC
