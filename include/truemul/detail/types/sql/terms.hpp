// What converts to a SQL decimal, and the type and the value of a sum of two.
#pragma once

#include <truemul/detail/core/places.hpp>
#include <truemul/detail/core/standard_traits.hpp>
#include <truemul/detail/types/decimal/type.hpp>
#include <truemul/detail/types/sql/fixed_point.hpp>

namespace TRUEMUL_DETAIL {

template <class T>
inline constexpr bool is_sql_decimal_type = false;
template <int P, int S, type_id Id, int Bytes>
inline constexpr bool is_sql_decimal_type<basic_sql_decimal<P, S, Id, Bytes>> = true;

template <class T>
concept sql_decimal_type = is_sql_decimal_type<T>;

/// A SQL decimal of either kind, fixed or dynamic.
template <class T>
concept sql_number = sql_decimal_type<T> || std::same_as<T, dynamic_decimal>;

/// An integer or any decimal: what converts to and compares with a SQL decimal.
template <class T>
concept decimal_like = sql_number<T> || integer<T> || std::same_as<T, decimal>;

/// Whether a type says that its values have at most `Scale` places.
template <class T, int Scale>
concept within_scale = (integer<T> || sql_decimal_type<T>) && (data_type_of<T>.scale <= Scale);

/// The conversions out of a SQL decimal.
template <class T, sql_number From>
constexpr T convert_sql_number(const From& value) {
  return value_or_raise(fit_result<T>(to_exact(value), mode_for<rounding::native, T>), value);
}

/// a + b or a - b at the larger scale, to which `Words` must hold both.
template <operation Operator, std::size_t Words, class A, class B>
constexpr exact<Words + 1> aligned_sum(const A& a, const B& b) noexcept {
  exact<Words> x = resize<Words>(to_exact(a));
  exact<Words> y = resize<Words>(to_exact(b));
  append_zeros(x.magnitude, y.scale - x.scale);
  append_zeros(y.magnitude, x.scale - y.scale);
  x.scale = y.scale = larger(x.scale, y.scale);
  return exact_sum<Words + 1>(x, Operator == operation::subtract ? -y : y);
}

template <operation Operator, class T, class A, class B>
constexpr T sql_sum(const A& a, const B& b) {
  constexpr int gap = data_type_of<A>.scale - data_type_of<B>.scale;
  constexpr std::size_t words = larger(words_in<A>, words_in<B>) +
                                std::size_t{(larger(gap, -gap) + word_digits - 1) / word_digits};
  return value_or_raise<Operator>(
      fit_result<T>(aligned_sum<Operator, words>(a, b), rounding_mode::exact), a, b);
}

/// One whole digit more than either operand has, up to 76 digits, and the larger scale.
constexpr data_type sum_type(data_type a, data_type b) noexcept {
  const int scale = larger(a.scale, b.scale);
  const int whole = larger(digits_of(a) - a.scale, digits_of(b) - b.scale) + 1;
  return {decimal_kind(a.is_integer() ? b : a, b.is_integer() ? a : b),
          smaller(whole + scale, max_sql_precision), scale};
}

/// The larger scale, and the fewer whole digits, since a remainder is within both operands.
constexpr data_type remainder_type(data_type a, data_type b) noexcept {
  const data_type sum = sum_type(a, b);
  const int whole = smaller(digits_of(a) - a.scale, digits_of(b) - b.scale);
  return {sum.id, larger(whole + sum.scale, 1), sum.scale};
}

/// The remainder at the larger scale, with the sign of `x`, which is exact. `y` is not zero.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr exact<4> exact_remainder(const exact<4>& x, const exact<4>& y) noexcept {
  natural dividend(x.magnitude);
  natural divisor(y.magnitude);
  scale_up(dividend, y.scale - x.scale, 0);
  scale_up(divisor, x.scale - y.scale, 0);
  return {resize<4>(abridge<5>(take_remainder(dividend, divisor))), larger(x.scale, y.scale),
          x.negative};
}

/// A SQL decimal of a fixed type, with another or with an integer.
template <class A, class B>
concept fixed_terms = (sql_decimal_type<A> && (sql_decimal_type<B> || integer<B>)) ||
                      (integer<A> && sql_decimal_type<B>);

template <class A, class B>
using sum_t = basic_sql_decimal<sum_type(data_type_of<A>, data_type_of<B>).precision,
                                sum_type(data_type_of<A>, data_type_of<B>).scale,
                                sum_type(data_type_of<A>, data_type_of<B>).id>;

}  // namespace TRUEMUL_DETAIL
