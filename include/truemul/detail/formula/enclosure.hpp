// An enclosure in N words: a value with a bound on its error. It holds what is too long to be
// exact, or is irrational. Below, B is its 64 N bits.
#pragma once

#include <truemul/detail/formula/ratio.hpp>

namespace TRUEMUL_DETAIL {

enum class enclosed : std::uint8_t {
  within,   // the value is within `error` of the digits
  tiny,     // the same, and it is not zero, but nearer to it than any exponent can say
  huge,     // only its sign is known, and that it is beyond every exponent
  unknown,  // nothing is known, as after a division by what might be zero
};

inline constexpr std::int64_t most_exponent = std::int64_t{1} << 54;

/// The number +-(digits +- error) * 2^exponent.
template <std::size_t N>
struct enclosure {
  static constexpr int bits = 64 * N;

  wide<N> digits{};
  word error = 0;  // below 2^33
  std::int64_t exponent = 0;
  bool negative = false;
  enclosed state = enclosed::within;

  static constexpr enclosure unknown() noexcept { return {{}, 0, 0, false, enclosed::unknown}; }

  /// From longer digits and error. Cutting them loses under one unit of each.
  template <std::size_t D, std::size_t E>
  TRUEMUL_INLINE static constexpr enclosure cut_from(const wide<D>& digits, const wide<E>& error,
                                                     std::int64_t exponent,
                                                     bool negative) noexcept {
    const int excess = larger(larger(bit_length(digits) - bits, bit_length(error) - 32), 0);
    bool lost_digits = false;
    bool lost_error = false;
    const wide<N> kept = resize<N>(shift_right(digits, excess, lost_digits));
    const word bound = shift_right(error, excess, lost_error)[0];
    exponent += excess;
    if (larger(exponent, -exponent) > most_exponent) return unknown();
    return {kept, bound + word{lost_digits} + word{lost_error}, exponent, negative};
  }

