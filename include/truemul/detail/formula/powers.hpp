// x^n, which no fixed room holds. It is computed exactly where it might be a tie or need no
// rounding. Anywhere else it is enclosed, ever more tightly, until both ends round alike.
#pragma once

#include <truemul/detail/formula/evaluate.hpp>

namespace TRUEMUL_DETAIL {

/// Raises `x` to a power that is not zero, from the top bit down, so that every square is used.
/// `times(x, y)` multiplies in place, and returns whether to go on.
template <class T, class Times>
TRUEMUL_INLINE constexpr void raise_to(T& x, const wide<2>& n, Times times) noexcept {
  const T base = x;
  for (int bit = bit_length(n) - 2; bit >= 0; --bit) {
    const bool is_set = ((bit < 64 ? n[0] : n[1]) >> bit % 64 & 1) != 0;
    if (!times(x, T{x}) || (is_set && !times(x, base))) return;
  }
}

/// After an overflow it has the power's low bits.
template <integer Result, std::size_t N>
TRUEMUL_INLINE constexpr outcome<Result> whole_power(const exact<N>& base,
                                                     const wide<2>& n) noexcept {
  if (is_zero(n)) return {1};
  constexpr std::size_t words = words_in<Result>;
  wide<words> x = resize<words>(base.magnitude);
  bool fits = fits_words<words>(base.magnitude);
  raise_to(x, n, [&fits](wide<words>& a, const wide<words>& b) {
    const wide<2 * words> product = a * b;
    fits &= fits_words<words>(product);
    a = resize<words>(product);
    return true;
  });
  return fit_integer<Result>(resize<words + 1>(x, word{!fits}), base.negative && n[0] % 2 != 0);
}

/// Beyond 2^this, or below its inverse, every value rounds alike in every type.
inline constexpr int far_exponent = 1200;

/// Makes `x`, which is positive, its exact nth power, if that might be a value of some type or
/// halfway between two. As m * 2^a * 5^b with m prime to ten, such a number has an m below 2^260,
/// and a and b within the bounds below. The power gets at least `places` places.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr bool make_exact_power(real& x, const wide<2>& n, int places) noexcept {
  natural m = x.magnitude;
  int twos = trailing_zeros(m.words, m.size);
  scale_down(m, 0, twos);
  twos += x.exponent - x.scale;
  int fives = -x.scale;
  constexpr reciprocal five = reciprocal_of(5);
  for (natural fifth = m; take_remainder(fifth, five) == 0; ++fives)
    m.assign(fifth.words, fifth.size);

  constexpr int most = 1500;
  const int count = wide<2>{most} < n ? most + 1 : static_cast<int>(n[0]);
  if ((bit_length(m) - 1) * count > 260 || larger(fives, -fives) * count > 400 ||
      larger(twos, -twos) * count > most) {
    return false;
  }
  raise_to(m, n, [](natural& a, const natural& b) {
    multiply_by(a, b);
    return true;
  });
  const int padding = larger(places + smaller(fives, twos) * count, 0);
  scale_up(m, padding, 0);
  x.magnitude.assign(m.words, m.size);
  x.scale = padding - fives * count;
  x.exponent = (twos - fives) * count;
  return true;
}

/// The number digits * 2^exponent, with the top bit of `digits` set.
template <std::size_t N>
struct long_float {
  wide<N> digits;
  int exponent;

  [[nodiscard]] constexpr bool is_far() const noexcept {
    const int top = exponent + int{64 * N};
    return top > far_exponent || top < -far_exponent;
  }
};

