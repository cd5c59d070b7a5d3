// A formula of integers and decimals in one, two or four words, with a flag for what did not fit.
#pragma once

#include <truemul/detail/formula/term.hpp>
#include <truemul/detail/types/sql/fixed_point.hpp>

namespace TRUEMUL_DETAIL {

// The rare steps of four words are not inlined, so that every formula shares one copy of each.

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr bool append_many_zeros(wide<4>& x, int digits) noexcept {
  return append_zeros(x, digits);
}

/// x^n for an `n` that is not zero, unless that does not fit.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr bool raise_four_words(wide<4>& x, word n) noexcept {
  bool fits = true;
  raise_to(x, {n}, [&fits](wide<4>& a, const wide<4>& b) {
    const wide<6> product = a * resize<2>(b);
    a = resize<4>(product);
    return fits = fits_words<2>(b) && fits_words<4>(product);
  });
  return fits;
}

TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr wide_division<4> long_quotient(const wide<4>& x, wide<2> by) noexcept {
  return divide<4>(x, by);
}

/// The number `top / divisor`. Unless it `fits`, nothing else in it means anything.
template <std::size_t N>
  requires(N == 1 || N == 2 || N == 4)
struct ratio {
  /// The words of a divisor, and of a factor on the right. Few formulas need more, and so no step
  /// pays for a full product.
  static constexpr std::size_t half = (N + 1) / 2;

  exact<N> top;
  wide<half> divisor{1};
  bool fits = true;
  bool divided_by_zero = false;

  /// Multiplies the top or the divisor.
  template <std::size_t M>
  TRUEMUL_INLINE constexpr void multiply(wide<M>& x, const wide<half>& by) noexcept {
    if constexpr (M == 1) {
      fits &= !multiply_overflows(x[0], by[0], x[0]);
    } else if (M == 2 && is_known(x[M - 1]) && x[M - 1] == 0) {
      // The optimiser cannot drop an intrinsic's product by zero.
      x = resize<M>(resize<1>(x) * by);
    } else if (M == 4 && fits_words<2>(x)) {
      x = resize<M>(resize<2>(x) * by);
    } else {
      const wide<M + half> product =
          half > 1 && fits_words<1>(by) ? resize<M + half>(x * resize<1>(by)) : x * by;
      fits &= fits_words<M>(product);
      x = resize<M>(product);
    }
  }
  /// Multiplies the top and the divisor alike.
  TRUEMUL_INLINE constexpr void expand(const wide<half>& by) noexcept {
    if (by == wide<half>{1}) return;
    multiply(top.magnitude, by);
    multiply(divisor, by);
  }
  /// Brings the scale up to `scale`, if it is lower.
  TRUEMUL_INLINE constexpr void reach(int scale) noexcept {
    if (top.scale >= scale) return;
    if (scale - top.scale <= word_digits) [[likely]] {
      multiply(top.magnitude, resize<half>(power_of_ten<1>(scale - top.scale)));
    } else if constexpr (N == 4) {
      wide<N> longer = pinned_copy(top.magnitude);
      fits &= append_many_zeros(longer, scale - top.scale);
      top.magnitude = pinned_copy(longer);
    } else {
      fits = false;
    }
    top.scale = scale;
  }
};

/// Beyond this scale a value is left to the arithmetics that check their room.
inline constexpr int most_word_scale = 1000;

/// The same steps as `real` takes, so that either gives the same scale and the same sign of zero.
template <std::size_t N>
struct in_words {
  static constexpr std::size_t half = ratio<N>::half;

  rounding_mode mode = rounding_mode::native;

  template <class T>
  [[nodiscard]] TRUEMUL_INLINE static constexpr ratio<N> read(const T& operand) noexcept {
    auto x = to_exact(operand);  // GCC keeps a const structure in memory
    return {resize<N>(x), {1}, fits_words<N>(x.magnitude)};
  }

  /// Whether no later step can bring a value back.
  TRUEMUL_INLINE static constexpr bool is_lost(const ratio<N>& x) noexcept {
    return !x.fits || larger(x.top.scale, -x.top.scale) > most_word_scale;
  }

