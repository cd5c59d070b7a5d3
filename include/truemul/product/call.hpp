// What every scalar call shares: its template arguments, its nulls, and its error.
#pragma once

#include <truemul/product/dispatch.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// A call's first template argument is `T`, unless that is left out before a policy.
template <class First>
concept first_choice = result_choice<First> || overflow_policy<First> || rounding_policy<First>;

template <class Second>
concept second_choice = overflow_policy<Second> || rounding_policy<Second>;

/// The same for a `try_` call, which has no overflow policy.
template <class First>
concept first_try_choice = result_choice<First> || rounding_policy<First>;

/// Sorts a call's template arguments. Of each kind the first counts, since the rest are defaults.
template <class First, class Second, class Third = rounding::native>
struct choices {
  static_assert(!overflow_policy<First> || !overflow_policy<Second> ||
                    std::same_as<Second, overflow::error>,
                "truemul: name one overflow policy");
  static_assert(int{rounding_policy<First>} +
                        int{rounding_policy<Second> && !std::same_as<Second, rounding::native>} +
                        int{!std::same_as<Third, rounding::native>} <=
                    1,
                "truemul: name one rounding policy");

  using type = std::conditional_t<result_choice<First>, First, promoted>;
  using on_overflow =
      std::conditional_t<overflow_policy<First>, First,
                         std::conditional_t<overflow_policy<Second>, Second, overflow::error>>;
  using round_by = std::conditional_t<rounding_policy<First>, First,
                                      std::conditional_t<rounding_policy<Second>, Second, Third>>;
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

template <class Result, class A, class B, class C>
TRUEMUL_NOINLINE constexpr outcome<Result> general_quotient(A a, B b, C c,
                                                            rounding_mode mode) noexcept {
  if (is_zero(to_exact(c).magnitude)) return {{}, error_kind::division_by_zero};
  real x(exact_product_of(a, b));
  x.divide(resize<4>(to_exact(c)));
  return fit_result<Result>(x, mode);
}

/// The operator before the last operand is '*' or '/'.
template <char Last, class T, class Result, rounding_policy Rounding, class A, class B,
          class... More>
TRUEMUL_INLINE constexpr outcome<Result> compute_any(reaction on_overflow, const A& a, const B& b,
                                                     const More&... more) noexcept {
  constexpr rounding_mode mode = mode_of<T, Rounding, A, B, More...>;
  if constexpr (sizeof...(More) == 0) {
    return compute<T, Result, Rounding>(a, b, on_overflow);
  } else if constexpr (Last == '*') {
    return react(fit_result<Result>(exact_product_of(a, b, more...), mode), on_overflow);
  } else {
    if constexpr (integer<Result> && word_integer<A> && word_integer<B> &&
                  (word_integer<More> && ...)) {
      const exact<2> x = to_exact(a) * to_exact(b);
      const exact<1> by = to_exact(more...);
      if (x.magnitude[1] < by.magnitude[0]) [[likely]] {
        return react(word_quotient<Result>(x, by, mode), on_overflow);
      }
    }
    return react(general_quotient<Result>(a, b, more..., mode), on_overflow);
  }
}

template <char Last, class Result, class A, class B, class... More>
[[noreturn]] TRUEMUL_COLD void raise_product_of(error_kind error, A a, B b, More... more) {
  raise_error(
      failure_about({show(a), " * ", show(b), join({Last == '/' ? " / " : " * ", show(more)})...},
                    error, data_type_of<Result>));
}

template <char Last, class T, class... Operands>
consteval refusal refusal_of() noexcept {
  constexpr promotion answer = promotion_of<T, Operands...>;
  if (Last == '/' && (data_type_of<Operands>.is_floating() || ...))
    return refusal::inexact_division;
  if (sizeof...(Operands) > 2 && answer.refused == refusal::none &&
      (is_split_interval(answer.type) || answer.type.id == type_id::dynamic_decimal)) {
    return refusal::wrong_result_type;
  }
  return answer.refused;
}

/// A throwing call.
template <char Last, class Choices, class... Operands>
TRUEMUL_INLINE constexpr auto evaluate(const Operands&... operands) {
  using T = typename Choices::type;
  if constexpr (constexpr refusal reason = refusal_of<Last, T, Operands...>();
                reason != refusal::none) {
    return refuse<reason>();
  } else {
    using product_type = product_t<T, Operands...>;
    constexpr reaction on_overflow = reaction_for<typename Choices::on_overflow, product_type>;
    using returned =
        optional_if<product_type, (may_be_null<Operands> || ...) || on_overflow == reaction::null>;
    if constexpr (one_of<std::nullopt_t, Operands...>) {
      return returned{};
    } else {
      if ((is_null(operands) || ...)) return returned{};
      const outcome<product_type> answer =
          compute_any<Last, T, product_type, typename Choices::round_by>(on_overflow,
                                                                         present(operands)...);
      if (on_overflow == reaction::null && answer.error == error_kind::overflow) return returned{};
      if (answer.error != error_kind::none) [[unlikely]] {
        if constexpr (sizeof...(Operands) == 2) {
          raise_product<product_type>(pinned_copy(present(operands))..., answer.error);
        } else {
          raise_product_of<Last, product_type>(answer.error, present(operands)...);
        }
      }
      return returned{answer.value};
    }
  }
}

/// A `try_` call.
template <char Last, class Choices, class... Operands>
TRUEMUL_INLINE constexpr auto attempt(const Operands&... operands) noexcept {
  using T = typename Choices::type;
  if constexpr (constexpr refusal reason = refusal_of<Last, T, Operands...>();
                reason != refusal::none) {
    return refuse<reason>();
  } else {
    using product_type = product_t<T, Operands...>;
    using held = optional_if<product_type, (may_be_null<Operands> || ...)>;
    if constexpr (one_of<std::nullopt_t, Operands...>) {
      return result<held>{held{}};
    } else {
      if ((is_null(operands) || ...)) return result<held>{held{}};
      const outcome<product_type> answer =
          compute_any<Last, T, product_type, typename Choices::round_by>(reaction::raise,
                                                                         present(operands)...);
      return result<held>{answer.value, answer.error};
    }
  }
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
