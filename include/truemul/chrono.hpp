// Lets a `std::chrono::duration` be multiplied by any number, and keep its type.
//
//   multiply(30s, 1.5)                                // 45s
//   multiply<overflow::saturate>(backoff, attempts)
//   multiply<std::chrono::milliseconds>(1s, 0.25)     // 250ms
//   multiply_divide(elapsed, total, done)
//
// A duration that counts in integers behaves as an interval does: `native` rounds ties away from
// zero, and no policy wraps.
#pragma once

#include <chrono>

#include <truemul/columns.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

template <class T>
inline constexpr bool is_duration = false;
template <class Count, class Period>
inline constexpr bool is_duration<std::chrono::duration<Count, Period>> = binary_number<Count>;

template <class T>
concept duration_type = is_duration<T>;

template <class... Operands>
concept with_duration = (duration_type<plain<Operands>> || ...);

template <class First, class... Rest>
consteval auto find_duration() noexcept {
  if constexpr (with_duration<First>) {
    static_assert(!with_duration<Rest...>,
                  "truemul: multiply a duration by numbers only, as in b.count()");
    return plain<First>{};
  } else {
    return find_duration<Rest...>();
  }
}

template <overflow_policy Policy>
struct as_interval {
  static constexpr reaction for_integers = Policy::for_others;
  static constexpr reaction for_others = Policy::for_others;
};

/// A call's choices, for the product of the count of a `Duration`.
template <duration_type Duration, class Choices>
struct count_choices {
  static_assert(rule_set<typename Choices::type>,
                "truemul: a duration keeps its type: leave T out, or multiply its count()");
  using type = typename Duration::rep;
  using on_overflow = as_interval<typename Choices::on_overflow>;
  using round_by =
      std::conditional_t<integer<type> && Choices::round_by::mode == rounding_mode::native,
                         rounding::tie_away_from_zero, typename Choices::round_by>;
};

/// An operand or a column with its durations as counts.
template <class T>
constexpr decltype(auto) counted(T& x) noexcept {
  using element = element_t<T>;
  if constexpr (!with_duration<element>) {
    return (x);
  } else if constexpr (column_traits<T&>::is_scalar && may_be_null<T>) {
    return is_null(x) ? std::nullopt : std::optional{x.value_or(plain<T>{}).count()};
  } else if constexpr (column_traits<T&>::is_scalar) {
    return x.count();
  } else if constexpr (value_range<T&>) {
    // A duration is its count and nothing more, and columns are read as bytes.
    using count = std::conditional_t<std::is_const_v<element_of<T&>>, const typename element::rep,
                                     typename element::rep>;
    static_assert(sizeof(element) == sizeof(count));
    return std::span{reinterpret_cast<count*>(std::ranges::data(x)), std::ranges::size(x)};
  } else {
    return truemul::nullable_column{counted(x.values), x.validity, x.bit_offset};
  }
}

/// What a call returned for the counts, with the unit put back.
template <duration_type Duration, class T>
constexpr auto with_unit(const T& count) noexcept {
  if constexpr (may_be_null<T>) {
    return count ? std::optional{Duration{*count}} : std::nullopt;
  } else if constexpr (std::same_as<T, typename Duration::rep>) {
    return Duration{count};
  } else if constexpr (requires { count.error(); }) {
    return result<decltype(with_unit<Duration>(*count))>{with_unit<Duration>(*count),
                                                         count.error()};
  } else {
    return count;  // of a refused call
  }
}

/// The product of the counts, as a duration. Unless it `Throws`, that is in a `result`.
template <char Last, class Choices, bool Throws, class... Operands>
constexpr auto duration_product(const Operands&... operands) {
  using duration = decltype(find_duration<Operands...>());
  using chosen = count_choices<duration, Choices>;
  if constexpr (Throws) {
    return with_unit<duration>(evaluate<Last, chosen>(counted(operands)...));
  } else {
    return with_unit<duration>(attempt<Last, chosen>(counted(operands)...));
  }
}

