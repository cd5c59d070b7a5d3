// `rounds_away` as numbers, so that a vector decides any mode with one comparison.
#pragma once

#include <truemul/detail/core/rounding.hpp>

namespace truemul::detail {

/// A quotient goes up by one where its remainder exceeds the threshold for its sign. Under a mode
/// that breaks ties by parity, the remainder first gains 1 if the quotient's last bit is the one
/// that must go, which tips an exact half over the threshold.
struct thresholds {
  std::uint64_t positive = 0;
  std::uint64_t negative = 0;
  std::uint64_t odd = 0;    // 1 if ties are broken by parity
  std::uint64_t stays = 0;  // the last bit of a quotient that stays as it is on a tie
  std::uint64_t exact = 0;  // all ones if any remainder is an error
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// Whether a negative quotient was rounded down, as in two's complement, or toward zero.
enum class quotient_form : std::uint8_t { floored, magnitude };

/// Asks `rounds_away` about remainders of one, two and three quarters of the divisor. A floored
/// negative quotient goes up exactly when its magnitude does not.
constexpr thresholds thresholds_for(rounding_mode mode, word divisor, quotient_form form) noexcept {
  const bool ties_to_odd = rounds_away(mode, sign::plus, parity::even, {2, 2}) &&
                           !rounds_away(mode, sign::plus, parity::odd, {2, 2});
  const auto threshold = [=](bool negative) {
    const bool mirrored = negative && form == quotient_form::floored;
    const auto goes_up = [=](word quarters) {
      return mirrored != rounds_away(mode, negative, mirrored != ties_to_odd,
                                     {mirrored ? 4 - quarters : quarters, 2});
    };
    if (goes_up(1)) return word{0};
    return goes_up(3) ? divisor / 2 - word{goes_up(2)} : divisor;
  };
  return {threshold(sign::plus), threshold(sign::minus),
          word{rounds_away(mode, sign::plus, parity::odd, {2, 2}) !=
               rounds_away(mode, sign::plus, parity::even, {2, 2})},
          word{ties_to_odd}, mask_if(mode == rounding_mode::exact)};
}

}  // namespace TRUEMUL_DETAIL
