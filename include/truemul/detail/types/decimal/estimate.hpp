// Rounding off a decimal's digits with three multiplications in place of a long division.
#pragma once

#include <truemul/detail/types/decimal/fit.hpp>

namespace TRUEMUL_DETAIL {

/// A magnitude below 2^96 * 10^k, shifted to fill two words and multiplied by `inverse`, leaves in
/// the top two words its quotient by 10^k with 31 bits of fraction.
struct quotient_estimator {
  wide<2> inverse;  // 2^(223 - shift) / 10^k, rounded down
  int shift;        // to the left, of three words whose top two are then kept
};

inline constexpr int estimate_fraction_bits = 31;
inline constexpr int most_estimated_drop = 2 * max_decimal_scale;
/// Up to this many digits, a magnitude has two words and no bit of it is shifted out.
inline constexpr int most_short_drop = 9;
/// Up to this many digits, the estimate always rounds rightly: the fractions that can occur are
/// multiples of 10^-8, which is over 16 units of its last bit, and its error is at most 5.
inline constexpr int most_certain_drop = 8;

inline constexpr auto quotient_estimators = [] {
  table_of<quotient_estimator, most_estimated_drop + 1> table{};
  word digits[7] = {word{1} << 31};  // 2^223 / 10^drop in 32-bit digits, highest first
  for (int drop = 1; drop <= most_estimated_drop; ++drop) {
    word rest = 0;
    for (word& digit : digits) {
      rest = rest % 10 << 32 | digit;
      digit = rest / 10;
    }
    const int shift = drop < 29 ? 96 - bits_of_power_of_ten(drop) : 0;
    const word parts[] = {digits[5] << 32 | digits[6], digits[3] << 32 | digits[4],
                          digits[1] << 32 | digits[2], digits[0]};
    const word* const from = parts + shift / 64;
    table.at[drop] = {{from[1] << 1 << (63 - shift % 64) | from[0] >> shift % 64,
                       from[2] << 1 << (63 - shift % 64) | from[1] >> shift % 64},
                      shift % 64};
  }
  return table;
}();

/// A quotient with 31 bits of fraction, too large by at most 5. Before that was added it was short
/// by under 1 for the shift, 1 for the inverse, and 3 for the partial products that are left out.
class quotient_estimate {
 public:
  /// Two words for up to `most_short_drop` digits, and three for more.
  template <std::size_t N>
  TRUEMUL_INLINE constexpr quotient_estimate(const wide<N>& x, int drop) noexcept {
    const quotient_estimator& by = quotient_estimators.at[drop];
    const word high = funnel_left(x[N - 1], x[N - 2], by.shift);
    const word low = N == 2 ? x[0] << by.shift : funnel_left(x[1], x[0], by.shift);
    value_ = wide<1>{high} * wide<1>{by.inverse[1]} +
             wide<2>{multiply_words(high, by.inverse[0]).high} +
             wide<2>{multiply_words(low, by.inverse[1]).high} + wide<2>{5};
  }

  /// Whether it is clear of every whole and every half, and so rounds as the true quotient does.
  [[nodiscard]] TRUEMUL_INLINE constexpr bool is_clear() const noexcept {
    return value_[0] % half >= 8;
  }

  /// Right if `is_clear()`, or for up to `most_certain_drop` digits.
  [[nodiscard]] TRUEMUL_INLINE constexpr rounded<2> round(bool negative,
                                                          rounding_mode mode) const noexcept {
    const wide<2> kept{funnel_left(value_[1], value_[0], 64 - estimate_fraction_bits),
                       value_[1] >> estimate_fraction_bits};
    return round_cut(kept, {value_[0] & (2 * half - 8), half}, negative, mode);
  }

 private:
  static constexpr word half = word{1} << (estimate_fraction_bits - 1);

  wide<2> value_{};
};

inline constexpr int least_roughly_rounded_drop = 14;

/// Rounds 14 to 28 digits off a coefficient with one multiplication, of its top 64 bits by those of
/// the inverse. That leaves 14 bits of fraction or more, and is short by under 3 of the last.
/// Returns false if the quotient is too near a whole or a half to say.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr bool round_roughly(const exact<2>& x, int drop, rounding_mode mode,
                                            rounded<2>& kept) noexcept {
  const quotient_estimator& by = quotient_estimators.at[drop];
  const word top = x.magnitude[1] << 32 | x.magnitude[0] >> 32;
  const word estimate = multiply_words(top, by.inverse[1]).high;
  const word fraction = estimate << (by.shift + 1);
  constexpr word half = word{1} << 63;
  const rounded<1> whole =
      round_cut(wide<1>{estimate >> (63 - by.shift)}, {fraction, half}, x.negative, mode);
  kept = {resize<2>(whole.magnitude), true};
  return fraction % half - 1 < half - (word{1} << 52);
}

/// `fit_decimal` for a magnitude of two words.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr flagged_decimal fit_two_words(const exact<2>& x,
                                                       rounding_mode mode) noexcept {
  const int drop = digits_to_drop(x);
  if (drop == 0) return pack_decimal(x);
  if (drop <= most_short_drop && drop <= x.scale) [[likely]] {
    const quotient_estimate estimate(x.magnitude, drop);
    if (drop <= most_certain_drop || estimate.is_clear()) [[likely]] {
      return pack_rounded(estimate.round(x.negative, mode), x.scale - drop, x.negative, mode);
    }
  }
  return fit_decimal(exact<3>{{x.magnitude[0], x.magnitude[1]}, x.scale, x.negative}, no_sticky,
                     mode);
}

}  // namespace TRUEMUL_DETAIL
