// Numbers in the hardware's doubles, each with a bound on its error.
//
// They count on no step overflowing, underflowing or meeting a NaN. Every step is pinned, so that
// the optimiser can neither fuse nor reorder it. Below, u is 2^-53, the most that rounding to
// nearest loses of a result.
#pragma once

#include <truemul/detail/base/float_unit.hpp>
#include <truemul/detail/base/word.hpp>

namespace TRUEMUL_DETAIL {

TRUEMUL_INLINE double size_of(double x) noexcept {
#if TRUEMUL_GNU
  return __builtin_fabs(x);
#else
  return x < 0 ? -x : x;
#endif
}

/// One double, in any rounding mode, so that each step is off by a factor within 1 +- 2u. After k
/// such factors on each product of operands, the error is within about 2u k times `size`, which is
/// the same formula with every product made positive. Inlining folds all but the two doubles.
struct rough_double {
  double value;
  double size = size_of(value);
  int roundings = 0;
  bool is_one_product = true;  // so that `size` is the magnitude of `value`

  /// The extra 1/16 covers the higher orders, and the roundings in `size` and here.
  [[nodiscard]] TRUEMUL_INLINE double error() const noexcept {
    return pinned(size * (roundings * 0x1.1p-52));
  }
  [[nodiscard]] TRUEMUL_INLINE bool is_surely_not_zero() const noexcept {
    return size_of(value) > (is_one_product ? 0 : error());
  }
  TRUEMUL_INLINE void negate() noexcept { value = -value; }

  TRUEMUL_INLINE void add(const rough_double& y) noexcept {
    value = pinned(value + y.value);
    // The sum of two exact values can be taken for an operand that has been rounded once.
    is_one_product = roundings == 0 && y.roundings == 0;
    size = is_one_product ? size_of(value) : pinned(size + y.size);
    roundings = larger(roundings, y.roundings) + 1;
  }
  TRUEMUL_INLINE void multiply(const rough_double& y) noexcept {
    value = pinned(value * y.value);
    is_one_product &= y.is_one_product;
    size = is_one_product ? size_of(value) : pinned(size * y.size);
    roundings += y.roundings + 1;
  }
};

/// A result rounded to nearest, and exactly what that lost.
struct split_double {
  double rounded;
  double lost;
};

/// Knuth's two-sum.
TRUEMUL_INLINE split_double split_sum(double a, double b) noexcept {
  const double sum = pinned(a + b);
  const double b_part = pinned(sum - a);
  return {sum, pinned(pinned(a - pinned(sum - b_part)) + pinned(b - b_part))};
}

/// One fused step, or Dekker's product of halves.
TRUEMUL_INLINE split_double split_product(double a, double b) noexcept {
  const double product = pinned(a * b);
  if constexpr (hardware_fma) {
    return {product, fused_residual(a, b, product)};
  } else {
    const auto halves = [](double x) TRUEMUL_INLINE_LAMBDA {
      // Rounding to 26 bits, in integers, leaves a rest that has no more.
      constexpr word half = word{1} << 26;
      const double high =
          pinned(same_bits_as<double>((same_bits_as<word>(x) + half) & (0 - 2 * half)));
      return split_double{high, pinned(x - high)};
    };
    const auto [a_high, a_low] = halves(a);
    const auto [b_high, b_low] = halves(b);
    double lost = pinned(pinned(a_high * b_high) - product);
    lost = pinned(lost + pinned(a_high * b_low));
    lost = pinned(lost + pinned(a_low * b_high));
    return {product, pinned(lost + pinned(a_low * b_low))};
  }
}

/// The sum of two doubles, in an environment that rounds to nearest. The high parts are added and
/// multiplied exactly. Each step on the low parts loses at most u of its own result, so `slack`
/// adds up those results: the error is within u times `slack`, and is none where that is zero.
struct double_double {
  double value;
  double low = 0;
  double slack = 0;
  // Inlining folds these, and with them the steps on parts that are known to be zero.
  bool has_low = false;
  bool has_slack = false;
  bool is_sound = true;