  [[nodiscard]] constexpr bool has_bounds() const noexcept { return state <= enclosed::tiny; }
  [[nodiscard]] constexpr bool is_zero() const noexcept {
    return has_bounds() && error == 0 && detail::is_zero(digits);
  }
  [[nodiscard]] constexpr bool has_sign() const noexcept {
    return state == enclosed::within ? wide<N>{error} < digits : state != enclosed::unknown;
  }
  /// Whether the error is within half of the value, and that is not zero.
  [[nodiscard]] constexpr bool is_narrow() const noexcept {
    return has_bounds() && wide<N>{2 * error} < digits;
  }
  /// A power of two that the magnitude is below.
  [[nodiscard]] constexpr std::int64_t top() const noexcept {
    return exponent + larger(bit_length(digits), bit_length(error)) + 1;
  }
};

/// (a +- e) (b +- f) is within a f + b e + e f of a b.
template <std::size_t N>
TRUEMUL_NOINLINE constexpr enclosure<N> operator*(const enclosure<N>& x,
                                                  const enclosure<N>& y) noexcept {
  if (!x.has_bounds() || !y.has_bounds()) return enclosure<N>::unknown();
  const wide<1> e{x.error};
  const wide<1> f{y.error};
  return enclosure<N>::cut_from(x.digits * y.digits,
                                x.digits * f + y.digits * e + resize<N + 1>(e * f),
                                x.exponent + y.exponent, x.negative != y.negative);
}

/// Both sides are brought to one exponent, in N + 1 words, and their errors add up.
template <std::size_t N>
TRUEMUL_NOINLINE constexpr enclosure<N> operator+(const enclosure<N>& x,
                                                  const enclosure<N>& y) noexcept {
  if (!x.has_bounds() || !y.has_bounds()) return enclosure<N>::unknown();
  if (x.is_zero() || y.is_zero()) return x.is_zero() ? y : x;
  const std::int64_t exponent =
      larger(smaller(x.exponent, y.exponent), larger(x.top(), y.top()) - (x.bits + 62));
  wide<N + 1> error{};
  const auto aligned = [&](const enclosure<N>& side) TRUEMUL_INLINE_LAMBDA {
    const int shift = static_cast<int>(larger<std::int64_t>(side.exponent - exponent, -x.bits));
    if (shift >= 0) {
      if (side.error != 0) error = error + (wide<N + 1>{side.error} << shift);
      return resize<N + 1>(side.digits) << shift;
    }
    // Cutting the digits and the error loses under one unit of each.
    error = error + wide<N + 1>{(side.error >> smaller(-shift, 63)) + 2};
    return resize<N + 1>(side.digits >> -shift);
  };
  const wide<N + 1> sum = aligned(x) + negate_if(aligned(y), x.negative != y.negative);
  return enclosure<N>::cut_from(negate_if(sum, top_bit(sum)), error, exponent,
                                x.negative != top_bit(sum));
}

template <std::size_t N>
constexpr enclosure<N> operator-(enclosure<N> x) noexcept {
  x.negative = !x.negative;
  return x;
}

/// With digits d from 2^(B-1) up and an error e within half of them, 2^(2B-1) / (d +- e) is within
/// 2^(2B-1) * 2e / d^2 of 2^(2B-1) / d, which is within 4e. The division here is short by under 2.
template <std::size_t N>
TRUEMUL_NOINLINE constexpr enclosure<N> inverse(const enclosure<N>& x) noexcept {
  if (!x.is_narrow()) return enclosure<N>::unknown();
  const int shift = x.bits - bit_length(x.digits);
  const wide<2 * N> dividend = resize<2 * N>(wide<1>{~word{0}}, ~word{0}) >> 1;
  wide<N> quotient{};
  if constexpr (N == 2) {
    quotient = divide<N>(dividend, x.digits << shift).quotient;
  } else {
    natural long_quotient(dividend);
    take_remainder(long_quotient, natural(x.digits << shift));
    quotient = resize<N>(abridge<N + 1>(long_quotient));
  }
  return enclosure<N>::cut_from(quotient, (wide<N + 1>{4 * x.error} << shift) + wide<N + 1>{2},
                                shift - x.exponent - (2 * x.bits - 1), x.negative);
}

/// x^n for an `n` that is not zero, from digits d that start at bit B - 1, with an error e.
///
/// Each product is cut to B bits, which loses under 2^(1-B) of it, and the cuts count fewer than n
/// times in the power: under 4n units of its last place. The error of the base is within
/// r = e 2^(1-B) of it. While n r is below 1/2, that makes under 2 n r of the power: 4 n e units.
template <std::size_t N>
TRUEMUL_NOINLINE constexpr enclosure<N> power_of(const enclosure<N>& x, const wide<2>& n) noexcept {
  constexpr int bits = 64 * N;
  if (!x.has_bounds()) return enclosure<N>::unknown();
  if (x.is_zero()) return x;
  const bool negative = x.negative && n[0] % 2 != 0;
  const int shift = bits - bit_length(x.digits);
  if (bit_length(n) + (x.error == 0 ? 0 : bit_length(x.error) + shift) + 4 > bits) {
    if (x.error == 0) return enclosure<N>::unknown();
    // The base is too wide for that. The power is still no further from zero than that of its end.
    const enclosure<N> end{(x.digits >> 1) + wide<N>{x.error / 2 + 1}, 0, x.exponent + 1};
    const enclosure<N> most = power_of(end, n);
    return most.has_bounds() ? enclosure<N>{{}, 1, most.top()} : enclosure<N>::unknown();
  }
  struct long_float {
    wide<N> digits;
    std::int64_t exponent;
  } power{x.digits << shift, x.exponent - shift};
  raise_to(power, n, [](long_float& a, const long_float& b) TRUEMUL_INLINE_LAMBDA {
    const wide<2 * N> product = a.digits * b.digits;
    const word is_short = ~product[2 * N - 1] >> 63;
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
      a.digits[i] = product[N + i] << is_short | (product[N + i - 1] >> 63 & is_short);
    }
    a.exponent += b.exponent + bits - static_cast<int>(is_short);
    return larger(a.exponent, -a.exponent) <= most_exponent;
  });
  if (power.exponent > most_exponent) return {{1}, 0, most_exponent, negative, enclosed::huge};
  if (power.exponent < -most_exponent)
    return {{1}, 1, 2 * bits - most_exponent, negative, enclosed::tiny};
  const wide<N> units = (wide<N>{x.error} << shift) + wide<N>{1};
  return enclosure<N>::cut_from(power.digits, multiply_low<N>(units, n) << 2, power.exponent,
                                negative);
}

/// The root of degree k of an `x` that is narrow. It has the sign of `x`.
///
/// Any guess g is checked: if x / g^k is 1 + r, with |r| below 1/2, then the root is g (1 +
/// r)^(1/k), which is within 2 g |r| / k of g. Bisection finds such a guess, and Newton's steps
/// improve it.
template <std::size_t N>
TRUEMUL_NOINLINE constexpr enclosure<N> root_of(enclosure<N> x, const wide<2>& k) noexcept {
  constexpr int bits = 64 * N;
  const int first_bits = bit_length(k) + 4;
  if (!x.is_narrow() || first_bits + 8 > bits) return enclosure<N>::unknown();
  const bool negative = x.negative;
  x.negative = false;

  // x is from 2^top up to twice that, so its root is from 2^floor(top / k) up to twice that.
  const std::int64_t top = x.exponent + bit_length(x.digits) - 1;
  const std::int64_t degree =
      k < wide<2>{2 * most_exponent} ? static_cast<std::int64_t>(k[0]) : 2 * most_exponent;
  enclosure<N> guess{wide<N>{1} << (bits - 1), 0,
                     top / degree - int{top % degree < 0} - (bits - 1)};
  for (int bit = bits - 2; bit >= bits - first_bits; --bit) {
    const enclosure<N> next{guess.digits + (wide<N>{1} << bit), 0, guess.exponent};
    const enclosure<N> below = x + -power_of(next, k);
    if (below.has_bounds() && !below.negative) guess = next;
  }

  const enclosure<N> share = inverse(enclosure<N>{resize<N>(k)});
  for (int steps = 0;; ++steps) {
    const enclosure<N> r = x * inverse(power_of(guess, k)) + enclosure<N>{{1}, 0, 0, sign::minus};
    if (!r.has_bounds() || (r.top() >= 0 && steps > 4)) return enclosure<N>::unknown();
    const enclosure<N> step = guess * r * share;
    if (!step.has_bounds()) return step;
    // A step that is lost in the errors is the last. Each before it doubles the right bits.
    if (r.top() < 0 && (bit_length(r.digits) <= bit_length(r.error) + 2 ||
                        step.top() < guess.exponent + 4 || steps > 20)) {
      guess = guess + enclosure<N>{{}, 1, step.top() + 1};
      guess.negative = negative;
      return guess;
    }
    guess = guess + enclosure<N>{step.digits, 0, step.exponent, step.negative};
    guess = {guess.digits << (bits - bit_length(guess.digits)), 0,
             guess.exponent - (bits - bit_length(guess.digits))};
  }
}

