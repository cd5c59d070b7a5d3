// A call with a `std::chrono::duration`, as the same call on its count.
#pragma once

#include <chrono>
#include <truemul/columns.hpp>

namespace TRUEMUL_DETAIL {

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
  static constexpr bool returns_errors = Choices::returns_errors;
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

template <class... Operands>
using duration_among = decltype(find_duration<Operands...>());

/// A call on the counts, with the answer in the unit of `To`. A change of unit adds a divisor to
/// the operands, and `Divisors<Position>` is the call's own divisors with the one at that position.
template <duration_type To, template <std::size_t...> class Divisors, class Choices,
          class... Operands>
constexpr auto duration_product(const Operands&... operands) {
  using units =
      std::ratio_divide<typename duration_among<Operands...>::period, typename To::period>;
  using chosen = count_choices<To, Choices>;
  if constexpr (units::den != 1) {
    return with_unit<To>(evaluate<Divisors<sizeof...(Operands) + 1>, chosen>(
        counted(operands)..., units::num, units::den));
  } else if constexpr (units::num != 1) {
    return with_unit<To>(evaluate<Divisors<>, chosen>(counted(operands)..., units::num));
  } else {
    return with_unit<To>(evaluate<Divisors<>, chosen>(counted(operands)...));
  }
}

/// The choices of a column call, whose output holds the operand's durations.
template <class Choices, class A, class B, class Out>
struct column_count_choices
    : count_choices<duration_among<element_t<const A>, element_t<const B>>, Choices> {
  static_assert(
      std::same_as<element_t<Out>, duration_among<element_t<const A>, element_t<const B>>>,
      "truemul: give the output the operand's duration type");
};

}  // namespace TRUEMUL_DETAIL
