// Exact steps on a `real` whose length is not known beforehand: whether a step has room, and the
// powers and roots that are rational. Each leaves its value alone where it returns false.
#pragma once

#include <truemul/detail/formula/term.hpp>
#include <truemul/detail/types/decimal/bits.hpp>
#include <truemul/detail/types/sql/storage.hpp>

namespace TRUEMUL_DETAIL {

/// The bits that a step may fill. The rest of a `natural` is for the carries of its operations.
inline constexpr int room_bits = 64 * (int{natural::capacity} - 3);
/// A bound on a scale or an exponent, which keeps sums of them far within an `int`.
inline constexpr int most_real_exponent = 100'000;

/// What a power of ten adds to a length in bits. A negative power is never multiplied out.
constexpr int bits_of_tens(int tens) noexcept { return tens <= 0 ? 0 : bits_of_power_of_ten(tens); }

constexpr bool has_modest_exponents(const real& x) noexcept {
  return larger(larger(x.scale, -x.scale), larger(x.exponent, -x.exponent)) <= most_real_exponent;
}

/// Whether `in_reals` has room for a step.
TRUEMUL_ON_DEMAND
constexpr bool has_room(operation how, const real& x, const real& y) noexcept {
  if (is_unary(how) || !x.is(binary_kind::finite) || !y.is(binary_kind::finite)) return true;
  if (!has_modest_exponents(x) || !has_modest_exponents(y)) return false;
  const auto fit = [](const natural& a, const natural& b, int more = 0) {
    return a.size == 0 || b.size == 0 || bit_length(a) + bit_length(b) + more <= room_bits;
  };
  if (how == operation::divide)
    return fit(x.magnitude, y.divisor) && fit(x.divisor, y.magnitude, larger(y.exponent, 0));
  if (!fit(x.divisor, y.divisor)) return false;
  if (how == operation::multiply) return fit(x.magnitude, y.magnitude);
  // Each side is brought to the other's divisor, scale and exponent.
  const auto aligns = [&fit](const real& a, const real& b) {
    return fit(a.magnitude, b.divisor,
               bits_of_tens(b.scale - a.scale) + larger(a.exponent - b.exponent, 0) + 1);
  };
  return aligns(x, y) && aligns(y, x);
}

/// Whether there is room for every step of rounding a finite value to any type.
TRUEMUL_ON_DEMAND
constexpr bool has_room_to_round(const real& x) noexcept {
  const int at_fixed_scale =
      bit_length(x.magnitude) + larger(x.exponent, 0) + bits_of_tens(max_sql_precision - x.scale);
  const int as_float = bit_length(x.divisor) + bits_of_tens(larger(x.scale, -x.scale)) + 64;
  return has_modest_exponents(x) && larger(at_fixed_scale, as_float) <= room_bits;
}

/// x^n for an `n` that is not zero, unless that has more than `most` bits. Then `x` is unspecified.
TRUEMUL_ON_DEMAND
constexpr bool raise_within(natural& x, const wide<2>& n, int most) noexcept {
  const int bits = bit_length(x);
  if (bits <= 1) return true;
  bool fits = n < wide<2>{room_bits} && (bits - 1) * static_cast<int>(n[0]) < most;
  if (!fits) return false;
  raise_to(x, n, [&fits, most](natural& a, const natural& b) {
    fits = bit_length(a) + bit_length(b) - 1 <= most;
    if (fits) multiply_by(a, b);
    return fits;
  });
  return fits;
}

/// Makes `x` its root of degree k, if that is whole. It finds the root's bits from the top down.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr bool take_whole_root(natural& x, const wide<2>& k) noexcept {
  const int bits = bit_length(x);
  if (bits == 1) return true;
  if (!(k < wide<2>{to_word(bits)})) return false;
  const int top = (bits - 1) / static_cast<int>(k[0]);
  natural root(wide<1>{1});
  scale_up(root, 0, top);
  for (int bit = top; bit >= 0; --bit) {
    const word mask = word{1} << bit % 64;
    root.words[bit / 64] |= mask;
    natural power = root;
    if (!raise_within(power, k, bits) || x < power) {
      root.words[bit / 64] &= ~mask;
    } else if (!(power < x)) {
      x = root;
      return true;
    }
  }
  return false;
}

/// A magnitude above zero as top / divisor * 2^twos * 5^fives, where no two of the four have a
/// factor in common. It is the shortest form, and the one that shows whether a root is rational.
template <class = void>
struct lowest_terms {
  natural top;
  natural divisor;
  int twos;
  int fives;

  TRUEMUL_NOINLINE constexpr explicit lowest_terms(const real& x) noexcept
      : top(x.magnitude), divisor(x.divisor), twos(x.exponent - x.scale), fives(-x.scale) {
    take_out_tens(top, 1);
    take_out_tens(divisor, -1);
    // Euclid's algorithm.
    natural common = divisor;
    for (natural rest = top; rest.size != 0 && bit_length(common) > 1;) {
      const natural next = take_remainder(common, rest);
      common = rest;
      rest = next;
    }
    take_remainder(top, common);
    take_remainder(divisor, common);
  }

