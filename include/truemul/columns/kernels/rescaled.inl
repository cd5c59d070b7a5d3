// Takes fixed-point operands of up to 32, 64 or 128 bits, where the product loses digits.
//
// It estimates the quotient in doubles. Each of at most nine roundings errs by 2^-53, so the
// estimate is within 2^-49.8 of the quotient. Below 2^48 the nearest integer to it is therefore
// under one away, and leaves less than a divisor over. The low words of the product give that
// remainder exactly, and it decides the rounding.
//
// It gives up on a wider operand, an overflow, a remainder under `rounding::exact`, and a quotient
// beyond 47 bits, or 46 if more than 18 digits are lost. If at most 14 are, the 128-bit kernel
// estimates twice, and so takes quotients of 62 bits.

template <kernel_key Key>
  requires(Key.method == kernel_method::rescaled)
struct product_kernel<Key> : fixed_kernel<Key> {
  static constexpr bool is_widest = Key.bits == 128;
  static constexpr std::size_t vectors = is_widest ? 2 : most_vectors({Key.a, Key.b, Key.out});
  static constexpr std::uint8_t fallback_cost = is_widest ? 2 : (Key.bits == 32 ? 96 : 32);
  static constexpr float_use needs = float_use::estimates;
  /// A first round finds a quotient of up to 62 bits to within 2^14, which times 10^14 fits a word.
  static constexpr int most_drop_in_two_rounds = 14;

  struct dividend {
    fixed_lanes low_words;
    doubles estimate;
  };

  lane_rounding rounder;
  words divisor;
  doubles inverse;
  int drop;

  TRUEMUL_INLINE explicit product_kernel(const product_spec& spec) noexcept
      : fixed_kernel<Key>(
            spec, std::int64_t{1} << (is_widest && spec.drop <= most_drop_in_two_rounds ? 62 : 47)),
        rounder(spec.of_floor),
        divisor(splat<word>(divisor_for(spec.drop))),
        inverse(splat_double(spec.inverse)),
        drop(spec.drop) {}

  [[nodiscard]] TRUEMUL_INLINE dividend product_of(const fixed_lanes& a,
                                                   const fixed_lanes& b) const noexcept {
    if constexpr (Key.bits == 32) {
      const fixed_lanes product = exact_lanes<Key.bits>(a, b);
      return {product, to_doubles(product.low)};
    }
    return {
        is_widest ? low_lanes(a, b) : fixed_lanes{a.low * b.low, words{}, a.fallback | b.fallback},
        pinned(estimate_of<Key.bits>(a) * estimate_of<Key.bits>(b))};
  }

  [[nodiscard]] TRUEMUL_INLINE fixed_lanes round(words floor, words rest,
                                                 words fallback) const noexcept {
    return this->fit(floor - rounder.goes_up(floor, rest, negative_lanes(floor)),
                     fallback | (rest & rounder.exact));
  }

  /// For a divisor of two words, finds the nearest multiple of a half and the side that the
  /// quotient is on.
  [[nodiscard]] TRUEMUL_INLINE fixed_lanes round_in_quarters(const dividend& x) const noexcept {
    const wide<2> half = multiply_low<2>(power_of_ten<2>(drop - 1), wide<1>{5});
    const words halves = nearest_words(x.estimate, inverse + inverse);
    const fixed_lanes nearest = low_lanes({halves, negative_lanes(halves), words{}},
                                          {splat<word>(half[0]), splat<word>(half[1]), words{}});
    const words high = x.low_words.high - nearest.high + as<words>(x.low_words.low < nearest.low);
    const auto differs = as<words>((high | (x.low_words.low ^ nearest.low)) != 0);
    const words quarters = halves + halves + ((negative_lanes(high) | 1) & differs);
    return round(as<words>(as<vec<std::int64_t>>(quarters) >> 2), quarters & 3,
                 x.low_words.fallback | (halves + (word{1} << 47)) >> 48);
  }

  /// Each stage takes the whole group, since one vector's chain of instructions is long.
  TRUEMUL_INLINE void apply(const std::byte* a, const std::byte* b,
                            fixed_lanes (&done)[vectors]) const noexcept {
    dividend x[vectors];
    this->combine(a, b, x, *this);
    if (is_widest && drop > most_settled_drop) {
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < vectors; ++i) done[i] = round_in_quarters(x[i]);
      return;
    }
    words quotient[vectors] = {};
    if (is_widest && drop <= most_drop_in_two_rounds) {
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < vectors; ++i) {
        const words coarse = nearest_words(x[i].estimate, inverse * 0x1p-14);
        quotient[i] = coarse << 14;
        x[i].low_words.fallback |= (coarse + (word{1} << 48)) >> 49;
        x[i].low_words.low -= quotient[i] * divisor;
        x[i].estimate = to_doubles(x[i].low_words.low);
      }
    }
    words guess[vectors];
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i)
      guess[i] = pinned(nearest_words(x[i].estimate, inverse));
    words rest[vectors];
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i)
      rest[i] = pinned(x[i].low_words.low - guess[i] * divisor);
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      const words too_large = negative_lanes(rest[i]);
      done[i] = round(quotient[i] + guess[i] + too_large, rest[i] + (too_large & divisor),
                      x[i].low_words.fallback);
    }
  }
};