  TRUEMUL_INLINE constexpr void apply(operation how, ratio<N>& x, ratio<N> y) const noexcept {
    if (is_unary(how)) {
      x.top.negative = how == operation::negate && !x.top.negative;
    } else if (is_additive(how)) {
      const wide<half> y_divisor = y.divisor;
      y.expand(x.divisor);
      x.expand(y_divisor);
      x.reach(y.top.scale);
      y.reach(x.top.scale);
      add(x, y.top.magnitude, y.top.negative != (how != operation::add));
    } else {
      const bool divides = how == operation::divide;
      const wide<half> digits = resize<half>(y.top.magnitude);
      y.fits &= fits_words<half>(y.top.magnitude);
      y.divided_by_zero |= divides && is_zero(digits);
      if (!divides || y.divisor != wide<half>{1})
        x.multiply(x.top.magnitude, divides ? y.divisor : digits);
      x.multiply(x.divisor, divides ? digits : y.divisor);
      x.top.scale += divides ? -y.top.scale : y.top.scale;
      x.top.negative = x.top.negative != y.top.negative;
    }
    x.fits &= y.fits;
    x.divided_by_zero |= y.divided_by_zero;
  }

  /// A power. Roots are not taken in words.
  TRUEMUL_INLINE constexpr void apply(operation /*power*/, ratio<N>& x,
                                      const whole_count& n) const noexcept
    requires(N == 4)
  {
    const word least_bits = to_word(larger(bit_length(x.top.magnitude) - 1, 1));
    x.fits = !is_lost(x) && n.magnitude < wide<2>{64 * N} && least_bits * n.magnitude[0] < 64 * N;
    if (!x.fits) return;
    ratio<N> one{{{1}, 0, false}, {1}, true, x.divided_by_zero};
    if (!is_zero(n.magnitude)) {
      const auto raise_digits = [&]<std::size_t M>(wide<M>& digits) TRUEMUL_INLINE_LAMBDA {
        wide<4> power = pinned_copy(resize<4>(digits));
        x.fits &= raise_four_words(power, n.magnitude[0]) && fits_words<M>(power);
        digits = resize<M>(pinned_copy(power));
      };
      if (to_word(bit_length(x.top.magnitude)) * n.magnitude[0] <= 128) {
        // This cannot overflow, and stays in registers.
        wide<2> digits = resize<2>(x.top.magnitude);
        raise_to(digits, {n.magnitude[0]}, [](wide<2>& a, const wide<2>& b) TRUEMUL_INLINE_LAMBDA {
          a = multiply_low<2>(a, b);
          return true;
        });
        x.top.magnitude = resize<N>(digits);
      } else {
        raise_digits(x.top.magnitude);
      }
      if (x.divisor != wide<half>{1}) raise_digits(x.divisor);
      x.top.scale *= static_cast<int>(n.magnitude[0]);
      x.top.negative &= n.magnitude[0] % 2 != 0;
      if (!n.negative) return;
      apply(operation::divide, one, x);
    }
    x = one;
  }

 private:
  TRUEMUL_INLINE constexpr void add(ratio<N>& x, const wide<N>& y, bool negative) const noexcept {
    wide<N>& sum = x.top.magnitude;
    if (x.top.negative == negative) {
      bool carry = false;
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < N; ++i) sum[i] = add_with_carry(sum[i], y[i], carry);
      x.fits &= !carry;
    } else {
      const bool flips = subtract_from(sum, y);
      sum = negate_if(sum, flips);
      x.top.negative = is_zero(sum) ? mode == rounding_mode::floor : x.top.negative != flips;
    }
  }
};

/// A value that fits, and has reached `scale`, in units of that scale.
template <std::size_t N>
  requires(N <= 2)
