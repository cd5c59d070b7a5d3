// Lets a `std::chrono::duration` be multiplied by any number, and keep its type.
//
//   multiply(30s, 1.5)                                // 45s
//   multiply<overflow::saturate>(backoff, attempts)
//   multiply<std::chrono::milliseconds>(1s, 0.25)     // 250ms
//   multiply_divide(elapsed, total, done)
//   number_cast<std::chrono::seconds, rounding::ceiling>(1500ms)  // 2s
//
// A duration that counts in integers behaves as an interval does: `native` rounds ties away from
// zero, and no policy wraps. With a duration for `T`, the exact value is rounded once to its unit.
#pragma once

#include <truemul/columns.hpp>
#include <truemul/detail/product/durations.hpp>

namespace TRUEMUL_PUBLIC {

// Each is its namesake with durations for one operand and for the output.

template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, class A, class B, class Out>
  requires detail::with_duration<detail::element_t<const A>, detail::element_t<const B>>
std::size_t multiply_columns(const A& a, const B& b, Out&& out) {
  using namespace detail;
  using chosen = column_count_choices<choices<T, OverflowPolicy, RoundingPolicy>, A, B, Out>;
  return multiply_columns<typename chosen::type, typename chosen::on_overflow,
                          typename chosen::round_by>(underlying_column(a), underlying_column(b),
                                                     underlying_column(out));
}

template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          class A, class B, class Out>
  requires detail::with_duration<detail::element_t<const A>, detail::element_t<const B>>
result<std::size_t, error_info> try_multiply_columns(const A& a, const B& b, Out&& out) noexcept {
  using namespace detail;
  using chosen = column_count_choices<choices<T, RoundingPolicy>, A, B, Out>;
  return try_multiply_columns<typename chosen::type, typename chosen::round_by>(
      underlying_column(a), underlying_column(b), underlying_column(out));
}

}  // namespace TRUEMUL_PUBLIC
