// The one function that decides a rounding, and its use on decimal digits.
#pragma once

#include <truemul/ground/powers_of_ten.hpp>
#include <truemul/policies.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// What truncation cut off a magnitude, beside half a unit in the last place that it kept. Where
/// `half` is even, anything still further down may be folded into the lowest bit of `rest`.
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
    case rounding_mode::ceiling: return (lost.rest != 0) & !negative;
    case rounding_mode::floor: return (lost.rest != 0) & negative;
    default: return false;
  }
}

/// Whether a mode looks only at the sign, and not at which neighbour is nearer.
constexpr bool is_directed(rounding_mode mode) noexcept {
  return rounds_away(mode, false, false, {1, 2}) == rounds_away(mode, false, false, {3, 2});
}

template <std::size_t N>
struct rounded {
  wide<N> magnitude;
  bool inexact;
};

/// The caller leaves room for the carry.
template <std::size_t N>
TRUEMUL_INLINE constexpr rounded<N> round_cut(const wide<N>& kept, cut lost, bool negative,
                                              rounding_mode mode) noexcept {
  return {kept + wide<N>{word{rounds_away(mode, negative, (kept[0] & 1) != 0, lost)}},
          lost.rest != 0};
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

}  // namespace truemul::detail::inline TRUEMUL_TARGET