TRUEMUL_INLINE constexpr rounded<N> round_at(ratio<N> x, int scale, rounding_mode mode) noexcept {
  wide<N>& whole = x.top.magnitude;
  const word divisor = x.divisor[0];
  const word rest = take_remainder(whole, divisor);
  const int drop = x.top.scale - scale;
  if (drop > 0 && drop < word_digits) {
    const reciprocal& by = reciprocal_of_ten(drop);
    if (N == 1 || whole[N - 1] >> (60 - by.shift) == 0) [[likely]] {
      const rounded<1> units =
          round_small_quotient(resize<2>(whole), by, rest != 0, x.top.negative, mode);
      return {resize<N>(units.magnitude), units.inexact};
    }
  }
  if (drop > 0) return round_digits(pinned_copy(whole), drop, rest != 0, x.top.negative, mode);
  // Where the divisor is odd, no remainder is half of it.
  const word half = divisor / 2 + divisor % 2;
  return round_cut(whole, {rest + word{rest >= half} * (divisor % 2), half}, x.top.negative, mode);
}

/// Divides in place, in no more steps than the quotient has words, and says whether anything is
/// left over.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr bool divide_down(wide<4>& x, const wide<2>& by) noexcept {
  const auto in_steps = [&]<std::size_t Q>(const wide_division<Q>& parts) TRUEMUL_INLINE_LAMBDA {
    x = resize<4>(parts.quotient);
    return !is_zero(parts.remainder);
  };
  if (x[3] == 0 && wide<2>{x[1], x[2]} < by) return in_steps(divide<1>(x, by));
  if (wide<2>{x[2], x[3]} < by) return in_steps(divide<2>(x, by));
  return in_steps(long_quotient(pinned_copy(x), by));
}

/// The same for four words, whose top bit is clear. It finds the count of half units.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr rounded<4> round_at(const ratio<4>& x, int scale,
                                             rounding_mode mode) noexcept {
  constexpr int most_fives = 55;  // in two words
  int drop = x.top.scale - scale;
  bool sticky = false;
  // A power of ten is a shift and a power of five.
  wide<4> halves =
      drop == 0 ? x.top.magnitude << 1 : shift_right(x.top.magnitude, drop - 1, sticky);
  for (wide<2> by = x.divisor;; drop -= most_fives) {
    if (by != wide<2>{1}) sticky |= divide_down(halves, by);
    if (drop <= 0) break;
    const int fives = smaller(drop, most_fives);
    by = resize<2>(power_of_ten<3>(fives) >> fives % 64);
  }
  return round_halves(halves, sticky, x.top.negative, mode);
}

template <class T>
using has_exact_form = std::bool_constant<exact_number<T>>;
template <class T>
using has_fixed_scale = std::bool_constant<one_scale<T>>;

template <class Term>
concept suits_words = all_operands<has_exact_form, Term> && !has_operator<operation::root, Term>;

/// Every operand is the largest of its type, and nothing cancels.
template <std::size_t N>
struct at_worst {
  template <class T>
  [[nodiscard]] static constexpr ratio<N> read(const T& /*operand*/) noexcept {
    if constexpr (integer<T>) {
      return in_words<N>::read(exact<words_in<T>>{
          to_exact(is_signed<T> ? lowest_of<T> : highest_of<T>).magnitude, 0, false});
    } else {
      constexpr auto range = exact_form<T>::range;
      return in_words<N>::read(
          exact<exact_form<T>::words>{limit_of(range, sign::minus), range.scale, false});
    }
  }
  static constexpr void apply(operation how, ratio<N>& x, const ratio<N>& y) noexcept {
    if (how != operation::negate)
      in_words<N>{}.apply(is_additive(how) ? operation::add : how, x, y);
  }
};

/// The largest that a term can be at `scale` or beyond, if its types show that N words hold it.
template <std::size_t N, class Term>
consteval ratio<N> worst_case(int scale) noexcept {
  if constexpr (all_operands<has_fixed_scale, Term> && !with_powers<Term>) {
    ratio<N> x = fold(at_worst<N>{}, Term{});
    x.reach(scale);
    return x;
  } else {
    return {{}, {1}, false};
  }
}

}  // namespace TRUEMUL_DETAIL
