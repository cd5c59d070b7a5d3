// Where floats and decimals meet: a fraction with both a decimal scale and a binary exponent. It
// holds a formula of any numbers exactly, at some cost in speed, while its digits have room.
#pragma once

#include <truemul/detail/base/natural.hpp>
#include <truemul/detail/core/binary.hpp>

namespace TRUEMUL_DETAIL {

/// Any operand: digits * 2^exponent. A float's digits are odd or zero; a NaN's are its payload.
struct factor {
  exact<4> digits;
  int exponent = 0;
  binary_kind kind = binary_kind::finite;
};

template <exact_number T>
TRUEMUL_INLINE constexpr factor to_factor(const T& value) noexcept {
  return {resize<4>(to_exact(value))};
}

template <floating F>
TRUEMUL_INLINE constexpr factor to_factor(F value) noexcept {
  const binary x = to_binary(value);
  if (x.kind != binary_kind::finite || x.significand == 0) {
    return {{{x.significand}, 0, x.negative}, 0, x.kind};
  }
  const int zeros = trailing_zeros(x.significand);
  return {{{x.significand >> zeros}, 0, x.negative}, x.exponent + zeros};
}

constexpr bool has_binary_form(const factor& x) noexcept {
  return x.digits.scale == 0 && fits_words<1>(x.digits.magnitude);
}

constexpr binary to_binary(const factor& x) noexcept {
  return {x.digits.magnitude[0], x.exponent, x.digits.negative, x.kind};
}

/// The number +-magnitude * 2^exponent / (10^scale * divisor), or NaN or an infinity, which combine
/// as in IEEE 754.
struct real {
  natural magnitude;
  natural divisor{wide<1>{1}};
  int scale = 0;
  int exponent = 0;
  bool negative = false;
  binary unusual{1, 0, false};     // its kind is this value's, and a NaN keeps its sign and payload
  bool absorbed_infinity = false;  // it is finite, but an infinity went into it, as into 1 / inf
  bool divided_by_zero = false;

  template <std::size_t N>
  constexpr explicit real(const exact<N>& x) noexcept
      : magnitude(x.magnitude), scale(x.scale), negative(x.negative) {}

  template <class = void>
  constexpr explicit real(const factor& x) noexcept : real(x.digits) {
    exponent = x.exponent;
    if (x.kind != binary_kind::finite) unusual = to_binary(x);
  }

  [[nodiscard]] constexpr bool is(binary_kind kind) const noexcept { return unusual.kind == kind; }
  /// Whether it was made of finite values only.
  [[nodiscard]] constexpr bool is_finite() const noexcept {
    return is(binary_kind::finite) && !absorbed_infinity;
  }
  [[nodiscard]] constexpr bool is_zero() const noexcept {
    return is(binary_kind::finite) && magnitude.size == 0;
  }
  [[nodiscard]] constexpr bool is_product() const noexcept {
    return divisor.size == 1 && divisor.words[0] == 1;
  }

  template <class = void>
  TRUEMUL_NOINLINE constexpr void multiply(const real& y) noexcept {
    negative = negative != y.negative;
    scale += y.scale;
    exponent += y.exponent;
    if (takes_unusual(y, is_zero() || y.is_zero())) return;
    multiply_by(magnitude, y.magnitude);
    if (!y.is_product()) multiply_by(divisor, y.divisor);
  }

  /// A whole float's twos join the divisor, so that 1000 / 8.0 has no binary places.
  template <class = void>
  TRUEMUL_NOINLINE constexpr void divide(const real& y) noexcept {
    negative = negative != y.negative;
    scale -= y.scale;
    exponent -= smaller(y.exponent, 0);
    divided_by_zero |= y.is_zero();
    if (is(binary_kind::finite) && y.is(binary_kind::infinite)) {
      divided_by_zero |= y.divided_by_zero;
      absorbed_infinity = true;
      magnitude.size = 0;
    } else if (!takes_unusual(y, y.is(binary_kind::infinite)) && !y.is_zero()) {
      multiply_by(magnitude, y.divisor);
      multiply_by(divisor, y.magnitude);
      scale_up(divisor, 0, y.exponent);
    }
  }

