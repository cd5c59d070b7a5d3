// Products of integers in lanes, their estimates, and their rounding.

/// The low and high words of two unsigned words' product.
TRUEMUL_INLINE two_vectors multiply_lanes(words a, words b) noexcept {
  const words lowest = multiply_halves<false>(a, b);
  const words first = multiply_halves<false>(a >> 32, b) + (lowest >> 32);
  const words second = multiply_halves<false>(a, b >> 32) + (first & low_half_mask);
  return {second << 32 | (lowest & low_half_mask),
          multiply_halves<false>(a >> 32, b >> 32) + (first >> 32) + (second >> 32)};
}

/// The exact product of operands within one word.
template <int Bits>
TRUEMUL_INLINE fixed_lanes exact_lanes(const fixed_lanes& a, const fixed_lanes& b) noexcept {
  if constexpr (Bits == 32) {
    const words low = multiply_halves<true>(a.low, b.low);
    return {low, negative_lanes(low), a.fallback | b.fallback};
  } else {
    const auto [low, high] = multiply_lanes(a.low, b.low);
    return {low, high - (negative_lanes(a.low) & b.low) - (negative_lanes(b.low) & a.low),
            a.fallback | b.fallback};
  }
}

/// The low two words of the product of two-word operands.
TRUEMUL_INLINE fixed_lanes low_lanes(const fixed_lanes& a, const fixed_lanes& b) noexcept {
  const auto [low, high] = multiply_lanes(a.low, b.low);
  return {low, high + a.low * b.high + a.high * b.low, a.fallback | b.fallback};
}

/// Two words shifted left by up to 127 bits, a count for each lane.
TRUEMUL_INLINE fixed_lanes shift_left(const fixed_lanes& x, words bits) noexcept {
  const words low = x.low << (bits & 63);
  const words high = x.high << (bits & 63) | x.low >> 1 >> (~bits & 63);
  const auto is_short = (bits & 64) == 0;
  return {is_short ? low : words{}, is_short ? high : low, x.fallback};
}

/// A two-word integer as a double, with an error of at most three roundings. The halves of a low
/// word go into the fractions of two powers of two, and are added from the top, so that a small
/// negative value cancels exactly.
TRUEMUL_INLINE doubles estimate_of(const fixed_lanes& x) noexcept {
  const doubles upper = pinned(as<doubles>(x.low >> 32 | bits_of(0x1p84)) - (0x1p84 + 0x1p52));
  const auto lower = as<doubles>((x.low & low_half_mask) | bits_of(0x1p52));
  return pinned(fused(to_doubles(x.high), splat_double(0x1p64), upper) + lower);
}

/// The spec's `thresholds`, in every lane.
struct lane_rounding {
  words positive;
  words difference;
  words odd;
  words stays;
  words exact;

  TRUEMUL_INLINE explicit lane_rounding(const thresholds& given) noexcept
      : positive(splat<word>(given.positive)),
        difference(splat<word>(given.positive ^ given.negative)),
        odd(splat<word>(given.odd)),
        stays(splat<word>(given.stays)),
        exact(splat<word>(given.exact)) {}

  /// All ones where the quotient goes up.
  [[nodiscard]] TRUEMUL_INLINE words goes_up(words quotient, words rest,
                                             words negative) const noexcept {
    return greater_lanes(rest + ((quotient ^ stays) & odd), positive ^ (negative & difference));
  }
};
