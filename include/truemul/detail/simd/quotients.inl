// Quotients of up to 98 bits, estimated in double-doubles and settled by their low words.
//
// Let u be 2^-53. The product of two exact operands errs by 6 u^2 of itself, and multiplying it by
// an entry of `scalings` adds 17 u^2. A quotient is counted in halves, of which there are fewer
// than 2^99, so the estimate is within 0.18 of it and `nearest_halves` within 0.75. The dividend
// then differs from that many halves of the divisor by less than a divisor. Low words give that
// difference exactly, and its sign says which quarter the quotient is in.

inline constexpr double most_halves = 0x1p99;

TRUEMUL_INLINE double_double multiply_pairs(const double_double& a,
                                            const double_double& b) noexcept {
  const doubles head = pinned(a.head * b.head);
  return {head, fused(a.tail, b.head, fused(a.head, b.tail, fused(a.head, b.head, -head)))};
}

/// upper * 2^Shift + lower, in which both are signed.
template <int Shift>
struct split_lanes {
  words upper;
  words lower;

  [[nodiscard]] TRUEMUL_INLINE fixed_lanes joined() const noexcept {
    return {(upper << Shift) + lower, shift_signed(upper + shift_signed(lower, Shift), 64 - Shift),
            words{}};
  }
};

/// Adding a large constant rounds the head to a multiple of 2^50.
TRUEMUL_INLINE split_lanes<50> nearest_halves(const double_double& x) noexcept {
  const doubles upper = pinned(x.head + 0x1.8p102);
  const doubles lower = pinned(pinned(x.head - pinned(upper - 0x1.8p102)) + x.tail);
  return {as<words>(upper) - bits_of(0x1.8p102), nearest_words(lower, splat_double(1))};
}

/// A word with the sign of a - b, which must be below 2^127 in magnitude.
TRUEMUL_INLINE words compare_low_words(const fixed_lanes& a, const fixed_lanes& b) noexcept {
  return (a.high - b.high + as<words>(a.low < b.low)) | (as<words>(a.low != b.low) & 1);
}

/// Rounds a quotient that is above its nearest halves if `side` is positive, and below if negative.
TRUEMUL_INLINE fixed_lanes round_halves(const split_lanes<50>& halves, words side, words negative,
                                        const lane_rounding& rounder) noexcept {
  const words quarters =
      halves.lower + halves.lower + negative_lanes(side) - greater_lanes(side, words{});
  const words floor = shift_signed(quarters, 2);
  fixed_lanes rounded =
      split_lanes<49>{halves.upper, floor - rounder.goes_up(floor, quarters & 3, negative)}
          .joined();
  rounded.fallback = quarters & 3 & rounder.exact;
  return rounded;
}
