// The front door: take the exact product, round it once, and let a policy say what happens when it
// does not fit.
//
//   multiply(std::uint32_t{3}, -2)                          // std::int64_t -6, as in C#
//   multiply<std::int8_t, overflow::saturate>(13, 10)       // 127
//   multiply<double, overflow::error, rounding::ceiling>(0.1, 0.1)
//   multiply<sql_decimal<12, 2>>(19.99_m, 1.0825_m)         // 21.64
//
// `T` is a rule set, which picks the result type and converts the operands as its system does, or a
// concrete type, to which the exact product is fitted with no operand converted first.
//
// Everything is constexpr. Nothing allocates unless it throws, and nothing depends on the locale or
// the floating-point environment, except that two floats of the result's type, with ties to even,
// are the hardware's `*`.
#pragma once

#include <truemul/product/dispatch.hpp>

namespace truemul {

/// The product high * 2^N + low, where `T` has N bits.
template <class T>
struct wide_product {
  std::make_unsigned_t<T> low;
  T high;

  TRUEMUL_TAGGED constexpr bool operator==(const wide_product&) const noexcept = default;
};

}  // namespace truemul

namespace truemul::inline TRUEMUL_TARGET {

/// The product of `a` and `b`. It is a `std::optional` if an operand may be null, in which case
/// null goes ahead of NaN and of any error, or if the policy is `overflow::null`.
///
/// Throws `arithmetic_overflow` as the policy says, and under any policy `inexact_result`,
/// `parse_error` or `not_finite_operand`. A pair with no product does not compile.
template <detail::result_choice T = promoted, overflow_policy OverflowPolicy = overflow::error,
          rounding_policy RoundingPolicy = rounding::native, class A, class B>
[[nodiscard]] TRUEMUL_INLINE constexpr auto multiply(A a, B b) {
  using namespace detail;
  if constexpr (constexpr refusal reason = promotion_of<T, A, B>.refused; reason != refusal::none) {
    return refuse<reason>();
  } else {
    using product_type = product_t<T, A, B>;
    constexpr reaction on_overflow = reaction_for<OverflowPolicy, product_type>;
    using returned = optional_if<product_type,
                                 may_be_null<A> || may_be_null<B> || on_overflow == reaction::null>;
    if constexpr (one_of<std::nullopt_t, A, B>) {
      return returned{};
    } else {
      if (is_null(a) || is_null(b)) return returned{};
      const outcome<product_type> answer =
          react(compute<T, product_type, RoundingPolicy>(present(a), present(b)), on_overflow);
      if (on_overflow == reaction::null && answer.error == error_kind::overflow) return returned{};
      if (answer.error != error_kind::none) [[unlikely]] {
        raise_product<product_type>(pinned_copy(present(a)), pinned_copy(present(b)), answer.error);
      }
      return returned{answer.value};
    }
  }
}

/// A `result` that holds what `multiply` would return, or the kind of error that it would throw.
template <detail::result_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          class A, class B>
[[nodiscard]] TRUEMUL_INLINE constexpr auto try_multiply(A a, B b) noexcept {
  using namespace detail;
  if constexpr (constexpr refusal reason = promotion_of<T, A, B>.refused; reason != refusal::none) {
    return refuse<reason>();
  } else {
    using product_type = product_t<T, A, B>;
    using held = optional_if<product_type, may_be_null<A> || may_be_null<B>>;
    if constexpr (one_of<std::nullopt_t, A, B>) {
      return result<held>{held{}};
    } else {
      if (is_null(a) || is_null(b)) return result<held>{held{}};
      const outcome<product_type> answer =
          compute<T, product_type, RoundingPolicy>(present(a), present(b));
      return result<held>{answer.value, answer.error};
    }
  }
}

/// The `wide_product` of two integers, in halves of their promoted type. It cannot overflow.
template <detail::integer A, detail::integer B>
[[nodiscard]] constexpr auto multiply_wide(A a, B b) noexcept {
  using namespace detail;
  if constexpr (!promotable<A, B>) {
    return refuse<promotion_of<promoted, A, B>.refused>();
  } else {
    using half = promote_t<A, B>;
    word_pair halves{};
    if constexpr (sizeof(half) < sizeof(word)) {
      halves.low = to_word(a) * to_word(b);
      halves.high = halves.low >> 32;
    } else if constexpr (std::is_signed_v<half>) {
      halves = multiply_signed_words(a, b);
    } else {
      halves = multiply_words(a, b);
    }
    return wide_product<half>{static_cast<std::make_unsigned_t<half>>(halves.low),
                              static_cast<half>(halves.high)};
  }
}

/// `multiply(a, b)`, where an operand is a SQL decimal or an interval.
template <class A, class B>
  requires((detail::sql_number<A> || detail::fixed_point<A> || detail::sql_number<B> ||
            detail::fixed_point<B>) &&
           promotable<A, B>)
[[nodiscard]] constexpr promote_t<A, B> operator*(A a, B b) {
  return multiply(a, b);
}

}  // namespace truemul::inline TRUEMUL_TARGET
