// The front door: take the exact product, round it once, and let a policy say what happens when it
// does not fit.
//
//   multiply(std::uint32_t{3}, -2)                          // std::int64_t -6, as in C#
//   multiply<std::int8_t, overflow::saturate>(13, 10)       // 127
//   multiply<rounding::ceiling>(0.1, 0.1)                   // T may be left out before a policy
//   multiply<sql_decimal<12, 2>>(19.99_m, 1.0825_m)         // 21.64
//   multiply<std::size_t>(width, height, 4)
//   multiply_divide<std::uint64_t>(ticks, 1'000'000'000, frequency)
//
// `T` is a rule set, which picks the result type and converts the operands as its system does, or a
// concrete type, to which the exact product is fitted with no operand converted first.
//
// Everything is constexpr. Nothing allocates unless it throws, and no result depends on the locale
// or the floating-point environment, except that two floats of the result's type, with ties to
// even, are the hardware's `*`.
#pragma once

// First, so that few "included from" lines stand above a refusal's message.
#include <truemul/promotion.hpp>
// The rest.
#include <truemul/detail/scalar/operators.hpp>

namespace truemul {

/// The product high * 2^N + low, where `T` has N bits.
template <class T>
struct wide_product {
  detail::unsigned_of<T> low;
  T high;

  TRUEMUL_TAGGED constexpr bool operator==(const wide_product&) const noexcept = default;
};

}  // namespace truemul

namespace TRUEMUL_PUBLIC {

/// The product of two to four factors. It is a `std::optional` if an operand may be null, in which
/// case null goes ahead of NaN and of any error, or if the policy is `overflow::null`. With three
/// or four, a rule set types them from left to right, but nothing is converted or rounded on the
/// way.
///
/// Throws `arithmetic_overflow` as the policy says, and under any policy `inexact_result`,
/// `parse_error` or `not_finite_operand`. Types with no product do not compile.
template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B, class... More>
  requires detail::plain_factors<A, B, More...>
[[nodiscard]] TRUEMUL_INLINE constexpr auto multiply(A a, B b, More... more) {
  return detail::evaluate<detail::all_factors, detail::choices<T, OverflowPolicy, RoundingPolicy>>(
      a, b, more...);
}

/// A `result` that holds what `multiply` would return, or the kind of error that it would throw.
template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          class A, class B, class... More>
  requires detail::plain_factors<A, B, More...>
[[nodiscard]] TRUEMUL_INLINE constexpr auto try_multiply(A a, B b, More... more) noexcept {
  return detail::evaluate<detail::all_factors, detail::try_choices<T, RoundingPolicy>>(a, b,
                                                                                       more...);
}

// The same two, without copying a `std::string`.
template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B>
  requires detail::owns_memory<A> || detail::owns_memory<B>
[[nodiscard]] constexpr auto multiply(const A& a, const B& b) {
  return detail::evaluate<detail::all_factors, detail::choices<T, OverflowPolicy, RoundingPolicy>>(
      a, b);
}
template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          class A, class B>
  requires detail::owns_memory<A> || detail::owns_memory<B>
[[nodiscard]] constexpr auto try_multiply(const A& a, const B& b) noexcept {
  return detail::evaluate<detail::all_factors, detail::try_choices<T, RoundingPolicy>>(a, b);
}

/// a * b / c of integers and decimals, rounded once: only the quotient must fit. It is typed as
/// `multiply(a, b, c)` is, and throws what that throws, or `division_by_zero`.
template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B, class C>
[[nodiscard]] TRUEMUL_INLINE constexpr auto multiply_divide(A a, B b, C c) {
  return detail::evaluate<detail::third_divides<>,
                          detail::choices<T, OverflowPolicy, RoundingPolicy>>(a, b, c);
}

/// A `result` that holds what `multiply_divide` would return, or the kind of its error.
template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          class A, class B, class C>
[[nodiscard]] TRUEMUL_INLINE constexpr auto try_multiply_divide(A a, B b, C c) noexcept {
  return detail::evaluate<detail::third_divides<>, detail::try_choices<T, RoundingPolicy>>(a, b, c);
}

/// Any number as any other: `multiply<T, OverflowPolicy, RoundingPolicy>(x, 1)`.
template <detail::result_choice T, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class From>
  requires(!rule_set<T>)
[[nodiscard]] TRUEMUL_INLINE constexpr auto number_cast(From x) {
  return multiply<T, OverflowPolicy, RoundingPolicy>(x, 1);
}

/// A `result` that holds what `number_cast` would return, or the kind of its error.
template <detail::result_choice T, rounding_policy RoundingPolicy = rounding::native, class From>
  requires(!rule_set<T>)
[[nodiscard]] TRUEMUL_INLINE constexpr auto try_number_cast(From x) noexcept {
  return try_multiply<T, RoundingPolicy>(x, 1);
}

/// An operand with the value of the shortest decimal text that reads back as `x`, which is what
/// whoever wrote 0.575 meant. The double itself is a little less.
template <detail::floating F>
[[nodiscard]] constexpr printed_float<F> as_printed(F x) noexcept {
  return {x};
}

/// The `wide_product` of two integers, in halves of their promoted type, where it cannot overflow.
/// With a `T` the halves are of that type, and no operand is converted: a product that they do not
/// hold throws `arithmetic_overflow`. Two named types give the halves that they promote to.
template <detail::half_choice T = promoted, detail::half_choice U = promoted, detail::integer A,
          detail::integer B>
[[nodiscard]] constexpr auto multiply_wide(A a, B b) noexcept(!detail::integer<T>) {
  using namespace detail;
  using left = std::conditional_t<integer<T>, T, A>;
  using right = std::conditional_t<integer<U>, U, std::conditional_t<integer<T>, T, B>>;
  if constexpr (!promotable<left, right>) {
    return refuse<promotion_of<promoted, left, right>.refused>();
  } else {
    using half = std::conditional_t<integer<T> && !integer<U>, T, promote_t<left, right>>;
    const auto product = double_width_product<half>(a, b);
    if constexpr (integer<T>) {
      if (product.error != error_kind::none) {
        raise_error(info_of(product.error), {shown(a), " * ", shown(b), " overflows two halves of ",
                                             shown(data_type_of<half>)});
      }
    }
    return wide_product<half>{from_words<unsigned_of<half>>(product.value),
                              from_words<half>(product.value >> int{8 * sizeof(half)})};
  }
}

}  // namespace TRUEMUL_PUBLIC
