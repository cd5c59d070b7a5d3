// One short error, which names the fix, for each operand that `number`'s operators refuse.
//
// A static_assert would hide the refusal from `requires`, and for a deleted operator Clang lists
// every other candidate. So the operator is found, and the operand's conversion is deleted.
#pragma once

#include <truemul/detail/scalar/number/nulls.hpp>

namespace TRUEMUL_DETAIL {

// These name the fix for the compilers that cannot show a deleted function's reason.
struct write_a_constant_as_2u_or_cast_the_signed_operand {};
struct cast_the_float_as_in_decimal_of_x {};
struct give_both_numbers_the_same_policies {};
struct this_operator_cannot_round_so_use_number_cast_of_a_formula {};
struct the_result_may_be_null_so_hold_the_number_in_an_optional {};
struct the_result_is_wider_so_write_2u_or_cast_the_operand {};

enum class operand_place : std::uint8_t { left, right, assigned };

template <class T>
concept number_or_null = number_type<T> || is_null_number<T>;

/// Of two `number`s only the right one is refused, or both forms of an operator would match.
template <class B, operand_place Place>
concept refusable = csharp_number<B> || (number_or_null<B> && Place != operand_place::left);

/// What stands beside a `Number`. `Operator` is that of an arithmetic operator, or else
/// `multiply`, which honours every rounding.
template <class Number, operation Operator, operand_place Place>
struct refused_operand {
  template <refusable<Place> B>
    requires(pair_of<plain<Number>, plain<B>>::refused == refusal::uint64_with_signed)
  refused_operand(B, write_a_constant_as_2u_or_cast_the_signed_operand = {}) =
      TRUEMUL_DELETE("write a constant as 2u, or cast the signed operand (C# rule 4)");

  template <refusable<Place> B>
    requires(pair_of<plain<Number>, plain<B>>::refused == refusal::decimal_with_float)
  refused_operand(B, cast_the_float_as_in_decimal_of_x = {}) =
      TRUEMUL_DELETE("cast the float, as in decimal(x) (C# rule 1)");

  template <refusable<Place> B>
    requires(!requires { typename common_t<plain<Number>, plain<B>>; })
  refused_operand(B, give_both_numbers_the_same_policies = {}) =
      TRUEMUL_DELETE("give both numbers the same policies");

  template <refusable<Place> B>
    requires(comparable<plain<Number>, plain<B>> && !calculable<plain<Number>, plain<B>, Operator>)
  refused_operand(B, this_operator_cannot_round_so_use_number_cast_of_a_formula = {}) =
      TRUEMUL_DELETE("this operator cannot round so; use number_cast of a formula");

  template <refusable<Place> B>
    requires(Place == operand_place::assigned && number_type<Number> &&
             calculable<plain<Number>, plain<B>, Operator> &&
             may_be_null<calculated_t<plain<Number>, plain<B>>>)
  refused_operand(B, the_result_may_be_null_so_hold_the_number_in_an_optional = {}) =
      TRUEMUL_DELETE("the result may be null, so hold the number in an optional");

  template <refusable<Place> B>
    requires(Place == operand_place::assigned && calculable<plain<Number>, plain<B>, Operator> &&
             may_be_null<calculated_t<plain<Number>, plain<B>>> == is_null_number<Number> &&
             !std::same_as<common_t<plain<Number>, plain<B>>,
                           common_t<plain<Number>, plain<Number>>>)
  refused_operand(B, the_result_is_wider_so_write_2u_or_cast_the_operand = {}) =
      TRUEMUL_DELETE("the result is wider, so write 2u or cast the operand");
};

template <class Number, operation Operator, operand_place Place>
using refused_t = std::type_identity_t<refused_operand<Number, Operator, Place>>;

}  // namespace TRUEMUL_DETAIL

// None of these is defined, since no operand converts.
// NOLINTBEGIN(bugprone-macro-parentheses): Result is a type
#define TRUEMUL_REFUSE(op, symbol, Result)                                           \
  template <detail::number_or_null N>                                                \
  Result operator op(N, detail::refused_t<N, symbol, detail::operand_place::right>); \
  template <detail::number_or_null N>                                                \
  Result operator op(detail::refused_t<N, symbol, detail::operand_place::left>, N);
// NOLINTEND(bugprone-macro-parentheses)

#define TRUEMUL_REFUSE_WITH_ASSIGNMENT(op, symbol) \
  TRUEMUL_REFUSE(op, symbol, N)                    \
  template <detail::number_or_null N>              \
  N& operator op##=(N&, detail::refused_t<N, symbol, detail::operand_place::assigned>);

namespace TRUEMUL_PUBLIC {

TRUEMUL_REFUSE_WITH_ASSIGNMENT(+, detail::operation::add)
TRUEMUL_REFUSE_WITH_ASSIGNMENT(-, detail::operation::subtract)
TRUEMUL_REFUSE_WITH_ASSIGNMENT(*, detail::operation::multiply)
TRUEMUL_REFUSE_WITH_ASSIGNMENT(/, detail::operation::divide)
TRUEMUL_REFUSE_WITH_ASSIGNMENT(%, detail::operation::remainder)
TRUEMUL_REFUSE_WITH_ASSIGNMENT(&, detail::operation::multiply)
TRUEMUL_REFUSE_WITH_ASSIGNMENT(|, detail::operation::multiply)
TRUEMUL_REFUSE_WITH_ASSIGNMENT(^, detail::operation::multiply)

TRUEMUL_REFUSE(==, detail::operation::multiply, bool)
TRUEMUL_REFUSE(!=, detail::operation::multiply, bool)
TRUEMUL_REFUSE(<, detail::operation::multiply, bool)
TRUEMUL_REFUSE(>, detail::operation::multiply, bool)
TRUEMUL_REFUSE(<=, detail::operation::multiply, bool)
TRUEMUL_REFUSE(>=, detail::operation::multiply, bool)

}  // namespace TRUEMUL_PUBLIC

#undef TRUEMUL_REFUSE
#undef TRUEMUL_REFUSE_WITH_ASSIGNMENT