  /// Four times the bound, which covers the roundings in `slack` and in the tests that use this.
  [[nodiscard]] TRUEMUL_INLINE double error() const noexcept { return pinned(slack * 0x1p-51); }
  /// The same value, with no more in the low part than the high part cannot hold.
  [[nodiscard]] TRUEMUL_INLINE split_double nearest() const noexcept {
    return has_slack ? split_sum(value, low) : split_double{value, low};
  }
  [[nodiscard]] TRUEMUL_INLINE bool is_surely_zero() const noexcept {
    return is_sound && slack == 0 && value == -low;
  }
  [[nodiscard]] TRUEMUL_INLINE bool is_surely_not_zero() const noexcept {
    return is_sound && size_of(pinned(value + low)) > error();
  }
  TRUEMUL_INLINE void negate() noexcept {
    value = -value;
    low = -low;
  }

  TRUEMUL_INLINE void add(const double_double& y) noexcept {
    const split_double sum = split_sum(value, y.value);
    if (y.has_slack) loosen(y.slack);
    if (y.has_low) add_to_low(y.low);
    add_to_low(sum.lost);
    value = sum.rounded;
    is_sound &= y.is_sound;
  }

  TRUEMUL_INLINE void multiply(const double_double& y) noexcept {
    const double_double x = *this;
    const split_double product = split_product(x.value, y.value);
    *this = {product.rounded, product.lost, 0, true, false, x.is_sound && y.is_sound};
    if (y.has_low) add_product(x.value, y.low);
    if (x.has_low) add_product(x.low, y.value);
    if (x.has_low && y.has_low) add_product(x.low, y.low);
    // Errors e in x and f in y make one of e (|y| + f) + f |x|. Where f is within |y|, that is
    // within 2 e |y| + f |x|.
    if (x.has_slack) loosen(pinned(x.slack * (2 * y.size())));
    if (y.has_slack) loosen(pinned(y.slack * x.size()));
    if (x.has_slack && y.has_slack) is_sound &= y.error() <= y.size();
  }

  /// For the last step of a formula. It is unsound unless both values are within 2^+-200, and known
  /// to 10 bits.
  TRUEMUL_INLINE void divide(double_double y) noexcept {
    is_sound = settle_for_division() && y.settle_for_division();
    if (!is_sound) return;
    const double quotient = pinned(anchored(value) / anchored(y.value));
    const split_double back = split_product(quotient, y.value);
    double rest = pinned(pinned(value - back.rounded) - back.lost);
    rest = pinned(pinned(rest + low) - pinned(quotient * y.low));
    // The relative errors add up. The least slack, 2^-47 of each value, covers the steps here: they
    // work on under 3u of the dividend, and leave out the divisor's low part, so lose under 20 u^2.
    slack =
        pinned(2 * size_of(quotient) * pinned(slack / size_of(value) + y.slack / size_of(y.value)));
    low = pinned(rest / y.value);
    value = quotient;
  }

 private:
  [[nodiscard]] TRUEMUL_INLINE double size() const noexcept {
    return has_low ? pinned(size_of(value) + size_of(low)) : size_of(value);
  }
  TRUEMUL_INLINE void loosen(double by) noexcept {
    slack = has_slack ? pinned(slack + by) : by;
    has_slack = true;
  }
  TRUEMUL_INLINE void add_to_low(double part) noexcept {
    low = has_low ? pinned(low + part) : part;
    if (has_low) loosen(size_of(low));
    has_low = true;
  }
  TRUEMUL_INLINE void add_product(double a, double b) noexcept {
    const double product = pinned(a * b);
    loosen(size_of(product));
    add_to_low(product);
  }
  /// Leaves a low part that is zero or no less than 2^-110 of the value, so that none underflows.
  TRUEMUL_INLINE bool settle_for_division() noexcept {
    const split_double parts = nearest();
    const double size = size_of(parts.rounded);
    if (!is_sound || size < 0x1p-200 || size > 0x1p200 || slack > size * 0x1p43) return false;
    *this = {parts.rounded, size_of(parts.lost) < size * 0x1p-110 ? 0 : parts.lost,
             pinned(slack + size * 0x1p-47), true, true};
    return true;
  }
};

}  // namespace TRUEMUL_DETAIL
