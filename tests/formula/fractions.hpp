// The oracle of the formulas' tests: GMP's rationals, operands to try, and what a result should be.
#pragma once

#include <array>
#include <cmath>

#include <truemul/power.hpp>

#include "support/catch.hpp"
#include "support/floats.hpp"
#include "support/generate.hpp"

namespace fractions {

using namespace truemul;
using oracle::mode;
using oracle::value_of;
using std::int16_t, std::int32_t, std::int64_t, std::uint64_t;

/// A rational, or nothing after a division by zero.
struct fraction {
  mpq_class value;
  bool is_valid = true;
};

inline fraction operator+(const fraction& a, const fraction& b) {
  return {a.value + b.value, a.is_valid && b.is_valid};
}
inline fraction operator-(const fraction& a) { return {-a.value, a.is_valid}; }
inline fraction operator-(const fraction& a, const fraction& b) { return a + -b; }
inline fraction operator*(const fraction& a, const fraction& b) {
  return {a.value * b.value, a.is_valid && b.is_valid};
}
inline fraction operator/(const fraction& a, const fraction& b) {
  return b.value == 0 ? fraction{0, false} : fraction{a.value / b.value, a.is_valid && b.is_valid};
}
inline fraction abs(const fraction& a) { return a.value < 0 ? -a : a; }

/// Half are short, so that a formula ties, cancels, and stays in one word or only just leaves it.
template <class T>
T draw(generator& random) {
  if constexpr (std::same_as<T, dynamic_decimal>) {
    const dynamic_decimal digits(draw<sql_decimal<76, 0>>(random));
    const int scale = random.one_in(2) ? random.between(0, 3) : random.between(0, 76);
    return parse<T>(to_string(digits) + "e-" + std::to_string(scale));
  } else {
    for (;;) {
      const int most = std::array{2, 4, 16, 22, 32}[random.next() % 5];
      const auto digits = static_cast<int64_t>(random.bits(most)) * (random.one_in(3) ? -1 : 1);
      const decimal small =
          decimal(digits) * std::array{1_m, 0.5_m, 0.01_m, 0.125_m}[random.next() % 4];
      const result<T> x = random.one_in(2) ? random.any<T>() : try_number_cast<T>(small);
      if constexpr (std::is_floating_point_v<T>) {
        if (!std::isfinite(*x)) continue;
      }
      if (x) return *x;
    }
  }
}

template <class T>
bool agrees(const result<T>& actual, const fraction& x, mode how) {
  if (!x.is_valid) return actual.error() == error_kind::division_by_zero;
  if constexpr (std::is_floating_point_v<T>) {
    if (x.value == 0) return actual == 0;
    const std::optional<T> wanted = oracle::as_float<T>(x.value, how);
    return wanted ? actual && same_float(*actual, *wanted) : actual.error() == error_kind::inexact;
  } else if constexpr (std::is_integral_v<T>) {
    const mpq_class whole(oracle::round(x.value, how));
    if (whole < value_of(std::numeric_limits<T>::min()) ||
        whole > value_of(std::numeric_limits<T>::max())) {
      return actual.error() == error_kind::overflow;
    }
    if (how == mode::exact && whole != x.value) return actual.error() == error_kind::inexact;
    return actual && value_of(*actual) == whole;
  } else if constexpr (std::same_as<T, decimal>) {
    return meets(actual, oracle::fit_decimal(x.value, 28, how));
  } else {
    return meets(actual,
                 oracle::fit_fixed(x.value, T::scale, oracle::ten_to(T::precision) - 1, how));
  }
}

inline mode any_mode(generator& random) { return static_cast<mode>(random.between(1, 11)); }

inline fraction raised(const mpq_class& x, int n) {
  mpq_class power;
  const auto count = static_cast<unsigned long>(std::abs(n));
  mpz_pow_ui(power.get_num_mpz_t(), x.get_num_mpz_t(), count);
  mpz_pow_ui(power.get_den_mpz_t(), x.get_den_mpz_t(), count);
  return n < 0 ? fraction{1} / fraction{power} : fraction{power};
}

}  // namespace fractions
