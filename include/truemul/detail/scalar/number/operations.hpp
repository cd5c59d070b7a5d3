// Which operands `number`'s operators take, and what they compute.
#pragma once

#include <cmath>

#include <truemul/detail/scalar/number/type.hpp>
#include <truemul/detail/types/integer/arithmetic.hpp>

namespace TRUEMUL_DETAIL {

template <class Overflow, class Rounding, class A, class B>
struct operand_pair {
  using overflow = Overflow;
  using rounding = Rounding;
  using left = A;
  using right = B;
  static constexpr refusal refused = promotion_of<promoted, A, B>.refused;
  // Anything will do for a refused pair.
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

constexpr bool honours(operation how, data_type type, rounding_mode mode) noexcept {
  if (mode == rounding_mode::native || how == operation::multiply || type.id == type_id::decimal)
    return true;
  if (type.is_floating()) return how == operation::remainder || mode == rounding_mode::tie_to_even;
  return how == operation::add || how == operation::subtract || mode == rounding_mode::truncate;
}

template <class A, class B>
concept comparable = (pair_of<A, B>::refused == refusal::none);

template <class A, class B, operation Operator>
concept calculable = comparable<A, B> &&
                     honours(Operator, data_type_of<common_t<A, B>>, pair_of<A, B>::rounding::mode);

template <class A, class B>
concept bitwise = comparable<A, B> && integer<common_t<A, B>>;

template <class A, class B>
concept shiftable = integer<typename pair_of<A, B>::left> && integer<typename pair_of<A, B>::right>;

/// What C# makes of an operand of a unary operator or a shift: a narrow integer is an int.
template <class T>
using unary_t = product_t<promoted, T, T>;

template <class A, class B, class T = common_t<A, B>>
using number_t = number<T, typename pair_of<A, B>::overflow, typename pair_of<A, B>::rounding>;

template <class A, class B>
using calculated_t =
    optional_if<number_t<A, B>, pair_of<A, B>::overflow::for_integers == reaction::null>;

template <class Operand>
TRUEMUL_INLINE constexpr auto unwrap(Operand operand) noexcept {
  if constexpr (number_type<Operand>) {
    return operand.value();
  } else {
    return operand;
  }
}

/// A `decimal` beside a 128-bit integer, which it may not hold.
template <class A, class B>
concept beyond_promotion =
    std::same_as<common_t<A, B>, decimal> && (two_word_integer<typename pair_of<A, B>::left> ||
                                              two_word_integer<typename pair_of<A, B>::right>);

/// An operand, converted to the promoted type as `multiply` converts it, or to one that holds it.
template <class A, class B, class Operand>
TRUEMUL_INLINE constexpr auto promote_operand(Operand operand) {
  using given = typename pair_of<A, B>::rounding;
  using converting = std::conditional_t<given::mode == rounding_mode::native, given,
                                        rounding_tag<conversion_mode(given::mode)>>;
  if constexpr (beyond_promotion<A, B>) {
    return dynamic_decimal(unwrap(operand));
  } else {
    return convert_number<common_t<A, B>, overflow::error, converting>(unwrap(operand));
  }
}

/// The hardware's, except where that would round twice, or a compiler refuse an infinity.
template <operation Operator, floating F>
TRUEMUL_INLINE constexpr F float_operation(F a, F b) noexcept {
  if (!hardware_rounds_once || std::is_constant_evaluated()) {
    return software_operation<Operator>(a, b);
  }
  if constexpr (Operator == operation::remainder) return std::fmod(a, b);
  if constexpr (Operator == operation::divide) return a / b;
  return Operator == operation::add ? a + b : a - b;
}

/// `decimal_operation` but for the product, where an operand may be beyond 96 bits.
template <operation Operator, rounding_mode Mode>
constexpr outcome<decimal> long_decimal_operation(const exact<2>& x, const exact<2>& y) noexcept {
  if ((x.magnitude[1] | y.magnitude[1]) <= low_half_mask) {
    return decimal_operation<Operator, Mode>(access::make<decimal>(pack_decimal(x)),
                                             access::make<decimal>(pack_decimal(y)));
  }
  if constexpr (Operator == operation::add || Operator == operation::subtract) {
    return to_outcome(
        fit_decimal(exact_sum<4>(x, Operator == operation::subtract ? -y : y), no_sticky, Mode));
  } else if constexpr (Operator == operation::divide) {
    return fit_long<length::short_enough>(make_term<operation::divide>(x, y),
                                          in_type<decimal, Mode>{});
  } else {
    return to_outcome(decimal_remainder<4>(x, y));
  }
}

template <operation Operator, class A, class B>
TRUEMUL_INLINE constexpr calculated_t<A, B> calculate(A a, B b) {
  using T = common_t<A, B>;
  using Overflow = typename pair_of<A, B>::overflow;
  using Rounding = typename pair_of<A, B>::rounding;
  if constexpr (Operator == operation::multiply && beyond_promotion<A, B>) {
    return multiply<T, Overflow, Rounding>(unwrap(a), unwrap(b));
  } else if constexpr (Operator == operation::multiply) {
    return multiply<T, Overflow, Rounding>(promote_operand<A, B>(a), promote_operand<A, B>(b));
  } else {
    const auto x = promote_operand<A, B>(a);
    const auto y = promote_operand<A, B>(b);
    outcome<T> answer;
    if constexpr (integer<T>) {
      answer = react(integer_operation<Operator>(x, y), integer_reaction<Operator, Overflow>);
    } else if constexpr (floating<T>) {
      answer = {float_operation<Operator>(x, y)};
    } else if constexpr (beyond_promotion<A, B>) {
      answer = react(long_decimal_operation<Operator, mode_for<Rounding, T>>(
                         resize<2>(to_exact(unwrap(a))), resize<2>(to_exact(unwrap(b)))),
                     Overflow::for_others);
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

template <bool Left, class A, class B>
TRUEMUL_INLINE constexpr auto shift(A a, B b) {
  using T = unary_t<typename pair_of<A, B>::left>;
  const T x = number_t<A, B, T>(a).value();
  const word count = to_words(unwrap(b))[0] % (8 * sizeof(T));
  return number_t<A, B, T>(Left ? x << count : x >> count);
}

/// C#'s `a op= b` needs the type that `a op a` has, which for a narrow integer is int.
template <class A, class B>
concept assignable = comparable<A, B> && std::same_as<calculated_t<A, B>, number_t<A, A>>;

}  // namespace TRUEMUL_DETAIL