/// The arithmetic of enclosures. It knows nothing of NaN, infinities or the signs of zero.
template <std::size_t N>
struct in_enclosures {
  using value = enclosure<N>;

  template <class T>
  [[nodiscard]] static constexpr value read(const T& operand) noexcept {
    if constexpr (exact_number<T>) {
      const value quick = read_ratio(in_words<2>::read(operand));
      return is_lost(quick) ? read_real(real(to_exact(operand))) : quick;
    } else if constexpr (floating<T>) {
      const binary x = to_binary(operand);
      return x.kind == binary_kind::finite ? value{{x.significand}, 0, x.exponent, x.negative}
                                           : value::unknown();
    } else {
      return read_real(real_form<T>::of(operand, {}));
    }
  }

  /// A part that fits words is exact up to one last division.
  template <suits_words Term>
    requires(!with_powers<Term>)
  [[nodiscard]] TRUEMUL_INLINE static constexpr value read_whole(const Term& part) noexcept {
    return read_ratio(fold(in_words<2>{}, part));
  }

  TRUEMUL_NOINLINE static constexpr value read_real(const real& x) noexcept {
    if (!x.is_finite() || x.divided_by_zero) return value::unknown();
    const auto leading = [](natural whole) {
      const int excess = larger(bit_length(whole) - value::bits, 0);
      const bool is_cut = scale_down(whole, 0, excess);
      return value{resize<N>(abridge<N + 1>(whole)), word{is_cut}, excess};
    };
    value digits = leading(x.magnitude);
    digits.exponent += x.exponent;
    digits.negative = x.negative;
    return scaled(x.is_product() ? digits : digits * inverse(leading(x.divisor)), x.scale);
  }

  static constexpr bool is_lost(const value& x) noexcept { return x.state == enclosed::unknown; }

  TRUEMUL_INLINE static constexpr void apply(operation how, value& x, const value& y) noexcept {
    if (is_unary(how)) x.negative = how == operation::negate && !x.negative;
    if (is_additive(how)) x = x + (how == operation::add ? y : -y);
    if (how == operation::multiply) x = x * y;
    if (how == operation::divide) x = x * inverse(y);
  }

  /// A root's degree is at least 1.
  static constexpr void apply(operation how, value& x, const whole_count& n) noexcept {
    if (how == operation::root) {
      if (n.magnitude == wide<2>{1}) return;
      x = x.negative && n.magnitude[0] % 2 == 0 ? value::unknown() : root_of(x, n.magnitude);
    } else if (is_zero(n.magnitude)) {
      x = is_lost(x) ? x : value{{1}};
    } else {
      x = power_of(n.negative ? inverse(x) : x, n.magnitude);
    }
  }

 private:
  /// x / 10^scale.
  static constexpr value scaled(const value& x, int scale) noexcept {
    if (scale == 0) return x;
    const value unit = power_of(value{{10}}, {magnitude_of(scale)});
    return x * (scale > 0 ? inverse(unit) : unit);
  }

  /// It is unknown unless the divisor, with its power of ten, fits two words.
  TRUEMUL_INLINE static constexpr value read_ratio(ratio<2> x) noexcept {
    x.reach(0);
    if (!x.fits || x.divided_by_zero || x.top.scale > 2 * word_digits) return value::unknown();
    const wide<3> by = power_of_ten<2>(x.top.scale) * x.divisor;
    if (by == wide<3>{1} || is_zero(x.top.magnitude))
      return {resize<N>(x.top.magnitude), 0, 0, x.top.negative};
    return fits_words<2>(by) ? quotient_of(x.top.magnitude, resize<2>(by), x.top.negative)
                             : value::unknown();
  }

  /// The dividend is shifted to leave a quotient of B bits, or one less.
  TRUEMUL_NOINLINE static constexpr value quotient_of(wide<2> top, wide<2> by,
                                                      bool negative) noexcept {
    const int shift = value::bits - 1 + bit_length(by) - bit_length(top);
    const wide_division<N> parts = divide<N>(resize<N + 2>(top) << shift, by);
    return {parts.quotient, word{!is_zero(parts.remainder)}, -shift, negative};
  }
};

}  // namespace TRUEMUL_DETAIL
