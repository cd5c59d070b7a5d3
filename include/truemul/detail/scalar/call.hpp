// What every scalar call shares: its refusals, its nulls, and its error.
#pragma once

#include <truemul/detail/formula/evaluate.hpp>
#include <truemul/detail/scalar/dispatch.hpp>

namespace TRUEMUL_DETAIL {

/// Which of a call's operands divide, counted from 0. The others multiply.
template <std::size_t... Positions>
struct dividing_by {
  static constexpr bool refuses_floats = false;
  template <std::size_t Position>
  using and_by = dividing_by<Positions..., Position>;

  static constexpr bool divides([[maybe_unused]] std::size_t position) noexcept {
    return ((position == Positions) || ...);
  }
};

using all_factors = dividing_by<>;

/// The divisors of `multiply_divide`: its third operand, and those at the positions `More`.
template <std::size_t... More>
struct third_divides : dividing_by<2, More...> {
  static constexpr bool refuses_floats = true;
  template <std::size_t Position>
  using and_by = third_divides<More..., Position>;
};

/// Whether a copy of an operand may allocate, as that of a `std::string` does, or cannot be made.
template <class T>
concept owns_memory = !any_represented<T> && (!std::is_trivially_copyable_v<T> ||
                                              !std::is_copy_constructible_v<std::decay_t<T>>);

template <class A, class B, class... More>
concept plain_factors = sizeof...(More) <= 2 && !owns_memory<A> && !owns_memory<B>;

/// What `multiply_wide` takes for the type of its halves.
template <class T>
concept half_choice = integer<T> || std::same_as<T, promoted>;

/// The operands from `Position` on, as a formula that goes on from `left`.
template <class Divisors, std::size_t Position = 1, class Left, class Right, class... More>
TRUEMUL_INLINE constexpr auto chain(const Left& left, const Right& right,
                                    const More&... more) noexcept {
  auto so_far =
      make_term<Divisors::divides(Position) ? operation::divide : operation::multiply>(left, right);
  if constexpr (sizeof...(More) == 0) {
    return so_far;
  } else {
    return chain<Divisors, Position + 1>(so_far, more...);
  }
}

/// A class that is none of those for which `refusal::unsupported_operand` has advice: an atomic, a
/// `number` and a duration.
template <class T>
concept programs_class = (std::is_class_v<T> || std::is_enum_v<T>) && !requires {
  typename T::value_type;
} && !requires { typename T::period; } && !requires { T::validity; };

template <class Divisors, class T, class... Operands>
consteval refusal refusal_of() noexcept {
  constexpr promotion answer = promotion_of<T, Operands...>;
  if (((data_type_of<Operands>.id == type_id::unsupported && programs_class<plain<Operands>>) ||
       ...))
    return refusal::no_representation;
  std::size_t position = 0;
  for (const data_type type : {data_type_of<Operands>...}) {
    if (Divisors::divides(position++) && type.is_interval()) return refusal::interval_divisor;
    if (Divisors::refuses_floats && type.is_floating()) return refusal::inexact_division;
  }
  if (sizeof...(Operands) > 2 && answer.refused == refusal::none &&
      (is_split_interval(answer.type) || answer.type.id == type_id::dynamic_decimal)) {
    return refusal::wrong_result_type;
  }
  return answer.refused;
}

/// A call with a duration in it. <truemul/chrono.hpp> defines this.
template <class Divisors, class Choices, class... Operands>
constexpr auto evaluate_with_unit(const Operands&... operands);

/// A scalar call, which throws or not as `Choices` says.
template <class Divisors, class Choices, class... Operands>
TRUEMUL_INLINE constexpr auto evaluate(const Operands&... operands) {
  using T = typename Choices::type;
  if constexpr ((with_unit<T> || ... || with_unit<plain<Operands>>)) {
    return evaluate_with_unit<Divisors, Choices>(operands...);
  } else if constexpr (constexpr refusal reason = refusal_of<Divisors, T, Operands...>();
                       reason != refusal::none) {
    return refuse<reason>();
  } else if constexpr (any_represented<Operands...>) {
    const auto call = [&] { return evaluate<Divisors, Choices>(underlying(operands)...); };
    if constexpr (Choices::returns_errors) return guarded<Operands...>(call);
    return call();
  } else {
    using product_type = product_t<T, Operands...>;
    using round_by = typename Choices::round_by;
    constexpr bool has_nulls = (may_be_null<Operands> || ...);
    using deliver = delivery<Choices, product_type, has_nulls>;
    if constexpr (one_of<std::nullopt_t, Operands...>) {
      return typename deliver::type{};
    } else if constexpr (sizeof...(Operands) > 2) {
      if constexpr (has_nulls) {
        if ((is_null(operands) || ...)) return typename deliver::type{};
      }
      using ending =
          in_type<product_type, resolve_for(promotion_of<T, Operands...>, round_by::mode)>;
      auto formula = chain<Divisors>(present(operands)...);
      // A `real` has room for any product of so few factors.
      return conclude<Choices, has_nulls>(fit_formula<length::short_enough>(formula, ending{}),
                                          formula);
    } else {
      if constexpr (has_nulls) {
        if ((is_null(operands) || ...)) return typename deliver::type{};
      }
      const outcome<product_type> answer =
          compute<T, product_type, round_by>(present(operands)..., deliver::on_overflow);
      if constexpr (!Choices::returns_errors) {
        if (deliver::must_raise(answer.error)) [[unlikely]] {
          raise_product<product_type>(pinned_copy(present(operands))..., answer.error);
        }
      }
      return deliver::of(answer);
    }
  }
}

}  // namespace TRUEMUL_DETAIL
