// `number`: a value whose fourteen binary operators promote and overflow as C#'s do.
//
//   checked<std::uint32_t>{3u} * -2     // checked<std::int64_t> -6
//   checked<int>{-1} < 1u               // true
//   unchecked<int>{INT_MAX} + 1         // INT_MIN
#pragma once

#include <cmath>

#include <truemul/integer/arithmetic.hpp>
#include <truemul/multiply.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

template <class T>
concept csharp_number = integer<T> || floating<T> || std::same_as<T, decimal>;

/// C#'s implicit conversions, and any between integers, because C++ cannot tell a constant.
template <class From, class To>
concept assignable_number =
    integer<From> || std::same_as<From, To> || (floating<From> && std::same_as<To, double>);

template <class To, overflow_policy Overflow, rounding_policy Rounding, class From>
TRUEMUL_INLINE constexpr To convert_number(From value) {
  if constexpr (integer<To>) {
    return value_or_raise(react(fit_integer<To>(value), Overflow::for_integers), value);
  } else if constexpr (floating<To> &&
                       (Rounding::mode != rounding_mode::native || !hardware_rounds_once)) {
    return value_or_raise(convert_to_float<To>(value, Rounding::mode), value);
  } else {
    return static_cast<To>(value);
  }
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET

namespace truemul {

/// An integer, a float, a double or a `decimal`, with the policies that its operators follow. It is
/// the size of `T`. The other operand is a plain value or a `number` with the same policies.
template <detail::csharp_number T, overflow_policy OverflowPolicy = overflow::error,
          rounding_policy RoundingPolicy = rounding::native>
class number {
 public:
  using value_type = T;

  TRUEMUL_TAGGED constexpr number() noexcept = default;

  /// An integer that does not fit meets the overflow policy, as in a C# cast; `overflow::null`
  /// throws here.
  template <detail::assignable_number<T> From>
  TRUEMUL_TAGGED constexpr number(From from)
      : value_(detail::convert_number<T, OverflowPolicy, RoundingPolicy>(from)) {}

  /// Explicit where an integer narrows or the policies change.
  template <detail::assignable_number<T> From, class Overflow, class Rounding>
  TRUEMUL_TAGGED constexpr explicit((detail::integer<T> && !detail::holds_all<T, From>) ||
                                    !std::same_as<number<T, Overflow, Rounding>, number>)
      number(number<From, Overflow, Rounding> from)
      : number(from.value()) {}

  [[nodiscard]] TRUEMUL_TAGGED constexpr T value() const noexcept { return value_; }
  TRUEMUL_TAGGED constexpr explicit operator T() const noexcept { return value_; }

 private:
  T value_{};
};

template <detail::csharp_number T>
number(T) -> number<T>;

/// A value in C#'s checked context.
template <detail::csharp_number T>
using checked = number<T, overflow::checked>;

/// A value in C#'s unchecked context.
template <detail::csharp_number T>
using unchecked = number<T, overflow::unchecked>;

}  // namespace truemul

namespace truemul::detail::inline TRUEMUL_TARGET {

template <class Overflow, class Rounding, class A, class B>
struct operand_pair {
  using overflow = Overflow;
  using rounding = Rounding;
  static constexpr refusal refused = promotion_of<promoted, A, B>.refused;
  // Anything will do for a refused pair, so that a constraint below is what the compiler reports.
  using common = std::conditional_t<refused == refusal::none, product_t<promoted, A, B>, int>;
};

/// Has members only if one operand is a `number` and the other agrees with it.
template <class A, class B>
struct pair_of {};
template <class A, class O, class R, csharp_number B>
struct pair_of<number<A, O, R>, B> : operand_pair<O, R, A, B> {};
template <csharp_number A, class B, class O, class R>
struct pair_of<A, number<B, O, R>> : operand_pair<O, R, A, B> {};
template <class A, class B, class O, class R>
struct pair_of<number<A, O, R>, number<B, O, R>> : operand_pair<O, R, A, B> {};

template <class A, class B>
using common_t = typename pair_of<A, B>::common;

constexpr bool honours(char operation, data_type type, rounding_mode mode) noexcept {
  if (mode == rounding_mode::native || operation == '*' || type.id == type_id::decimal) return true;
  if (type.is_floating()) return operation == '%' || mode == rounding_mode::tie_to_even;
  return operation == '+' || operation == '-' || mode == rounding_mode::truncate;
}

// The compiler quotes the line that fails, so each says what to do.
// clang-format off
template <class A, class B>
concept comparable =
    requires { typename common_t<A, B>; } &&  // give both numbers the same policies
    (pair_of<A, B>::refused != refusal::uint64_with_signed) &&  // C# rule 4: write 2u, or cast
    (pair_of<A, B>::refused != refusal::decimal_with_float);  // C# rule 1: cast: decimal(x)

template <class A, class B, char Operator>
concept calculable = comparable<A, B> &&
    honours(Operator, data_type_of<common_t<A, B>>, pair_of<A, B>::rounding::mode);  // cannot round so
// clang-format on

template <class A, class B>
concept bitwise = comparable<A, B> && integer<common_t<A, B>>;

template <class A, class B, class T = common_t<A, B>>
using number_t = number<T, typename pair_of<A, B>::overflow, typename pair_of<A, B>::rounding>;

template <class A, class B>
using calculated_t =
    optional_if<number_t<A, B>, pair_of<A, B>::overflow::for_integers == reaction::null>;

/// An operand, converted to the promoted type.
template <class A, class B, class Operand>
TRUEMUL_INLINE constexpr common_t<A, B> promote_operand(Operand operand) {
  return number_t<A, B>(operand).value();
}

/// The hardware's, except where that would round twice, or a compiler refuse an infinity.
template <char Operator, floating F>
TRUEMUL_INLINE constexpr F float_operation(F a, F b) noexcept {
  if (!hardware_rounds_once || std::is_constant_evaluated()) {
    return software_operation<Operator>(a, b);
  }
  if constexpr (Operator == '%') return std::fmod(a, b);
  if constexpr (Operator == '/') return a / b;
  return Operator == '+' ? a + b : a - b;
}

template <char Operator, class A, class B>
TRUEMUL_INLINE constexpr calculated_t<A, B> calculate(A a, B b) {
  using T = common_t<A, B>;
  using Overflow = typename pair_of<A, B>::overflow;
  using Rounding = typename pair_of<A, B>::rounding;
  const T x = promote_operand<A, B>(a);
  const T y = promote_operand<A, B>(b);
  if constexpr (Operator == '*') {
    return multiply<T, Overflow, Rounding>(x, y);
  } else {
    outcome<T> answer;
    if constexpr (integer<T>) {
      answer = react(integer_operation<Operator>(x, y), integer_reaction<Operator, Overflow>);
    } else if constexpr (floating<T>) {
      answer = {float_operation<Operator>(x, y)};
    } else {
      answer =
          react(decimal_operation<Operator, mode_for<Rounding, T>>(x, y), Overflow::for_others);
    }
    if constexpr (may_be_null<calculated_t<A, B>>) {
      if (answer.error == error_kind::overflow) return std::nullopt;
    }
    return value_or_raise<Operator>(answer, x, y);
  }
}

/// C#'s `a op= b` needs the type that `a op a` has, which for a narrow integer is int.
template <class A, class B>
concept assignable = comparable<A, B> && std::same_as<calculated_t<A, B>, number_t<A, A>>;

}  // namespace truemul::detail::inline TRUEMUL_TARGET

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

#define TRUEMUL_COMPARISON(op)                                                   \
  template <class A, class B>                                                    \
    requires detail::comparable<A, B>                                            \
  TRUEMUL_INLINE constexpr bool operator op(A a, B b) {                          \
    return detail::promote_operand<A, B>(a) op detail::promote_operand<A, B>(b); \
  }

namespace truemul::inline TRUEMUL_TARGET {

/// Each gives a `number` of the promoted type, in a `std::optional` under `overflow::null`, and
/// throws as `multiply` does, or `division_by_zero`. One that cannot honour the rounding policy
/// does not compile: a float's + - / only round to even, and an integer's / % only truncate.
TRUEMUL_ARITHMETIC(+, '+')
TRUEMUL_ARITHMETIC(-, '-')
TRUEMUL_ARITHMETIC(*, '*')
TRUEMUL_ARITHMETIC(/, '/')
TRUEMUL_ARITHMETIC(%, '%')

TRUEMUL_BITWISE(&)
TRUEMUL_BITWISE(|)
TRUEMUL_BITWISE(^)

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

}  // namespace truemul::inline TRUEMUL_TARGET

#undef TRUEMUL_ARITHMETIC
#undef TRUEMUL_BITWISE
#undef TRUEMUL_COMPARISON
