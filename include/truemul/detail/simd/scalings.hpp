// Powers of ten as double-doubles, for the kernels that estimate long quotients.
#pragma once

#include <truemul/detail/base/powers_of_ten.hpp>

namespace TRUEMUL_DETAIL {

/// What multiplies a product by 10^k.
struct scaling {
  double head;    // the first 53 bits of 2 * 10^k
  double tail;    // the next 53
  wide<2> power;  // 10^-k for a negative k, and otherwise 5^k
};

inline constexpr int least_scaling = -38;
inline constexpr int most_scaling = 28;

/// Entry i is for k = i + `least_scaling`.
template <class = void>
inline constexpr auto scalings = [] {
  table_of<scaling, most_scaling - least_scaling + 1> table{};
  const auto set = [&table](int k, const wide<4>& digits, int exponent, const wide<2>& power) {
    const auto part = [&](int shift) {
      return static_cast<double>((digits >> shift)[0] % (word{1} << 53)) *
             same_bits_as<double>(to_word(1023 + exponent + shift) << 52);
    };
    const int length = bit_length(digits);
    table.at[k - least_scaling] = {part(length - 53), part(length - 106), power};
  };
  wide<4> inverse{0, 0, 0, word{1} << 63};
  for (int k = -1; k >= least_scaling; --k) {
    take_remainder(inverse, reciprocal_of_ten(1));
    set(k, inverse, 1 - 255, power_of_ten<2>(-k));
  }
  for (int k = 0; k <= most_scaling; ++k) {
    const wide<2> power = power_of_ten<2>(k);
    set(k, {0, 0, power[0], power[1]}, 1 - 128, power >> k);
  }
  return table;
}();

}  // namespace TRUEMUL_DETAIL
