// A call of `power`: its type, its refusals and its message.
#pragma once

#include <truemul/detail/formula/powers.hpp>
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
