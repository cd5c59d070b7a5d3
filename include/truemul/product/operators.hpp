// The operators of SQL decimals and intervals that go through the front door, and the ones that are
// refused with a way out.
#pragma once

#include <truemul/product/call.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

template <class T>
concept sql_value = sql_number<T> || data_type_of<T>.is_interval();

template <class T>
concept value_number = data_type_of<T>.is_number() && !may_be_null<T>;

/// The factors that the SQL table does not list, and that `*` takes all the same.
template <class T>
concept unlisted_factor = std::same_as<T, decimal> || (integer<T> && !is_signed<T>);

template <class T, class A, class B>
TRUEMUL_INLINE constexpr auto times(const A& a, const B& b) {
  return evaluate<'*', choices<T, overflow::error>>(a, b);
}

template <class A, class B>
concept terms_with_float = (sql_number<A> && floating<B>) || (floating<A> && sql_number<B>);

template <class T, class Sum>
constexpr T without_loss(const Sum& sum) {
  if constexpr (sql_decimal_type<T> && sql_number<Sum>) {
    return value_or_raise(fit_to<T>(to_exact(sum), false, rounding_mode::exact), sum);
  } else {
    return sum;
  }
}

/// Makes a static_assert wait for its template's use.
template <class...>
inline constexpr bool never = false;

}  // namespace truemul::detail::inline TRUEMUL_TARGET

namespace truemul::inline TRUEMUL_TARGET {

/// `multiply(a, b)`, where an operand is a SQL decimal or an interval.
template <class A, class B>
  requires((detail::sql_value<A> || detail::sql_value<B>) && promotable<A, B>)
[[nodiscard]] constexpr promote_t<A, B> operator*(const A& a, const B& b) {
  return detail::times<promoted>(a, b);
}

/// The exact product. An unsigned integer is typed as a signed one is, by its digits. A `decimal`
/// counts as the SQL literal with its digits, so the result is a `dynamic_decimal`.
template <detail::sql_number A, detail::unlisted_factor B>
[[nodiscard]] constexpr auto operator*(const A& a, const B& b) {
  if constexpr (!detail::integer<B>) {
    return a * dynamic_decimal(b);
  } else if constexpr (data_type_of<A>.id == type_id::sql_numeric) {
    return detail::times<A>(a, b);
  } else {
    return a * sql_decimal<detail::digits_of(data_type_of<B>), 0>(b);
  }
}
template <detail::unlisted_factor A, detail::sql_number B>
[[nodiscard]] constexpr auto operator*(const A& a, const B& b) {
  return b * a;
}

/// `a = multiply<A>(a, b)`: the exact product, rounded once to the type of `a`.
template <detail::sql_value A, detail::value_number B>
  requires(!detail::may_be_null<A>)
constexpr A& operator*=(A& a, const B& b) {
  if constexpr (std::same_as<A, dynamic_decimal>) {
    return a = a * b;
  } else {
    return a = detail::times<A>(a, b);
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

/// Exact, beside a `decimal` or a `dynamic_decimal`: a lost digit throws `inexact_result`.
template <detail::sql_number A, detail::value_number B>
  requires detail::dynamic_terms<A, B> || detail::floating<B>
constexpr A& operator+=(A& a, const B& b) {
  return a = detail::without_loss<A>(a + b);
}
template <detail::sql_number A, detail::value_number B>
  requires detail::dynamic_terms<A, B> || detail::floating<B>
constexpr A& operator-=(A& a, const B& b) {
  return a = detail::without_loss<A>(a - b);
}

}  // namespace truemul::inline TRUEMUL_TARGET
