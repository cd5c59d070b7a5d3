// Conversions between decimal and binary floating point. .NET 10's are defined by steps in double
// arithmetic; each step here is done in integers, so that it is constexpr and the same everywhere.
#pragma once

#include <truemul/detail/types/decimal/fit.hpp>
#include <truemul/detail/types/floating/arithmetic.hpp>
#include <truemul/detail/types/floating/fit.hpp>

namespace TRUEMUL_DETAIL {

inline constexpr rounding_mode as_doubles_do = rounding_mode::tie_to_even;

template <std::size_t N>
constexpr double nearest_double(const wide<N>& x) noexcept {
  return round_to_float<double>(x, 0, no_sticky, sign::plus, as_doubles_do).value;
}

TRUEMUL_ON_DEMAND
constexpr double double_quotient(double a, double b) noexcept {
  return software_quotient<double>(to_binary(a), to_binary(b));
}

TRUEMUL_ON_DEMAND
constexpr double times_power_of_ten(double x, int exponent) noexcept {
  const double power = nearest_double(power_of_ten<2>(larger(exponent, -exponent)));
  return exponent < 0 ? double_quotient(x, power) : software_product(x, power, as_doubles_do).value;
}

/// .NET 10's cast: 15 digits of a double, or 7 of a float.
template <floating F>
constexpr flagged_decimal decimal_from_float(F value) noexcept {
  constexpr int places = std::same_as<F, float> ? 6 : 14;
  const binary x = to_binary(value);
  if (x.kind != binary_kind::finite) return {decimal_bits{}, error_kind::not_finite};
  const int exponent = x.exponent + bit_length(x.significand);
  if (x.significand == 0 || exponent < -94) return decimal_bits{};
  if (exponent > decimal_coefficient_bits) return decimal_overflow(x.negative);

  const auto is_below = [](double positive, int power) {
    return bits_of(positive) < bits_of(nearest_double(power_of_ten<1>(power)));
  };
  double scaled = round_to_float<double>(wide<1>{x.significand}, x.exponent, no_sticky, sign::plus,
                                         as_doubles_do)
                      .value;
  int scale = smaller(places - (exponent * 19728 >> 16), max_decimal_scale);
  if (scale == -1 && is_below(scaled, places + 1)) scale = 0;
  scaled = times_power_of_ten(scaled, scale);
  if (is_below(scaled, places) && scale < max_decimal_scale) {
    scaled = times_power_of_ten(scaled, 1);
    ++scale;
  }

  // Here 2^-2 <= scaled < 2^52, so the shift splits the significand in two.
  const binary whole = to_binary(scaled);
  const wide<2> split = wide<2>{0, whole.significand} >> -whole.exponent;
  wide<2> digits =
      round_cut(wide<2>{split[1]}, {split[0], word{1} << 63}, sign::plus, as_doubles_do).magnitude;
  if (is_zero(digits)) return decimal_bits{};
  append_zeros(digits, -scale);
  if (digits[1] > low_half_mask) return decimal_overflow(x.negative);
  return without_zeros(pack_decimal({digits, larger(scale, 0), x.negative}),
                       larger(scale - places, 0));
}

/// .NET 10's cast: (low 64 bits + high 32 bits * 2^64) / 10^scale, every step rounded to double.
template <floating F>
constexpr F float_from_decimal(decimal_bits value) noexcept {
  const exact<2> x = unpack_decimal(value);
  const binary low = to_binary(nearest_double(wide<1>{value.low}));
  const wide<2> rounded_low =
      low.exponent > 0 ? wide<2>{low.significand} << low.exponent : wide<2>{value.low};
  const double magnitude = double_quotient(nearest_double(rounded_low + wide<2>{0, x.magnitude[1]}),
                                           nearest_double(power_of_ten<2>(x.scale)));
  return convert_to_float<F>(float_from<double>(bits_of(magnitude), x.negative), as_doubles_do)
      .value;
}

/// At the value's own scale, where a binary place counts as a decimal one, or at the largest that
/// fits. A quotient that is not exact there goes on to the largest, and loses its trailing zeros.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr flagged_decimal fit_decimal(const real& x, rounding_mode mode) noexcept {
  if (!x.is_finite()) return {decimal_bits{}, error_kind::not_finite};
  constexpr int finest = max_decimal_scale + 1;
  bool sticky = false;
  int scale = smaller(larger(x.scale + larger(-x.exponent, 0), 0), finest);
  wide<5> digits = abridge<5>(x.truncated(scale, 0, sticky));
  const bool goes_on = sticky && !x.is_product();
  if (goes_on) digits = abridge<5>(x.truncated(scale = finest, 0, sticky = false));
  if (!fits_words<4>(digits)) return decimal_overflow(x.negative);
  const flagged_decimal fitted =
      fit_decimal(exact<4>{resize<4>(digits), scale, x.negative}, sticky, mode);
  return {goes_on ? without_zeros(fitted.value(), 0) : fitted.value(), fitted.error()};
}

/// .NET 11's cast: the exact binary value, rounded once.
TRUEMUL_ON_DEMAND
constexpr flagged_decimal decimal_nearest(const factor& x) noexcept {
  const flagged_decimal fitted = fit_decimal(real(x), rounding_mode::tie_to_even);
  if (fitted.bits.low != 0 || high_of(fitted.bits) != 0) return fitted;
  return {decimal_bits{}, fitted.error()};
}

}  // namespace TRUEMUL_DETAIL