  /// Gives `x` this magnitude, with at least `places` places, if there is room.
  TRUEMUL_NOINLINE constexpr bool store_in(real& x, int places) const noexcept {
    // A fraction of twos alone stays binary, where its decimal digits would be many.
    const int scale = larger(larger(places, -fives), -twos <= max_decimal_scale ? -twos : 0);
    const int exponent = twos + scale;
    const int multiplied_out = exponent < 256 ? larger(exponent, 0) : 0;
    if (larger(scale, larger(exponent, -exponent)) > most_real_exponent ||
        fives + scale > room_bits ||
        bit_length(top) + bits_of_tens(fives + scale) + multiplied_out > room_bits) {
      return false;
    }
    x.magnitude = top;
    scale_up(x.magnitude, fives + scale, multiplied_out);
    scale_down(x.magnitude, 0, fives + scale);
    x.divisor = divisor;
    x.scale = scale;
    x.exponent = exponent - multiplied_out;
    return true;
  }

 private:
  constexpr void take_out_tens(natural& x, int sign) noexcept {
    const int zeros = trailing_zeros(x.words, x.size);
    scale_down(x, 0, zeros);
    twos += sign * zeros;
    constexpr reciprocal five = reciprocal_of(5);
    for (natural fifth = x; take_remainder(fifth, five) == 0; fives += sign) x = fifth;
  }
};

/// A count of places that is kept through a step: no `decimal` shows more than 28.
constexpr int kept_places(int places) noexcept {
  return larger(smaller(places, max_decimal_scale), 0);
}

/// Puts a value in its shortest form, to make room.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr void shorten(real& x) noexcept {
  if (x.is(binary_kind::finite) && !x.is_zero()) {
    lowest_terms<>(x).store_in(x, kept_places(x.scale));
  } else {
    x.divisor = natural(wide<1>{1});
    x.scale = kept_places(x.scale);
    x.exponent = 0;
  }
}

/// The magnitude of x^n, for a finite `x` and an `n` that are not zero. It has the places of the
/// product of n factors, or where that has no room, at least 28 of them.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr bool raise_magnitude(real& x, const wide<2>& n) noexcept {
  const std::int64_t count =
      n < wide<2>{most_real_exponent} ? static_cast<int>(n[0]) : most_real_exponent + 1;
  // Multiplies an exponent by n.
  const auto repeat = [count](int& exponent) {
    if (larger(exponent, -exponent) * count > most_real_exponent) return false;
    exponent *= static_cast<int>(count);
    return true;
  };
  if (real power = x; repeat(power.scale) && repeat(power.exponent) &&
                      raise_within(power.magnitude, n, room_bits / 2) &&
                      raise_within(power.divisor, n, room_bits / 2)) {
    x = power;
    return true;
  }
  lowest_terms<> power(x);
  return repeat(power.twos) && repeat(power.fives) && raise_within(power.top, n, room_bits) &&
         raise_within(power.divisor, n, room_bits) &&
         power.store_in(x, kept_places(kept_places(x.scale) * static_cast<int>(count)));
}

/// x^n. Anything to the power 0 is 1, as in IEEE 754.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr bool take_power(real& x, const whole_count& n) noexcept {
  real one(exact<1>{{1}, 0, false});
  one.divided_by_zero = x.divided_by_zero;
  one.absorbed_infinity = is_zero(n.magnitude) && !x.is_finite();
  if (!is_zero(n.magnitude)) {
    real power = x;
    power.negative = x.negative && n.magnitude[0] % 2 != 0;
    if (!x.is(binary_kind::finite) || x.is_zero()) {
      shorten(power);
      power.scale = kept_places(power.scale * (n.magnitude < wide<2>{max_decimal_scale}
                                                   ? static_cast<int>(n.magnitude[0])
                                                   : max_decimal_scale));
    } else if (!raise_magnitude(power, n.magnitude)) {
      return false;
    }
    if (!n.negative) {
      x = power;
      return true;
    }
    if (!has_room(operation::divide, one, power)) return false;
    one.divide(power);
  }
  x = one;
  return true;
}

/// The root of degree k, if it is rational, NaN or infinite. As in IEEE 754, an even root of -0 is
/// -0 only for the square root.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr bool take_root(real& x, const wide<2>& k) noexcept {
  if (x.is(binary_kind::nan) || k == wide<2>{1}) return true;
  const int degree = k < wide<2>{1 << 30} ? static_cast<int>(k[0]) : 1 << 30;
  const bool is_even = k[0] % 2 == 0;
  if (x.is_zero()) {
    x.negative &= !is_even || degree == 2;
    x.scale /= degree;
    return true;
  }
  if (x.negative && is_even) x.unusual = {0, 0, false, binary_kind::nan};
  if (!x.is(binary_kind::finite)) return true;
  lowest_terms<> root(x);
  if (root.twos % degree != 0 || root.fives % degree != 0) return false;
  root.twos /= degree;
  root.fives /= degree;
  return take_whole_root(root.divisor, k) && take_whole_root(root.top, k) &&
         root.store_in(x, kept_places(x.scale / degree));
}

}  // namespace TRUEMUL_DETAIL
