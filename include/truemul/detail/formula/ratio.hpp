// A formula of integers and decimals in one or two words, with a flag for what did not fit.
#pragma once

#include <truemul/detail/formula/term.hpp>
#include <truemul/detail/types/sql/fixed_point.hpp>

namespace TRUEMUL_DETAIL {

/// The number `top / divisor`. Unless it `fits`, nothing else in it means anything.
template <std::size_t N>
  requires(N <= 2)
struct ratio {
  exact<N> top;
  word divisor = 1;
  bool fits = true;
  bool divided_by_zero = false;

  TRUEMUL_INLINE constexpr void multiply_top(const wide<N>& by) noexcept {
    if (N == 2 && fits_words<1>(top.magnitude) && fits_words<1>(by)) {
      top.magnitude = resize<N>(resize<1>(top.magnitude) * resize<1>(by));
    } else {
      const wide<2 * N> product = top.magnitude * by;
      fits &= fits_words<N>(product);
      top.magnitude = resize<N>(product);
    }
  }
  /// Multiplies the top and the divisor alike.
  TRUEMUL_INLINE constexpr void expand(word by) noexcept {
    if (by == 1) return;
    multiply_top({by});
    fits &= !multiply_overflows(divisor, by, divisor);
  }
  /// Brings the scale up to `scale`, if it is lower.
  TRUEMUL_INLINE constexpr void reach(int scale) noexcept {
    if (top.scale >= scale) return;
    fits &= append_zeros(top.magnitude, scale - top.scale);
    top.scale = scale;
  }
};

/// The same steps as `real` takes, so that either gives the same scale and the same sign of zero.
template <std::size_t N>
struct in_words {
  rounding_mode mode = rounding_mode::native;

  template <class T>
  [[nodiscard]] TRUEMUL_INLINE static constexpr ratio<N> read(const T& operand) noexcept {
    auto x = to_exact(operand);  // GCC keeps a const structure in memory
    return {resize<N>(x), 1, fits_words<N>(x.magnitude)};
  }

  TRUEMUL_INLINE constexpr void apply(operation how, ratio<N>& x, ratio<N> y) const noexcept {
    if (how == operation::magnitude || how == operation::negate) {
      x.top.negative = how == operation::negate && !x.top.negative;
    } else if (how == operation::multiply || how == operation::divide) {
      if (how == operation::divide) {
        y = {{{y.divisor}, -y.top.scale, y.top.negative},
             y.top.magnitude[0],
             y.fits && fits_words<1>(y.top.magnitude),
             y.divided_by_zero || y.top.magnitude[0] == 0};
      }
      if (how == operation::multiply || y.top.magnitude[0] != 1) x.multiply_top(y.top.magnitude);
      x.fits &= !multiply_overflows(x.divisor, y.divisor, x.divisor);
      x.top.scale += y.top.scale;
      x.top.negative = x.top.negative != y.top.negative;
    } else {
      const word y_divisor = y.divisor;
      y.expand(x.divisor);
      x.expand(y_divisor);
      x.reach(y.top.scale);
      y.reach(x.top.scale);
      add(x, y.top.magnitude, y.top.negative != (how == operation::subtract));
    }
    x.fits &= y.fits;
    x.divided_by_zero |= y.divided_by_zero;
  }

 private:
  TRUEMUL_INLINE constexpr void add(ratio<N>& x, const wide<N>& y, bool negative) const noexcept {
    wide<N>& sum = x.top.magnitude;
    if (x.top.negative == negative) {
      bool carry = false;
      sum[0] = add_with_carry(sum[0], y[0], carry);
      if constexpr (N == 2) sum[1] = add_with_carry(sum[1], y[1], carry);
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
TRUEMUL_INLINE constexpr rounded<N> round_at(ratio<N> x, int scale, rounding_mode mode) noexcept {
  wide<N>& whole = x.top.magnitude;
  const word rest = take_remainder(whole, x.divisor);
  const int drop = x.top.scale - scale;
  if (drop > 0 && drop < word_digits) {
    if constexpr (N == 1) {
      return round_small_quotient({whole[0]}, reciprocal_of_ten(drop), rest != 0, x.top.negative,
                                  mode);
    } else {
      return round_few_digits<N>(whole, drop, rest != 0, x.top.negative, mode);
    }
  }
  if (drop > 0) return round_digits(pinned_copy(whole), drop, rest != 0, x.top.negative, mode);
  // Where the divisor is odd, no remainder is half of it.
  const word half = x.divisor / 2 + x.divisor % 2;
  return round_cut(whole, {rest + word{rest >= half} * (x.divisor % 2), half}, x.top.negative,
                   mode);
}

/// Whether every operand passes a test of its type.
template <template <class> class Test, class T>
inline constexpr bool all_operands = Test<T>::value;
template <template <class> class Test, operation Operator, class... Sides>
inline constexpr bool all_operands<Test, term<Operator, Sides...>> =
    (all_operands<Test, Sides> && ...);  // NOLINT(misc-redundant-expression): they may be alike

template <class T>
using has_exact_form = std::bool_constant<exact_number<T>>;
template <class T>
using has_fixed_scale = std::bool_constant<one_scale<T>>;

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
      in_words<N>{}.apply(how == operation::subtract ? operation::add : how, x, y);
  }
};

/// The largest that a term can be at `scale` or beyond, if its types show that N words hold it.
template <std::size_t N, class Term>
consteval ratio<N> worst_case(int scale) noexcept {
  if constexpr (all_operands<has_fixed_scale, Term>) {
    ratio<N> x = fold(at_worst<N>{}, Term{});
    x.reach(scale);
    return x;
  } else {
    return {{}, 1, false};
  }
}

}  // namespace TRUEMUL_DETAIL
