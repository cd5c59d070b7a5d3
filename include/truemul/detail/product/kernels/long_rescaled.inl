// Takes fixed-point operands of up to 104 bits, where the product loses up to 38 digits.
//
// It estimates the quotient in double-doubles, and settles its last unit as simd/quotients.inl
// explains. That takes the product's low word, or two words if more than 18 digits are lost.
//
// It gives up on a wider operand, a remainder under `rounding::exact`, a quotient beyond 98 bits,
// and one that is beyond the result's limits or very near them.

struct long_rescaled {
  static constexpr const char* name = "long_rescaled";

  static constexpr void choose(kernel_choice& choice) noexcept {
    if (choice.spec.drop > 0 && choice.spec.drop <= 2 * word_digits) choice.offer_fixed_point(104);
  }
  static constexpr void list_bound(bound_key_list& keys) noexcept {
    using enum layout;
    for (const layout all : {int128, int256, any}) keys.add({104, all, all, all});
  }

  template <kernel_key Key>
  struct kernel;
};

template <kernel_key Key>
struct long_rescaled::kernel : fixed_kernel<Key> {
  static constexpr std::size_t vectors = 2;
  static constexpr std::uint8_t fallback_cost = 2;
  static constexpr float_use needs = float_use::estimates;

  struct factors {
    fixed_lanes a;
    fixed_lanes b;
  };

  lane_rounding rounder;
  double_double inverse;
  fixed_lanes half_divisor;
  doubles least_estimate;
  doubles most_estimate;
  bool is_settled_in_a_word;

  TRUEMUL_INLINE explicit kernel(const product_spec& spec) noexcept
      : fixed_kernel<Key>(spec),
        rounder(spec.of_floor),
        least_estimate(splat_double(-halves_within(-spec.least, -spec.least_high))),
        most_estimate(splat_double(halves_within(spec.most, spec.most_high + 1))),
        is_settled_in_a_word(spec.drop <= most_settled_drop) {
    const scaling& by = scalings<>.at[-spec.drop - least_scaling];
    const wide<2> half = by.power >> 1;
    inverse = {splat_double(by.head), splat_double(by.tail)};
    half_divisor = {splat<word>(half[0]), splat<word>(half[1]), words{}};
  }

  /// An estimate up to which a quotient is surely within a limit, given as in the spec.
  TRUEMUL_INLINE static double halves_within(std::int64_t low, std::int64_t high) noexcept {
    const double limit = high > 0 ? static_cast<double>(high) * 0x1p64 : static_cast<double>(low);
    return smaller(limit * (2 - 0x1p-47), most_halves);
  }

  TRUEMUL_INLINE static factors product_of(const fixed_lanes& a, const fixed_lanes& b) noexcept {
    return {a, b};
  }

  /// Each stage takes the whole bundle, since one vector's chain of instructions is long.
  TRUEMUL_INLINE void apply(const std::byte* a, const std::byte* b,
                            fixed_lanes (&done)[vectors]) const noexcept {
    factors x[vectors];
    this->combine(a, b, x, *this);
    double_double estimates[vectors];
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      estimates[i] = multiply_pairs(to_double_double(x[i].a.low, x[i].a.high),
                                    to_double_double(x[i].b.low, x[i].b.high));
    }
    split_lanes<50> halves[vectors];
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      estimates[i] = multiply_pairs(estimates[i], inverse);
      halves[i] = nearest_halves(estimates[i]);
    }
    words sides[vectors];
    if (is_settled_in_a_word) {
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < vectors; ++i)
        sides[i] = x[i].a.low * x[i].b.low - halves[i].joined().low * half_divisor.low;
    } else {
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < vectors; ++i) {
        sides[i] = compare_low_words(low_lanes(x[i].a, x[i].b),
                                     low_lanes(halves[i].joined(), half_divisor));
      }
    }
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      const doubles size = estimates[i].head;
      done[i] = round_halves(halves[i], sides[i], as<words>(size < 0), rounder);
      done[i].fallback |= x[i].a.fallback | x[i].b.fallback | as<words>(size < least_estimate) |
                          as<words>(size > most_estimate);
    }
  }
};
