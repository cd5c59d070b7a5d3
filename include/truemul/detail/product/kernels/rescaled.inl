// Takes fixed-point operands of up to 32 or 64 bits, where the product loses up to 18 digits.
//
// It estimates the quotient in doubles. Each of at most five roundings errs by 2^-53, so the
// estimate is within 2^-50 of the quotient. Below 2^48 the nearest integer to it is therefore
// under one away, and leaves less than a divisor over. The low word of the product gives that
// remainder exactly, and it decides the rounding.
//
// It gives up on a wider operand, an overflow, a remainder under `rounding::exact`, and a quotient
// beyond 47 bits.

struct rescaled {
  static constexpr const char* name = "rescaled";

  static constexpr void choose(kernel_choice& choice) noexcept {
    const int drop = choice.spec.drop;
    if (drop > 0 && drop <= 9) choice.offer_fixed_point(32);
    if (drop > 0 && drop <= most_settled_drop) choice.offer_fixed_point(64);
  }
  static constexpr void list_bound(bound_key_list& keys) noexcept {
    using enum layout;
    keys.add({32, int64, int64, int128});
    for (const layout all : {int128, any}) {
      for (const int bits : {32, 64}) keys.add({bits, all, all, all});
    }
  }

  template <kernel_key Key>
  struct kernel;
};

template <kernel_key Key>
struct rescaled::kernel : fixed_kernel<Key> {
  static constexpr std::size_t vectors = most_vectors({Key.a, Key.b, Key.out});
  static constexpr std::uint8_t fallback_cost = Key.bits == 32 ? 96 : 32;
  static constexpr float_use needs = float_use::estimates;

  struct dividend {
    words low;
    doubles estimate;
    words fallback;
  };

  lane_rounding rounder;
  words divisor;
  doubles inverse;

  TRUEMUL_INLINE explicit kernel(const product_spec& spec) noexcept
      : fixed_kernel<Key>(spec, std::int64_t{1} << 47),
        rounder(spec.of_remainder),
        divisor(splat<word>(power_of_ten<1>(spec.drop)[0])),
        inverse(splat_double(spec.inverse)) {}

  TRUEMUL_INLINE static dividend product_of(const fixed_lanes& a, const fixed_lanes& b) noexcept {
    if constexpr (Key.bits == 32) {
      const words product = multiply_halves<true>(a.low, b.low);
      return {product, to_doubles(product), a.fallback | b.fallback};
    }
    return {a.low * b.low, pinned(to_doubles(a.low) * to_doubles(b.low)), a.fallback | b.fallback};
  }

  /// Each stage takes the whole bundle, since one vector's chain of instructions is long.
  TRUEMUL_INLINE void apply(const std::byte* a, const std::byte* b,
                            fixed_lanes (&done)[vectors]) const noexcept {
    dividend x[vectors];
    this->combine(a, b, x, *this);
    words guess[vectors];
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i)
      guess[i] = pinned(nearest_words(x[i].estimate, inverse));
    words rest[vectors];
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) rest[i] = pinned(x[i].low - guess[i] * divisor);
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      const words too_large = negative_lanes(rest[i]);
      const words floor = guess[i] + too_large;
      const words left = rest[i] + (too_large & divisor);
      done[i] = this->fit(floor - rounder.goes_up(floor, left, negative_lanes(floor)),
                          x[i].fallback | (left & rounder.exact));
    }
  }
};
