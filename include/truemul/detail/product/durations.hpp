// A call with a `std::chrono::duration`, as the same call on its count.
#pragma once

#include <chrono>

#include <truemul/columns.hpp>

template <truemul::detail::binary_number Count, class Period>
struct truemul::representation<std::chrono::duration<Count, Period>> : detail::counts_units {
  using type = Count;
  using duration = std::chrono::duration<Count, Period>;
  static constexpr bool same_bytes = true;

  TRUEMUL_TAGGED static constexpr type get(duration x) noexcept { return x.count(); }
  TRUEMUL_TAGGED static constexpr duration make(type count) noexcept { return duration{count}; }
};

namespace TRUEMUL_DETAIL {

template <class... Operands>
concept with_duration = (with_unit<plain<Operands>> || ...);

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
template <with_unit Duration, class Choices>
struct count_choices {
  static_assert(rule_set<typename Choices::type> || with_unit<typename Choices::type>,
                "truemul: a duration keeps its type: leave T out, or multiply its count()");
  using named = Duration;
  using type = typename Duration::rep;
  using on_overflow = as_interval<typename Choices::on_overflow>;
  using round_by =
      std::conditional_t<integer<type> && Choices::round_by::mode == rounding_mode::native,
                         rounding::tie_away_from_zero, typename Choices::round_by>;
  static constexpr bool returns_errors = Choices::returns_errors;
};

template <class... Operands>
using duration_among = decltype(find_duration<Operands...>());

/// The call on the counts. A change of unit adds a factor and a divisor to the operands.
template <class Divisors, class Choices, class... Operands>
constexpr auto evaluate_with_unit(const Operands&... operands) {
  constexpr bool divides_by_one = [] {
    std::size_t position = 0;
    return ((Divisors::divides(position++) && with_duration<Operands>) || ...);
  }();
  if constexpr (!with_duration<Operands...> || divides_by_one) {
    static_assert(never<Operands...>,
                  "truemul: a duration times numbers gives a duration; otherwise use its count()");
    return refused_product{};
  } else {
    using from = duration_among<Operands...>;
    using to = std::conditional_t<with_unit<typename Choices::type>, typename Choices::type, from>;
    using units = std::ratio_divide<typename from::period, typename to::period>;
    using chosen = count_choices<to, Choices>;
    const auto call = [&] {
      if constexpr (units::den != 1) {
        using divisors = typename Divisors::template and_by<sizeof...(Operands) + 1>;
        return evaluate<divisors, chosen>(underlying(operands)..., units::num, units::den);
      } else if constexpr (units::num != 1) {
        return evaluate<Divisors, chosen>(underlying(operands)..., units::num);
      } else {
        return evaluate<Divisors, chosen>(underlying(operands)...);
      }
    };
    if constexpr (Choices::returns_errors) return guarded<Operands...>(call);
    return call();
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
