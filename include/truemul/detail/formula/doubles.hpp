// The quick enclosures, for a formula with a float in it: the hardware's doubles, with a bound on
// their error. One double settles most comparisons, and two settle most results.
//
// The operands' range is checked first, in integers, so that no step can overflow, underflow or
// meet a NaN. Flush-to-zero and traps then change nothing.
#pragma once

#include <bit>

#include <truemul/detail/formula/double_bounds.hpp>
#include <truemul/detail/formula/term.hpp>

namespace TRUEMUL_DETAIL {

/// How many operands are multiplied together, at most, in a formula's numerator and in its divisor.
struct degrees {
  int top = 1;
  int divisor = 0;
};

constexpr degrees degrees_after(operation how, degrees x, degrees y) noexcept {
  if (is_unary(how)) return x;
  if (how == operation::multiply) return {x.top + y.top, x.divisor + y.divisor};
  if (how == operation::divide) return {x.top + y.divisor, x.divisor + y.top};
  return {larger(x.top + y.divisor, y.top + x.divisor), x.divisor + y.divisor};
}

template <class T>
inline constexpr degrees degrees_of{1, int{!integer<T> && !floating<T>}};
template <operation Operator, class Left, class Right>
inline constexpr degrees degrees_of<term<Operator, Left, Right>> =
    degrees_after(Operator, degrees_of<Left>, degrees_of<Right>);

/// An operand must be zero, or from 2^-R up to 2^R, where R is this power of two. It is then a
/// multiple of 2^-(R + 52), so any step of degree d is zero or between 2^-((R + 52) d) and about
/// 2^(R d). That leaves over 100 bits at each end, for the bounds and for a power of ten.
constexpr int range_for(degrees of) noexcept {
  return static_cast<int>(
      std::bit_floor(to_word(larger(900 / larger(of.top, of.divisor) - 53, 1))));
}

template <class Term>
inline constexpr int operand_range = range_for(degrees_of<Term>);

/// Small processors may have doubles only in software, which is no quicker than a `real`.
inline constexpr bool has_quick_doubles = hardware_rounds_once && sizeof(void*) == 8;

template <class T>
using has_double_form = std::bool_constant<floating<T> || exact_number<T>>;
template <class T>
using is_not_float = std::bool_constant<!floating<T>>;

template <class Term>
concept suits_doubles =
    has_quick_doubles && !with_powers<Term> && all_operands<has_double_form, Term> &&
    !all_operands<is_not_float, Term> && operand_range<Term> >= 16;

/// Finds whether any operand is outside the range. Leaving out zeros makes the test shorter.
template <int Range, bool TakesZeros>
struct range_check {
  /// Those of its bits that are in `outside` are clear for an operand within the range.
  template <class T>
  [[nodiscard]] TRUEMUL_INLINE static word read(const T& operand) noexcept {
    if constexpr (floating<T>) {
      using layout = float_layout<T>;
      constexpr int range = sizeof(T) == 4 ? smaller(Range, 64) : Range;
      // Clang would turn the test for zero into a comparison of floats, which takes a subnormal for
      // zero under denormals-are-zero.
      const word bits = TakesZeros ? anchored(bits_of(operand)) : bits_of(operand);
      const word offset = bits - (word{layout::bias - range} << layout::fraction_bits);
      const word kept = TakesZeros && bits % layout::sign == 0 ? 0 : offset;
      return sizeof(T) == 8 ? kept : mask_if(kept % layout::sign >= 2 * range * layout::unit);
    } else {
      const auto x = to_exact(operand);
      constexpr int bits = smaller(Range, 53);
      return mask_if(!fits_words<1>(x.magnitude) || x.magnitude[0] >> bits != 0 ||
                     to_word(x.scale) > smaller(digits_below_power_of_two(Range), 18));
    }
  }
  TRUEMUL_INLINE static void apply(operation /*how*/, word& x, word y) noexcept { x |= y; }

  static constexpr word outside =
      float_layout<double>::sign - 2 * Range * float_layout<double>::unit;
};

template <bool TakesZeros, class Term>
TRUEMUL_INLINE bool is_within_range(const Term& formula) noexcept {
  using check = range_check<operand_range<Term>, TakesZeros>;
  return (fold(check{}, formula) & check::outside) == 0;
}

/// A quotient is kept as its two sides, so that a formula divides only once, at its end.
template <class Number>
struct double_fraction {
  Number top;
  Number divisor{1};
  bool has_divisor = false;
  bool is_sound = true;  // no divisor on the way could be zero
  /// If the last step was a sum, its left side, and otherwise zero. Two sides that are not zero and
  /// cancel give a zero of a known sign.
  Number left_side{0};
};

/// The arithmetic of `rough_double` or of `double_double`, for operands that are within range.
template <class Number>
struct in_doubles {
  using fraction = double_fraction<Number>;

  template <class T>
  [[nodiscard]] TRUEMUL_INLINE static fraction read(const T& operand) noexcept {
    if constexpr (floating<T>) {
      return {{static_cast<double>(anchored(operand))}};
    } else {
      const auto whole = [](word x) TRUEMUL_INLINE_LAMBDA {
        return static_cast<double>(static_cast<std::int64_t>(x));
      };
      const auto x = to_exact(operand);
      return {{float_from<double>(bits_of(whole(x.magnitude[0])), x.negative)},
              {whole(power_of_ten<1>(x.scale)[0])},
              !integer<T>};
    }
  }

  TRUEMUL_INLINE static void apply(operation how, fraction& x, fraction y) noexcept {
    x.is_sound &= y.is_sound;
    x.left_side = {0};
    if (how == operation::negate) return x.top.negate();
    if (how == operation::magnitude) {
      x.is_sound &= x.top.is_surely_not_zero();
      if (is_below_zero(x)) x.top.negate();
      return;
    }
    if (how == operation::divide) {
      x.is_sound &= y.top.is_surely_not_zero();
      if (y.has_divisor) x.top.multiply(y.divisor);
      return divide_by(x, y.top);
    }
    if (how == operation::multiply) {
      x.top.multiply(y.top);
    } else {
      if (y.has_divisor) x.top.multiply(y.divisor);
      if (x.has_divisor) y.top.multiply(x.divisor);
      if (how != operation::add) y.top.negate();
      x.left_side = x.top;
      x.top.add(y.top);
    }
    if (y.has_divisor) divide_by(x, y.divisor);
  }

  /// For a value that is surely not zero.
  TRUEMUL_INLINE static bool is_below_zero(const fraction& x) noexcept {
    const auto is_negative = [](const Number& side) TRUEMUL_INLINE_LAMBDA {
      if constexpr (std::same_as<Number, double_double>) return pinned(side.value + side.low) < 0;
      return side.value < 0;
    };
    return is_negative(x.top) != (x.has_divisor && is_negative(x.divisor));
  }

 private:
  TRUEMUL_INLINE static void divide_by(fraction& x, const Number& by) noexcept {
    if (x.has_divisor) {
      x.divisor.multiply(by);
      x.is_sound &= x.divisor.is_surely_not_zero();
    } else {
      x.divisor = by;
    }
    x.has_divisor = true;
  }
};

}  // namespace TRUEMUL_DETAIL
