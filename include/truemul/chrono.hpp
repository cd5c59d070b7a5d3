// Lets a `std::chrono::duration` be multiplied by any number, and keep its type.
//
//   multiply(30s, 1.5)                                // 45s
//   multiply<overflow::saturate>(backoff, attempts)
//   multiply<std::chrono::milliseconds>(1s, 0.25)     // 250ms
//   multiply_divide(elapsed, total, done)
//   number_cast<std::chrono::seconds, rounding::ceiling>(1500ms)  // 2s
//
// A duration that counts in integers behaves as an interval does: `native` rounds ties away from
// zero, and no policy wraps.
#pragma once

#include <truemul/columns.hpp>
#include <truemul/detail/product/durations.hpp>

namespace TRUEMUL_PUBLIC {

// Each is its namesake with a duration for one factor, and gives that duration's type.

template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B, class... More>
  requires detail::plain_factors<A, B, More...> && detail::with_duration<A, B, More...>
[[nodiscard]] constexpr auto multiply(A a, B b, More... more) {
  return detail::duration_product<detail::duration_among<A, B, More...>, detail::dividing_by,
                                  detail::choices<T, OverflowPolicy, RoundingPolicy>>(a, b,
                                                                                      more...);
}

template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          class A, class B, class... More>
  requires detail::plain_factors<A, B, More...> && detail::with_duration<A, B, More...>
[[nodiscard]] constexpr auto try_multiply(A a, B b, More... more) noexcept {
  return detail::duration_product<detail::duration_among<A, B, More...>, detail::dividing_by,
                                  detail::try_choices<T, RoundingPolicy>>(a, b, more...);
}

template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B, class C>
  requires detail::with_duration<A, B>
[[nodiscard]] constexpr auto multiply_divide(A a, B b, C c) {
  return detail::duration_product<detail::duration_among<A, B, C>, detail::third_divides,
                                  detail::choices<T, OverflowPolicy, RoundingPolicy>>(a, b, c);
}

template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          class A, class B, class C>
  requires detail::with_duration<A, B>
[[nodiscard]] constexpr auto try_multiply_divide(A a, B b, C c) noexcept {
  return detail::duration_product<detail::duration_among<A, B, C>, detail::third_divides,
                                  detail::try_choices<T, RoundingPolicy>>(a, b, c);
}

template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B, class Out>
  requires detail::with_duration<detail::element_t<const A>, detail::element_t<const B>>
std::size_t multiply_columns(const A& a, const B& b, Out&& out) {
  using namespace detail;
  using chosen = column_count_choices<choices<T, OverflowPolicy, RoundingPolicy>, A, B, Out>;
  return multiply_columns<typename chosen::type, typename chosen::on_overflow,
                          typename chosen::round_by>(counted(a), counted(b), counted(out));
}

template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          class A, class B, class Out>
  requires detail::with_duration<detail::element_t<const A>, detail::element_t<const B>>
result<std::size_t, error_info> try_multiply_columns(const A& a, const B& b, Out&& out) noexcept {
  using namespace detail;
  using chosen = column_count_choices<choices<T, RoundingPolicy>, A, B, Out>;
  return try_multiply_columns<typename chosen::type, typename chosen::round_by>(
      counted(a), counted(b), counted(out));
}

// With a duration for `T`, the exact value is rounded once to its unit.

template <detail::duration_type T, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B, class... More>
  requires detail::plain_factors<A, B, More...> && detail::with_duration<A, B, More...>
[[nodiscard]] constexpr auto multiply(A a, B b, More... more) {
  using namespace detail;
  return duration_product<T, dividing_by, choices<promoted, OverflowPolicy, RoundingPolicy>>(
      a, b, more...);
}

template <detail::duration_type T, rounding_policy RoundingPolicy = rounding::native, class A,
          class B, class... More>
  requires detail::plain_factors<A, B, More...> && detail::with_duration<A, B, More...>
[[nodiscard]] constexpr auto try_multiply(A a, B b, More... more) noexcept {
  using namespace detail;
  return duration_product<T, dividing_by, try_choices<promoted, RoundingPolicy>>(a, b, more...);
}

template <detail::duration_type T, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B, class C>
  requires detail::with_duration<A, B>
[[nodiscard]] constexpr auto multiply_divide(A a, B b, C c) {
  using namespace detail;
  return duration_product<T, third_divides, choices<promoted, OverflowPolicy, RoundingPolicy>>(a, b,
                                                                                               c);
}

template <detail::duration_type T, rounding_policy RoundingPolicy = rounding::native, class A,
          class B, class C>
  requires detail::with_duration<A, B>
[[nodiscard]] constexpr auto try_multiply_divide(A a, B b, C c) noexcept {
  using namespace detail;
  return duration_product<T, third_divides, try_choices<promoted, RoundingPolicy>>(a, b, c);
}

template <detail::duration_type T, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class From>
  requires detail::with_duration<From>
[[nodiscard]] constexpr auto number_cast(From x) {
  return multiply<T, OverflowPolicy, RoundingPolicy>(x, 1);
}

template <detail::duration_type T, rounding_policy RoundingPolicy = rounding::native, class From>
  requires detail::with_duration<From>
[[nodiscard]] constexpr auto try_number_cast(From x) noexcept {
  return try_multiply<T, RoundingPolicy>(x, 1);
}

}  // namespace TRUEMUL_PUBLIC