/// A lower bound on x^n, for a positive `x`. Each of the truncations loses under 2^(1 - 64 N) of
/// the value, and together they count fewer than 2n times. So it is short by under 8n in its last
/// place.
template <std::size_t N>
TRUEMUL_NOINLINE constexpr long_float<N> power_from_below(const real& x,
                                                          const wide<2>& n) noexcept {
  constexpr int bits = 64 * N;
  const int twos = bits + 1 + bit_length(x.divisor) - bit_length(x.magnitude) - x.exponent +
                   (x.scale > 0 ? bits_of_tens(x.scale) : 3 * x.scale);
  bool ignored = false;
  natural top = x.truncated(0, twos, ignored);
  const int excess = bit_length(top) - bits;
  scale_down(top, 0, excess);
  long_float<N> power{resize<N>(abridge<N + 1>(top)), excess - twos};
  raise_to(power, n, [](long_float<N>& a, const long_float<N>& b) {
    const wide<2 * N> product = a.digits * b.digits;
    const word is_short = ~product[2 * N - 1] >> 63;
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
      a.digits[i] = product[N + i] << is_short | (product[N + i - 1] >> 63 & is_short);
    }
    a.exponent += b.exponent + bits - static_cast<int>(is_short);
    return !a.is_far();
  });
  return power;
}

/// By its bits, for a float, which flush-to-zero cannot then confuse.
template <class T>
constexpr bool is_same_value(const T& a, const T& b) noexcept {
  if constexpr (floating<T>) {
    return bits_of(a) == bits_of(b);
  } else {
    return a == b;
  }
}

/// Rounds +-x^n from N words of it, and widens while the ends of its error differ.
template <class Result, std::size_t N, std::size_t... Wider>
TRUEMUL_NOINLINE constexpr outcome<Result> enclosed_power(const real& x, const wide<2>& n,
                                                          bool negative,
                                                          rounding_mode mode) noexcept {
  if constexpr (N == 2) {
    if (n[1] != 0) return enclosed_power<Result, Wider...>(x, n, negative, mode);
  }
  const long_float<N> low = power_from_below<N>(x, n);
  // The power is no tie, and not exact, so it is strictly between the ends.
  const auto fit_just_above = [&](const wide<N + 1>& digits) {
    real end(exact<N + 1>{digits + digits + wide<N + 1>{1}, 0, negative});
    end.exponent = low.exponent - 1;
    return fit_result<Result>(end, mode);
  };
  const outcome<Result> answer = fit_just_above(resize<N + 1>(low.digits));
  if constexpr (sizeof...(Wider) != 0) {
    const outcome<Result> above =
        fit_just_above(resize<N + 1>(low.digits) + (resize<N + 1>(n) << 3));
    if (!low.is_far() &&
        (above.error != answer.error || !is_same_value(above.value, answer.value))) {
      return enclosed_power<Result, Wider...>(x, n, negative, mode);
    }
  }
  return answer;
}

/// Any power of any number, rounded once.
template <class Result>
TRUEMUL_NOINLINE constexpr outcome<Result> real_power(real x, const wide<2>& n, bool inverts,
                                                      rounding_mode mode) noexcept {
  real one(exact<1>{{1}, 0, false});
  if (is_zero(n)) {
    one.absorbed_infinity = !x.is_finite();
    return fit_result<Result>(one, mode);
  }
  const bool negative = x.negative && n[0] % 2 != 0;
  const int count = n < wide<2>{max_decimal_scale} ? static_cast<int>(n[0]) : max_decimal_scale;
  const int places = inverts ? 0 : smaller(larger(x.scale, 0) * count, max_decimal_scale);
  x.negative = negative;
  if (x.is_zero()) x.scale = places;
  const bool is_exact = !x.is_finite() || x.is_zero() || make_exact_power(x, n, places);
  if (inverts) one.divide(x);
  const real& base = inverts ? one : x;
  if (base.divided_by_zero) return {{}, error_kind::division_by_zero};
  outcome<Result> answer = is_exact ? fit_result<Result>(base, mode)
                                    : enclosed_power<Result, 2, 8, 64>(base, n, negative, mode);
  if constexpr (std::same_as<Result, decimal>) {
    if (inverts) answer.value = remove_trailing_zeros(answer.value);
  }
  return answer;
}

}  // namespace TRUEMUL_DETAIL
