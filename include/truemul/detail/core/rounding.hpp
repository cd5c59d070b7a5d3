// The one function that decides a rounding, and its use on decimal digits.
#pragma once

#include <truemul/detail/core/exact.hpp>
#include <truemul/policies.hpp>

namespace TRUEMUL_DETAIL {

/// What truncation left over: the fraction `rest / (2 * half)` of a unit in the last place that it
/// kept. If `half` is even, a caller may set the lowest bit of `rest` to say that there is a little
/// more.
struct cut {
  word rest;
  word half;
};

/// Whether a truncated magnitude goes up by one. `native` must have been resolved.
TRUEMUL_INLINE constexpr bool rounds_away(rounding_mode mode, bool negative, bool odd,
                                          cut lost) noexcept {
  switch (mode) {
    case rounding_mode::tie_to_even: return lost.rest > lost.half - word{odd};
    case rounding_mode::tie_away_from_zero: return lost.rest >= lost.half;
    case rounding_mode::tie_toward_zero: return lost.rest > lost.half;
    case rounding_mode::tie_toward_positive: return lost.rest > lost.half - word{!negative};
    case rounding_mode::tie_toward_negative: return lost.rest > lost.half - word{negative};
    case rounding_mode::tie_to_odd: return lost.rest > lost.half - word{!odd};
    case rounding_mode::away_from_zero: return lost.rest != 0;
    case rounding_mode::ceiling: return (lost.rest != 0) & !negative;
    case rounding_mode::floor: return (lost.rest != 0) & negative;
    default: return false;
  }
}

/// Whether a mode looks only at the sign, and not at which neighbour is nearer.
TRUEMUL_INLINE constexpr bool is_directed(rounding_mode mode) noexcept {
  return rounds_away(mode, sign::plus, parity::even, {1, 2}) ==
         rounds_away(mode, sign::plus, parity::even, {3, 2});
}

/// `rounds_away` for two's complement: what to add before a floored division by `unit`, which is 1
/// or even. `odd` is said of the floor, which goes up exactly when a negative magnitude does not.
TRUEMUL_INLINE constexpr word floor_bias(rounding_mode mode, bool negative, bool odd,
                                         word unit) noexcept {
  const bool magnitude_is_odd = odd != negative;
  const bool up_at_half = negative != rounds_away(mode, negative, magnitude_is_odd, {2, 2});
  if (unit == 1) return 0;
  if (is_directed(mode)) return up_at_half ? unit - 1 : 0;
  return unit / 2 - word{!up_at_half};
}

template <std::size_t N>
struct rounded {
  wide<N> magnitude;
  bool inexact;
};

/// Adds one to a truncated magnitude if the mode says so. N words must have room for the carry.
template <std::size_t N>
TRUEMUL_INLINE constexpr rounded<N> round_cut(const wide<N>& kept, cut lost, bool negative,
                                              rounding_mode mode) noexcept {
  const word up = word{rounds_away(mode, negative, (kept[0] & 1) != 0, lost)};
  // The optimiser cannot drop an intrinsic's addition of zero.
  return {is_known(up) && up == 0 ? kept : kept + wide<N>{up}, lost.rest != 0};
}

/// Rounds a count of halves to whole units. `sticky` says that the true count is a little more.
template <std::size_t N>
TRUEMUL_INLINE constexpr rounded<N> round_halves(const wide<N>& halves, bool sticky, bool negative,
                                                 rounding_mode mode) noexcept {
  return round_cut(halves >> 1, {halves[0] % 2 * 2 + word{sticky}, 2}, negative, mode);
}

/// Divides by an even divisor and rounds, given that the result fits Q words.
template <std::size_t Q, std::size_t N>
TRUEMUL_INLINE constexpr rounded<Q> round_quotient(const wide<N>& x, const reciprocal& by,
                                                   bool sticky, bool negative,
                                                   rounding_mode mode) noexcept {
  const short_division<Q> parts = divide<Q>(x, by);
  return round_cut(parts.quotient, {parts.shifted_remainder | word{sticky}, by.divisor / 2},
                   negative, mode);
}

/// Divides and rounds more quickly, for operands within the limits of `divide_roughly`.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr rounded<1> round_small_quotient(const wide<2>& x, const reciprocal& by,
                                                         bool sticky, bool negative,
                                                         rounding_mode mode) noexcept {
  const word divisor = by.divisor >> by.shift;
  auto [quotient, rest] = divide_roughly(x, by);
  // A quotient that is one short has less than half left over, so rounding to nearest mends it.
  if (is_directed(mode)) {
    const word one_short = mask_if(rest >= divisor);
    quotient -= one_short;
    rest -= divisor & one_short;
  }
  return round_cut(wide<1>{quotient},
                   sticky ? cut{2 * rest + 1, divisor} : cut{rest, pinned(divisor / 2)}, negative,
                   mode);
}

/// Rounds off 1 to 19 digits, given that the result fits Q words.
template <std::size_t Q, std::size_t N>
TRUEMUL_INLINE constexpr rounded<Q> round_few_digits(const wide<N>& x, int digits, bool sticky,
                                                     bool negative, rounding_mode mode) noexcept {
  return round_quotient<Q>(x, reciprocal_of_ten(digits), sticky, negative, mode);
}

/// Rounds off one or more digits. `sticky` says that the true value is a little above `x`.
template <std::size_t N>
constexpr rounded<N> round_digits(wide<N> x, int digits, bool sticky, bool negative,
                                  rounding_mode mode) noexcept {
  if (digits > word_digits) x = truncate_digits(x, digits - word_digits, sticky);
  return round_few_digits<N>(x, smaller(digits, word_digits), sticky, negative, mode);
}

}  // namespace TRUEMUL_DETAIL
