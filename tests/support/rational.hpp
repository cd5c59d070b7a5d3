// The contract, restated on GMP's rationals: slow, plain, and sharing no arithmetic with truemul.
#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <optional>
#include <string>

#include <truemul/multiply.hpp>

namespace oracle {

using mode = truemul::rounding_mode;

inline mpz_class ten_to(int exponent) {
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, static_cast<unsigned long>(exponent));
  return power;
}

/// The value of text such as -12.50.
inline mpq_class value_of_text(std::string text) {
  const std::size_t point = text.find('.');
  const int places = point == std::string::npos ? 0 : static_cast<int>(text.size() - point - 1);
  if (point != std::string::npos) text.erase(point, 1);
  return mpq_class(mpz_class(text, 10)) / ten_to(places);
}

template <class T>
mpq_class value_of(const T& x) {
  if constexpr (std::is_integral_v<T>) {
    return value_of_text(std::to_string(+x));
  } else if constexpr (std::is_floating_point_v<T>) {
    return {static_cast<double>(x)};
  } else if constexpr (std::same_as<T, truemul::decimal>) {
    const auto bits = x.to_bits();
    const mpz_class size = (mpz_class(bits[2]) << 64) + (mpz_class(bits[1]) << 32) + bits[0];
    return mpq_class(bits[3] >> 31 != 0 ? mpz_class(-size) : size) /
           ten_to(static_cast<int>(bits[3] >> 16 & 0xFF));
  } else {
    return value_of_text(truemul::to_string(x));
  }
}

/// The integer that a mode picks. `exact` truncates, and the caller compares.
inline mpz_class round(const mpq_class& x, mode how) {
  mpz_class below;
  mpz_fdiv_q(below.get_mpz_t(), x.get_num_mpz_t(), x.get_den_mpz_t());
  const mpq_class rest = x - below;
  if (rest == 0 || how == mode::floor) return below;
  if (how == mode::ceiling) return below + 1;
  if (how == mode::away_from_zero) return x > 0 ? mpz_class(below + 1) : below;
  bool up = x < 0;
  if (how != mode::truncate && how != mode::exact) {
    if (how == mode::tie_away_from_zero) up = x > 0;
    if (how == mode::tie_to_even) up = below % 2 != 0;
    if (how == mode::tie_to_odd) up = below % 2 == 0;
    if (how == mode::tie_toward_positive) up = true;
    if (how == mode::tie_toward_negative) up = false;
    if (rest * 2 != 1) up = rest * 2 > 1;
  }
  return up ? mpz_class(below + 1) : below;
}

/// What a call should give: an error, or a value. After an overflow, the value is the limit.
struct expectation {
  truemul::error_kind error = truemul::error_kind::none;
  mpq_class value;
  int scale = 0;
};

/// Rounds to a scale, and then checks the magnitude in units of that scale.
inline expectation fit_fixed(const mpq_class& x, int scale, const mpz_class& highest, mode how) {
  const mpz_class units = round(x * ten_to(scale), how);
  if (abs(units) > highest) {
    return {truemul::error_kind::overflow, mpq_class(highest * sgn(x)) / ten_to(scale), scale};
  }
  const mpq_class value = mpq_class(units) / ten_to(scale);
  const bool refused = how == mode::exact && value != x;
  return {refused ? truemul::error_kind::inexact : truemul::error_kind::none, value, scale};
}

/// The largest scale, up to `scale` and 28, at which the rounded coefficient fits 96 bits.
inline expectation fit_decimal(const mpq_class& x, int scale, mode how) {
  for (scale = std::min(scale, 28);; --scale) {
    expectation fitted = fit_fixed(x, scale, (mpz_class(1) << 96) - 1, how);
    if (fitted.error != truemul::error_kind::overflow || scale == 0) return fitted;
  }
}

/// Whether a `result` is as expected.
template <class Result>
bool meets(const Result& actual, const expectation& expected) {
  return actual.error() == expected.error && (!actual || value_of(*actual) == expected.value);
}

}  // namespace oracle
