// A whole count, split by weights: the method of largest remainders.
#pragma once

#include <vector>

#include <truemul/detail/core/real.hpp>

namespace TRUEMUL_DETAIL {

/// A count of steps, in two's complement.
using step_count = wide<6>;

/// Adds one to the `count` shares with the largest remainders, the earlier first. Each remainder
/// has `bits` bits, in whole words. It settles them from the top bit down, in time linear in the
/// shares.
TRUEMUL_ON_DEMAND
void round_up_largest(std::vector<step_count>& shares, const std::vector<word>& remainders,
                      std::size_t bits, std::size_t count) {
  const std::size_t length = (bits + 63) / 64;
  std::vector<std::size_t> tied(shares.size());
  for (std::size_t i = 0; i < tied.size(); ++i) tied[i] = i;
  const auto round_up = [&shares](std::size_t i) { shares[i] = shares[i] + step_count{1}; };
  while (count != 0 && bits-- != 0) {
    const auto has_bit = [&](std::size_t i) {
      return (remainders[i * length + bits / 64] >> bits % 64 & 1) != 0;
    };
    std::size_t ones = 0;
    for (const std::size_t i : tied) ones += std::size_t{has_bit(i)};
    // Either all those with the bit go up, or none without it does.
    const bool takes_ones = ones <= count;
    std::size_t kept = 0;
    for (const std::size_t i : tied) {
      if (has_bit(i) != takes_ones) tied[kept++] = i;
      if (has_bit(i) && takes_ones) round_up(i);
    }
    tied.resize(kept);
    if (takes_ones) count -= ones;
  }
  for (std::size_t i = 0; i < count; ++i) round_up(tied[i]);
}

/// Fills `shares`, which then add up to `count`, or says why the weights cannot split it.
TRUEMUL_ON_DEMAND
error_info split_count(const natural& count, const std::vector<factor>& weights,
                       std::vector<step_count>& shares) {
  const std::size_t parts = weights.size();
  int scale = std::numeric_limits<int>::lowest();
  int exponent = 0;
  for (std::size_t i = 0; i < parts; ++i) {
    const factor& weight = weights[i];
    if (weight.kind != binary_kind::finite) {
      return {error_kind::not_finite, "a weight is NaN or infinite", 0, i};
    }

    scale = larger(scale, weight.digits.scale);
    exponent = smaller(exponent, weight.exponent);
  }
  const auto whole = [scale, exponent](const factor& weight) {
    natural x(weight.digits.magnitude);
    scale_up(x, scale - weight.digits.scale, weight.exponent - exponent);
    return x;
  };
  natural sum(wide<1>{0});
  bool is_sum_negative = false;
  for (const factor& weight : weights)
    add_signed(sum, is_sum_negative, whole(weight), weight.digits.negative);
  shares.resize(parts);
  if (count.size == 0 && parts != 0) return {};
  if (sum.size == 0) return {error_kind::bad_argument, "the weights add up to zero"};

  const std::size_t length = sum.size;
  std::vector<word> remainders(parts * length);
  word left_over = count[0];
  for (std::size_t i = 0; i < parts; ++i) {
    natural size = whole(weights[i]);
    multiply_by(size, count);
    natural rest = take_remainder(size, sum);
    // A share that `abridge` cuts is too large for any type.
    const bool negative = weights[i].digits.negative != is_sum_negative;
    shares[i] = abridge<6>(size);
    if (negative) shares[i] = negate_if(shares[i], sign::minus);
    if (negative && rest.size != 0) {
      // Rounding down takes it one further from zero.
      shares[i] = shares[i] - step_count{1};
      bool is_below = true;
      add_signed(rest, is_below, sum, sign::plus);
    }
    for (std::size_t j = 0; j < length; ++j) remainders[i * length + j] = rest[j];
    left_over -= shares[i][0];
  }
  round_up_largest(shares, remainders, static_cast<std::size_t>(bit_length(sum)),
                   static_cast<std::size_t>(left_over));
  return {};
}

}  // namespace TRUEMUL_DETAIL
