// A whole count, split by weights: the method of largest remainders.
#pragma once

#include <algorithm>
#include <vector>

#include <truemul/floating/real.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

/// Fills `shares`, which then add up to `count`, or says why the weights cannot split it.
TRUEMUL_ON_DEMAND
error_info split_count(const natural& count, const std::vector<factor>& weights,
                       std::vector<wide<4>>& shares) {
  const std::size_t parts = weights.size();
  int scale = std::numeric_limits<int>::lowest();
  int exponent = 0;
  for (std::size_t i = 0; i < parts; ++i) {
    const factor& weight = weights[i];
    if (weight.kind != binary_kind::finite) {
      return {error_kind::not_finite, "a weight is NaN or infinite", 0, i};
    }
    if (sign_of(weight.digits) < 0) return {error_kind::bad_argument, "a weight is negative", 0, i};
    scale = larger(scale, weight.digits.scale);
    exponent = smaller(exponent, weight.exponent);
  }
  const auto whole = [scale, exponent](const factor& weight) {
    natural x(weight.digits.magnitude);
    scale_up(x, scale - weight.digits.scale, weight.exponent - exponent);
    return x;
  };
  natural sum(wide<1>{0});
  for (const factor& weight : weights) {
    bool negative = false;
    add_signed(sum, negative, whole(weight), sign::plus);
  }
  if (sum.size == 0) return {error_kind::bad_argument, "the weights add up to zero"};

  // Each remainder has `length` words, the most significant first.
  const std::size_t length = sum.size;
  std::vector<word> remainders(parts * length);
  std::vector<std::size_t> order(parts);
  shares.resize(parts);
  word left_over = count[0];
  for (std::size_t i = 0; i < parts; ++i) {
    natural share = whole(weights[i]);
    multiply_by(share, count);
    const natural rest = take_remainder(share, sum);
    for (std::size_t j = 0; j < length; ++j) remainders[i * length + j] = rest[length - 1 - j];
    shares[i] = resize<4>(abridge<5>(share));
    left_over -= share[0];
    order[i] = i;
  }
  const auto goes_first = [&remainders, length](std::size_t a, std::size_t b) {
    for (std::size_t j = 0; j < length; ++j) {
      const word x = remainders[a * length + j];
      const word y = remainders[b * length + j];
      if (x != y) return x > y;
    }
    return a < b;
  };
  const auto last = order.begin() + static_cast<std::ptrdiff_t>(left_over);
  std::nth_element(order.begin(), last, order.end(), goes_first);
  for (auto at = order.begin(); at != last; ++at) shares[*at] = shares[*at] + wide<4>{1};
  return {};
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