/// The same for a named duration, whose unit may be another.
template <duration_type To, class Choices, bool Throws, class A, class B>
constexpr auto duration_product_as(const A& a, const B& b) {
  using units =
      std::ratio_divide<typename decltype(find_duration<A, B>())::period, typename To::period>;
  static_assert(
      units::num == 1 || units::den == 1,
      "truemul: name a duration whose unit divides the operand's, or is a multiple of it");
  constexpr char last = units::den == 1 ? '*' : '/';
  constexpr std::intmax_t by = units::num * units::den;
  if constexpr (Throws) {
    return with_unit<To>(evaluate<last, count_choices<To, Choices>>(counted(a), counted(b), by));
  } else {
    return with_unit<To>(attempt<last, count_choices<To, Choices>>(counted(a), counted(b), by));
  }
}

/// The choices of a column call, whose output holds the operand's durations.
template <class Choices, class A, class B, class Out>
struct column_count_choices
    : count_choices<decltype(find_duration<element_t<const A>, element_t<const B>>()), Choices> {
  static_assert(std::same_as<element_t<Out>,
                             decltype(find_duration<element_t<const A>, element_t<const B>>())>,
                "truemul: give the output the operand's duration type");
};

}  // namespace truemul::detail::inline TRUEMUL_TARGET

namespace truemul::inline TRUEMUL_TARGET {

// Each is its namesake with a duration for one factor, and gives that duration's type.

template <detail::first_choice T = promoted, detail::second_choice OverflowPolicy = overflow::error,
          rounding_policy RoundingPolicy = rounding::native, class A, class B, class... More>
  requires detail::plain_factors<A, B, More...> && detail::with_duration<A, B, More...>
[[nodiscard]] constexpr auto multiply(A a, B b, More... more) {
  return detail::duration_product<'*', detail::choices<T, OverflowPolicy, RoundingPolicy>, true>(
      a, b, more...);
}

template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          class A, class B, class... More>
  requires detail::plain_factors<A, B, More...> && detail::with_duration<A, B, More...>
[[nodiscard]] constexpr auto try_multiply(A a, B b, More... more) noexcept {
  return detail::duration_product<'*', detail::choices<T, RoundingPolicy>, false>(a, b, more...);
}

template <detail::first_choice T = promoted, detail::second_choice OverflowPolicy = overflow::error,
          rounding_policy RoundingPolicy = rounding::native, class A, class B, class C>
  requires detail::with_duration<A, B>
[[nodiscard]] constexpr auto multiply_divide(A a, B b, C c) {
  return detail::duration_product<'/', detail::choices<T, OverflowPolicy, RoundingPolicy>, true>(
      a, b, c);
}

template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          class A, class B, class C>
  requires detail::with_duration<A, B>
[[nodiscard]] constexpr auto try_multiply_divide(A a, B b, C c) noexcept {
  return detail::duration_product<'/', detail::choices<T, RoundingPolicy>, false>(a, b, c);
}

template <detail::first_choice T = promoted, detail::second_choice OverflowPolicy = overflow::error,
          rounding_policy RoundingPolicy = rounding::native, class A, class B, class Out>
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

/// The exact product, rounded once to the unit of `T`. A coarser unit takes no floats.
template <detail::duration_type T, detail::second_choice OverflowPolicy = overflow::error,
          rounding_policy RoundingPolicy = rounding::native, class A, class B>
  requires detail::with_duration<A, B>
[[nodiscard]] constexpr auto multiply(A a, B b) {
  return detail::duration_product_as<T, detail::choices<promoted, OverflowPolicy, RoundingPolicy>,
                                     true>(a, b);
}

template <detail::duration_type T, rounding_policy RoundingPolicy = rounding::native, class A,
          class B>
  requires detail::with_duration<A, B>
[[nodiscard]] constexpr auto try_multiply(A a, B b) noexcept {
  return detail::duration_product_as<T, detail::choices<promoted, RoundingPolicy>, false>(a, b);
}

}  // namespace truemul::inline TRUEMUL_TARGET
