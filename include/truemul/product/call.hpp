// What every scalar call shares: its refusals, its nulls, and its error.
#pragma once

#include <truemul/product/choices.hpp>
#include <truemul/product/dispatch.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// Which of a call's operands divide, counted from 0. The others multiply.
template <std::size_t... Places>
struct dividing_by {
  static constexpr bool refuses_floats = false;

  static constexpr bool divides([[maybe_unused]] std::size_t place) noexcept {
    return ((place == Places) || ...);
  }
};

using all_factors = dividing_by<>;

/// Those of `multiply_divide`, and any after them.
template <std::size_t... More>
struct third_divides : dividing_by<2, More...> {
  static constexpr bool refuses_floats = true;
};

/// Whether a copy of an operand may allocate, as that of a `std::string` does.
template <class T>
concept owns_memory = !std::is_trivially_copyable_v<T>;

template <class A, class B, class... More>
concept plain_factors = sizeof...(More) <= 2 && !owns_memory<A> && !owns_memory<B>;

/// a * b / c in one word, where the quotient fits one.
template <integer Result>
TRUEMUL_INLINE constexpr outcome<Result> word_quotient(const exact<2>& x, const exact<1>& by,
                                                       rounding_mode mode) noexcept {
  const word divisor = by.magnitude[0];
  const bool negative = x.negative != by.negative;
  const word_division parts = divide_by_any_word({x.magnitude[0], x.magnitude[1]}, divisor);
  const word other_side = divisor - parts.remainder;
  const word quarters = word{parts.remainder != 0} + word{parts.remainder >= other_side} +
                        word{parts.remainder > other_side};
  return fit_integer<Result>(round_cut(wide<2>{parts.quotient}, {quarters, 2}, negative, mode),
                             negative, mode);
}

template <class Divisors, class Result, class... Operands>
TRUEMUL_NOINLINE constexpr outcome<Result> general_quotient(rounding_mode mode,
                                                            Operands... operands) noexcept {
  real x(exact<1>{{1}, 0, false});
  std::size_t place = 0;
  for (const factor& next : {to_factor(operands)...}) {
    if (!Divisors::divides(place++)) {
      x.multiply(next);
    } else if (is_zero(next.digits.magnitude)) {
      return {{}, error_kind::division_by_zero};
    } else {
      x.divide(next.digits);
    }
  }
  return fit_result<Result>(x, mode);
}

template <class Divisors, class T, class Result, rounding_policy Rounding, class A, class B,
          class... More>
TRUEMUL_INLINE constexpr outcome<Result> compute_any(reaction on_overflow, const A& a, const B& b,
                                                     const More&... more) noexcept {
  constexpr rounding_mode mode = resolve_for(promotion_of<T, A, B, More...>, Rounding::mode);
  if constexpr (sizeof...(More) == 0) {
    return compute<T, Result, Rounding>(a, b, on_overflow);
  } else if constexpr (std::same_as<Divisors, all_factors>) {
    return react(fit_result<Result>(exact_product_of(a, b, more...), mode), on_overflow);
  } else {
    if constexpr (sizeof...(More) == 1 && integer<Result> && word_integer<A> && word_integer<B> &&
                  (word_integer<More> && ...)) {
      const exact<2> x = to_exact(a) * to_exact(b);
      const exact<1> by = to_exact(more...);
      if (x.magnitude[1] < by.magnitude[0]) [[likely]] {
        return react(word_quotient<Result>(x, by, mode), on_overflow);
      }
    }
    return react(general_quotient<Divisors, Result>(mode, a, b, more...), on_overflow);
  }
}

template <class Divisors, class Result, class A, class... More>
[[noreturn]] TRUEMUL_COLD void raise_product_of(error_kind error, A a, More... more) {
  std::size_t place = 0;
  raise_error(
      failure_about({show(a), join({Divisors::divides(++place) ? " / " : " * ", show(more)})...},
                    error, data_type_of<Result>));
}

template <class Divisors, class T, class... Operands>
consteval refusal refusal_of() noexcept {
  constexpr promotion answer = promotion_of<T, Operands...>;
  std::size_t place = 0;
  for (const data_type type : {data_type_of<Operands>...}) {
    if (Divisors::divides(place++) && type.is_interval()) return refusal::interval_divisor;
    if (Divisors::refuses_floats && type.is_floating()) return refusal::inexact_division;
  }
  if (sizeof...(Operands) > 2 && answer.refused == refusal::none &&
      (is_split_interval(answer.type) || answer.type.id == type_id::dynamic_decimal)) {
    return refusal::wrong_result_type;
  }
  return answer.refused;
}

/// A scalar call, which throws or not as `Choices` says.
template <class Divisors, class Choices, class... Operands>
TRUEMUL_INLINE constexpr auto evaluate(const Operands&... operands) {
  using T = typename Choices::type;
  if constexpr (constexpr refusal reason = refusal_of<Divisors, T, Operands...>();
                reason != refusal::none) {
    return refuse<reason>();
  } else {
    using product_type = product_t<T, Operands...>;
    using deliver = delivery<Choices, product_type, (may_be_null<Operands> || ...)>;
    if constexpr (one_of<std::nullopt_t, Operands...>) {
      return typename deliver::type{};
    } else {
      if ((is_null(operands) || ...)) return typename deliver::type{};
      const outcome<product_type> answer =
          compute_any<Divisors, T, product_type, typename Choices::round_by>(deliver::on_overflow,
                                                                             present(operands)...);
      if constexpr (!Choices::returns_errors) {
        if (deliver::must_raise(answer.error)) [[unlikely]] {
          if constexpr (sizeof...(Operands) == 2) {
            raise_product<product_type>(pinned_copy(present(operands))..., answer.error);
          } else {
            raise_product_of<Divisors, product_type>(answer.error, present(operands)...);
          }
        }
      }
      return deliver::of(answer);
    }
  }
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