  /// Adds `y` with the given sign. Opposite values cancel to a zero of the sign `cancelled`.
  template <class = void>
  TRUEMUL_NOINLINE constexpr void add(const real& y, bool y_negative, bool cancelled) noexcept {
    const bool opposed = negative != y_negative;
    const int tens = y.scale - scale;
    const int twos = exponent - y.exponent;
    scale = larger(scale, y.scale);
    exponent = smaller(exponent, y.exponent);
    if (is(binary_kind::finite) && y.is(binary_kind::infinite)) negative = y_negative;
    if (takes_unusual(y, opposed && unusual.kind == y.unusual.kind)) return;
    natural addend = y.magnitude;
    multiply_by(addend, divisor);
    multiply_by(magnitude, y.divisor);
    multiply_by(divisor, y.divisor);
    scale_up(addend, -tens, -twos);
    scale_up(magnitude, tens, twos);
    add_signed(magnitude, negative, addend, y_negative);
    if (opposed && magnitude.size == 0) negative = cancelled;
  }

  /// The whole part of |x| * 10^tens * 2^twos. Sets `sticky` if there is a fraction.
  template <class = void>
  TRUEMUL_NOINLINE constexpr natural truncated(int tens, int twos, bool& sticky) const noexcept {
    natural x = magnitude;
    scale_up(x, tens - scale, twos + exponent);
    sticky |= scale_down(x, scale - tens, -twos - exponent);
    if (!is_product()) sticky |= take_remainder(x, divisor).size != 0;
    return x;
  }

 private:
  /// Unless both are finite, becomes the first NaN, or a new one if `is_invalid`, or an infinity.
  constexpr bool takes_unusual(const real& y, bool is_invalid) noexcept {
    absorbed_infinity |= y.absorbed_infinity;
    divided_by_zero |= y.divided_by_zero;
    if (is(binary_kind::finite) && y.is(binary_kind::finite)) return false;
    // An operand's NaN has a payload, and goes ahead of one that was made here.
    if (is(binary_kind::nan) && (unusual.significand != 0 || !y.is(binary_kind::nan))) return true;
    unusual = y.is(binary_kind::nan)
                  ? y.unusual
                  : binary{0, 0, false, is_invalid ? binary_kind::nan : binary_kind::infinite};
    return true;
  }
};

/// Rounds a count of halves to whole units. One of over five words keeps only the low five, and a
/// mark.
TRUEMUL_ON_DEMAND
constexpr rounded<6> round_halves(natural& halves, bool sticky, bool negative,
                                  rounding_mode mode) noexcept {
  const cut lost{halves[0] % 2 * 2 + word{sticky}, 2};
  scale_down(halves, 0, 1);
  return round_cut(abridge<6>(halves), lost, negative, mode);
}

/// A finite value, rounded to units of 10^-scale. A count too large for any type is cut by
/// `abridge`.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr rounded<6> round_at(const real& x, int scale,
                                               rounding_mode mode) noexcept {
  if (x.scale == scale && x.exponent == 0 && x.is_product())
    return {abridge<6>(x.magnitude), false};
  bool sticky = false;
  natural halves = x.truncated(scale, 1, sticky);
  return round_halves(halves, sticky, x.negative, mode);
}

/// A finite value's top 64 bits, the lowest of them set if any below is: it rounds to a float as
/// the value does.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr binary to_sticky_binary(const real& x, bool sticky) noexcept {
  // This many more bits leave over 64 after the divisions.
  const int twos = bits_of_power_of_ten(larger(x.scale, 0)) + 65 + bit_length(x.divisor) -
                   bit_length(x.magnitude) - x.exponent;
  natural top = x.truncated(0, larger(twos, -x.exponent), sticky);
  const int excess = larger(bit_length(top) - 64, 0);
  sticky |= scale_down(top, 0, excess);
  return {top[0] | word{sticky}, excess - larger(twos, -x.exponent), x.negative};
}

}  // namespace TRUEMUL_DETAIL
