// `number`: a value whose operators promote and overflow as C#'s do.
//
//   checked<std::uint32_t>{3u} * -2     // checked<std::int64_t> -6
//   checked<int>{-1} < 1u               // true
//   unchecked<int>{INT_MAX} + 1         // INT_MIN
#pragma once

#include <truemul/detail/scalar/number/refusals.hpp>

#define TRUEMUL_ARITHMETIC(op, symbol)                                        \
  template <class A, class B>                                                 \
    requires detail::calculable<A, B, symbol>                                 \
  TRUEMUL_INLINE constexpr detail::calculated_t<A, B> operator op(A a, B b) { \
    return detail::calculate<symbol>(a, b);                                   \
  }                                                                           \
  template <class A, class B>                                                 \
    requires detail::calculable<A, B, symbol> && detail::assignable<A, B>     \
  TRUEMUL_INLINE constexpr A& operator op##=(A & a, B b) {                    \
    return a = A(a op b);                                                     \
  }

#define TRUEMUL_BITWISE(op)                                                      \
  template <class A, class B>                                                    \
    requires detail::bitwise<A, B>                                               \
  TRUEMUL_INLINE constexpr detail::number_t<A, B> operator op(A a, B b) {        \
    return detail::promote_operand<A, B>(a) op detail::promote_operand<A, B>(b); \
  }                                                                              \
  template <class A, class B>                                                    \
    requires detail::bitwise<A, B> && detail::assignable<A, B>                   \
  TRUEMUL_INLINE constexpr A& operator op##=(A & a, B b) {                       \
    return a = A(a op b);                                                        \
  }

#define TRUEMUL_SHIFT(op, left)                                                       \
  template <class A, class B>                                                         \
    requires detail::shiftable<A, B>                                                  \
  TRUEMUL_INLINE constexpr auto operator op(A a, B b) {                               \
    return detail::shift<left>(a, b);                                                 \
  }                                                                                   \
  template <class T, class O, class R, class B>                                       \
    requires detail::shiftable<number<T, O, R>, B>                                    \
  TRUEMUL_INLINE constexpr number<T, O, R>& operator op##=(number<T, O, R>& a, B b) { \
    return a = number<T, O, R>(a op b);                                               \
  }

#define TRUEMUL_STEP(op, by)                                                      \
  template <class T, class O, class R>                                            \
    requires requires(number<T, O, R> x) { x by T{1}; }                           \
  TRUEMUL_INLINE constexpr number<T, O, R>& operator op(number<T, O, R>& x) {     \
    return x by T{1};                                                             \
  }                                                                               \
  template <class T, class O, class R>                                            \
    requires requires(number<T, O, R> x) { op x; }                                \
  TRUEMUL_INLINE constexpr number<T, O, R> operator op(number<T, O, R>& x, int) { \
    const number<T, O, R> before = x;                                             \
    op x;                                                                         \
    return before;                                                                \
  }

#define TRUEMUL_COMPARISON(op)                                                   \
  template <class A, class B>                                                    \
    requires detail::comparable<A, B>                                            \
  TRUEMUL_INLINE constexpr bool operator op(A a, B b) {                          \
    return detail::promote_operand<A, B>(a) op detail::promote_operand<A, B>(b); \
  }

namespace TRUEMUL_PUBLIC {

/// Each gives a `number` of the promoted type, in a `std::optional` under `overflow::null`, and
/// throws as `multiply` does, or `division_by_zero`. One that cannot honour the rounding policy
/// does not compile: a float's + - / only round to even, and an integer's / % only truncate.
TRUEMUL_ARITHMETIC(+, detail::operation::add)
TRUEMUL_ARITHMETIC(-, detail::operation::subtract)
TRUEMUL_ARITHMETIC(*, detail::operation::multiply)
TRUEMUL_ARITHMETIC(/, detail::operation::divide)
TRUEMUL_ARITHMETIC(%, detail::operation::remainder)

TRUEMUL_BITWISE(&)
TRUEMUL_BITWISE(|)
TRUEMUL_BITWISE(^)

/// As in C#, the count is masked to the promoted type's width, and no shift overflows.
TRUEMUL_SHIFT(<<, true)
TRUEMUL_SHIFT(>>, false)

TRUEMUL_STEP(++, +=)
TRUEMUL_STEP(--, -=)

TRUEMUL_COMPARISON(==)
TRUEMUL_COMPARISON(!=)
TRUEMUL_COMPARISON(<)
TRUEMUL_COMPARISON(>)
TRUEMUL_COMPARISON(<=)
TRUEMUL_COMPARISON(>=)

/// C#'s negation: a uint32 becomes an int64, and a uint64 has none.
template <class T, class Overflow, class Rounding>
  requires promotable<T, int>
constexpr detail::calculated_t<int, number<T, Overflow, Rounding>> operator-(
    number<T, Overflow, Rounding> x) {
  if constexpr (detail::integer<T>) {
    return 0 - x;
  } else {
    return -x.value();
  }
}

template <class T, class Overflow, class Rounding>
constexpr number<detail::unary_t<T>, Overflow, Rounding> operator+(
    number<T, Overflow, Rounding> x) {
  return x.value();
}

template <detail::integer T, class Overflow, class Rounding>
constexpr number<detail::unary_t<T>, Overflow, Rounding> operator~(
    number<T, Overflow, Rounding> x) {
  return ~(+x).value();
}

/// `Math.Abs`, which keeps the type. The lowest integer overflows, in C#'s unchecked context too.
template <class T, class Overflow, class Rounding>
[[nodiscard]] constexpr number<T, Overflow, Rounding> abs(number<T, Overflow, Rounding> x) {
  using namespace detail;
  if constexpr (integer<T>) {
    const outcome<T> magnitude = react(fit_integer<T>(to_exact(x.value()).magnitude, sign::plus),
                                       integer_reaction<detail::operation::divide, Overflow>);
    if (magnitude.error != error_kind::none) {
      raise_about({"abs(", shown(x.value()), ")"}, magnitude.error, data_type_of<T>);
    }
    return magnitude.value;
  } else if constexpr (floating<T>) {
    return to_binary(x.value()).negative ? -x.value() : x.value();
  } else {
    return abs(x.value());
  }
}

}  // namespace TRUEMUL_PUBLIC

#undef TRUEMUL_SHIFT
#undef TRUEMUL_STEP
#undef TRUEMUL_ARITHMETIC
#undef TRUEMUL_BITWISE
#undef TRUEMUL_COMPARISON
