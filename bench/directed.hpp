// Directed rounding of doubles, and the usual ways to get it. Files with different flags include
// this, so everything in it is local to each.
#pragma once

#include <cfenv>

#include <truemul/multiply.hpp>

#include "harness.hpp"

namespace bench {

static inline double any_double() {
  return std::uniform_real_distribution<double>(-1e6, 1e6)(random_bits());
}

/// Keeps a value's computation on its side of a call, in a register.
static inline void pin(double& value) {
#if defined(__x86_64__)
  __asm__ volatile("" : "+x"(value));
#else
  __asm__ volatile("" : "+g"(value));
#endif
}

static inline std::string measure_fesetround(const std::string& work, std::span<double> a,
                                             std::span<double> b, std::span<double> out,
                                             int direction) {
  return measure_loop(work + "/fesetround each", a, b, out, [direction](double x, double y) {
    std::fesetround(direction);
    pin(x);
    double product = x * y;
    pin(product);
    std::fesetround(FE_TONEAREST);
    return product;
  });
}

template <class Rounding>
static std::string add_directed(const std::string& work, int direction, double target) {
  const auto a = column_of(any_double);
  const auto b = column_of(any_double);
  const auto out = column<double>();
  std::string ours = measure_loop(work + "/truemul", a, b, out, [](double x, double y) {
    return truemul::multiply<double, truemul::overflow::error, Rounding>(x, y);
  });
  compare(work, ours, {measure_fesetround(work, a, b, out, direction)}, target);
  return ours;
}

}  // namespace bench
