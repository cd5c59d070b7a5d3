// An exact value, rounded once to a float.
#pragma once

#include <truemul/detail/core/real.hpp>
#include <truemul/detail/types/floating/product.hpp>

namespace TRUEMUL_DETAIL {

template <floating F>
TRUEMUL_NOINLINE constexpr outcome<F> fit_result(const real& x, rounding_mode mode) noexcept {
  if (x.is(binary_kind::finite)) return round_to_float<F>(to_sticky_binary(x, no_sticky), mode);
  return {special_product<F>(x.unusual, {1, 0, x.negative != x.unusual.negative})};
}

template <floating F, std::size_t N>
TRUEMUL_INLINE constexpr outcome<F> fit_result(const exact<N>& x, rounding_mode mode) noexcept {
  // Where the digits and the power of ten are both exact in F, one division rounds correctly.
  constexpr int most_places = sizeof(F) == 4 ? 10 : 18;
  if (suits_hardware(mode) && fits_words<1>(x.magnitude) && casts_exactly<F>(x.magnitude[0]) &&
      x.scale >= 0 && x.scale <= most_places && rounds_to_nearest()) {
    const auto to_float = [](word whole) {
      return anchored(static_cast<F>(static_cast<std::int64_t>(whole)));
    };
    const F quotient = anchored(to_float(x.magnitude[0]) / to_float(power_of_ten<1>(x.scale)[0]));
    return {float_from<F>(bits_of(quotient), x.negative)};
  }
  return fit_result<F>(real(x), mode);
}

}  // namespace TRUEMUL_DETAIL
