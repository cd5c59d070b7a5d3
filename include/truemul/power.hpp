// Whole powers, exact and then rounded once.
//
//   power(3, 19)
//   power<std::int64_t>(3, 39)
//   power(1.005_m, 360)
//   power<double>(1.05_m, -10)
#pragma once

// First, so that few "included from" lines stand above a refusal's message.
#include <truemul/detail/formula/powers.hpp>
// The rest.
#include <truemul/multiply.hpp>

namespace truemul::detail {

/// For a message.
template <class Base, class Exponent>
struct power_call {
  Base base;
  Exponent exponent;
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

template <class Base, class Exponent>
struct message_form<power_call<Base, Exponent>> {
  static void write(const message_sink& out, const power_call<Base, Exponent>& call) {
    out.write({"power(", shown(call.base), ", ", shown(call.exponent), ")"});
  }
};

template <class Result, class Base, integer Exponent>
TRUEMUL_INLINE constexpr outcome<Result> fit_power(const Base& base, Exponent exponent,
                                                   rounding_mode mode) noexcept {
  const exact<2> n = resize<2>(to_exact(exponent));
  if constexpr (integer<Result> && integer<Base>) {
    if (!n.negative) return whole_power<Result>(to_exact(base), n.magnitude);
  }
  return real_power<Result>(real_form<Base>::of(base), n.magnitude, n.negative, mode);
}

template <class Choices, class Base, class Exponent>
TRUEMUL_INLINE constexpr auto evaluate_power(const Base& base, Exponent exponent) {
  using T = typename Choices::type;
  constexpr promotion answer = promotion_of<T, Base, Base>;
  if constexpr (rule_set<T> && sql_number<Base>) {
    static_assert(never<T>,
                  "truemul: name the power's type, as in power<sql_decimal<18, 6>>(x, n)");
    return refused_product{};
  } else if constexpr (answer.refused != refusal::none) {
    return refuse<answer.refused>();
  } else {
    using Result = product_t<T, Base, Base>;
    constexpr bool has_low_bits =
        integer<Base> || !integer<Result> || Choices::on_overflow::for_integers != reaction::wrap;
    static_assert(has_low_bits,
                  "truemul: only a power of an integer wraps: use overflow::saturate");
    return conclude<Choices>(
        fit_power<Result>(base, exponent, resolve_for(answer, Choices::round_by::mode)),
        power_call<Base, Exponent>{base, exponent});
  }
}

}  // namespace TRUEMUL_DETAIL

namespace TRUEMUL_PUBLIC {

/// The exact power, rounded once, with the template parameters and the errors of `multiply`. By
/// default it has the type of `x * x`; a SQL decimal needs a `T`. Any number to the power 0 is 1,
/// and zero to a negative power throws `division_by_zero`. Time grows with the exponent's length.
template <detail::first_choice T = promoted, detail::any_policy OverflowPolicy = overflow::error,
          detail::any_policy RoundingPolicy = rounding::native, detail::value_number Base,
          detail::integer Exponent>
[[nodiscard]] constexpr auto power(Base x, Exponent n) {
  return detail::evaluate_power<detail::choices<T, OverflowPolicy, RoundingPolicy>>(
      detail::present(x), n);
}

/// A `result` that holds what `power` would return, or the kind of its error.
template <detail::first_try_choice T = promoted, rounding_policy RoundingPolicy = rounding::native,
          detail::value_number Base, detail::integer Exponent>
[[nodiscard]] constexpr auto try_power(Base x, Exponent n) noexcept {
  return detail::evaluate_power<detail::try_choices<T, RoundingPolicy>>(detail::present(x), n);
}

/// `power(x, n)`, under the name that generic code calls.
[[nodiscard]] constexpr decimal pow(std::same_as<decimal> auto x, detail::integer auto n) {
  return power(x, n);
}

}  // namespace TRUEMUL_PUBLIC
