// Takes fixed-point operands of up to 32, 64 or 128 bits, where the product loses no digit.
//
// It multiplies them as integers, from 32-bit halves, and at 64 bits may append zeros. At 128 bits
// only the low two words are computed, and an estimate in doubles shows that there are no more. It
// gives up on a wider operand, and on a product beyond the result's limits or very near them.

struct lossless {
  static constexpr const char* name = "lossless";

  static constexpr void choose(kernel_choice& choice) noexcept {
    const int drop = choice.spec.drop;
    const int widest = larger(most_bits_in(choice.a), most_bits_in(choice.b));
    // If an earlier method has taken the spec, it does the rows of up to 32 bits.
    const bool is_first = choice.count == 0;
    if (drop == 0 && is_first) choice.offer_fixed_point(32);
    if (drop == 0 ? widest > 32 || !is_first : drop < 0 && -drop <= 2 * most_settled_drop)
      choice.offer_fixed_point(64);
    if (drop == 0 && widest > 64 && is_wide(choice.out)) choice.offer_fixed_point(128);
  }
  static constexpr void list_bound(bound_key_list& keys) noexcept {
    using enum layout;
    keys.add({32, int32, int32, int64});
    keys.add({32, int64, int64, int32});
    keys.add({32, int64, int64, int64});
    keys.add({32, int128, int32, int128});
    keys.add({64, int64, int64, int128});
    keys.add({64, int256, int256, int256});
    for (const layout all : {int128, any}) {
      for (const int bits : {32, 64, 128}) keys.add({bits, all, all, all});
    }
  }

  template <kernel_key Key>
  struct kernel;
};

template <kernel_key Key>
struct lossless::kernel : fixed_kernel<Key> {
  static constexpr bool is_short = Key.bits == 32;
  static constexpr std::size_t vectors = is_short ? most_vectors({Key.a, Key.b, Key.out}) : 2;
  static constexpr std::uint8_t fallback_cost = is_short ? 24 : (Key.bits == 64 ? 16 : 4);
  static constexpr float_use needs = Key.bits == 128 ? float_use::estimates : float_use::none;

  // If both layouts fit 32 bits, only the result's limits can fail. A product is within them when
  // its
  // distance from each is not negative, so only a sign bit need be tested.
  static constexpr bool checks_by_sign = is_short && bytes_in(Key.a) + int{!has_sign(Key.a)} <= 4 &&
                                         bytes_in(Key.b) + int{!has_sign(Key.b)} <= 4;
  static constexpr word fallback_bits = checks_by_sign ? word{1} << 63 : ~word{0};

  words least_high;
  words most_high;
  bool has_high;
  int zeros;

  TRUEMUL_INLINE explicit kernel(const product_spec& spec) noexcept
      : fixed_kernel<Key>(spec, is_short ? (std::int64_t{1} << 62) - 1 : highest_of<std::int64_t>),
        least_high(splat<word>(to_word(spec.least_high))),
        most_high(splat<word>(to_word(spec.most_high))),
        has_high(spec.most_high >= 0),
        zeros(-spec.drop) {}

  TRUEMUL_INLINE static fixed_lanes within_a_word(fixed_lanes x) noexcept {
    x.fallback |= x.high ^ negative_lanes(x.low);
    return x;
  }

  TRUEMUL_INLINE static fixed_lanes product_of(const fixed_lanes& a,
                                               const fixed_lanes& b) noexcept {
    if constexpr (Key.bits == 128) {
      const doubles size = estimate_of(a) * estimate_of(b);
      fixed_lanes product = low_lanes(a, b);
      product.fallback |= greater_lanes(magnitude_bits(size), splat<word>(bits_of(0x1.fp126)));
      return product;
    } else {
      return exact_lanes<Key.bits>(a, b);
    }
  }

  TRUEMUL_INLINE void apply(const std::byte* x, const std::byte* y,
                            fixed_lanes (&done)[vectors]) const noexcept {
    this->template combine<vectors>(x, y, done, *this);
    if constexpr (Key.bits == 64) {
      for (int left = zeros; left > 0; left -= most_settled_drop) {
        const words power = splat<word>(power_of_ten<1>(smaller(left, most_settled_drop))[0]);
        TRUEMUL_UNROLL
        for (fixed_lanes& product : done)
          product = product_of(within_a_word(product), {power, words{}, words{}});
      }
    }
    if constexpr (checks_by_sign) {
      TRUEMUL_UNROLL
      for (fixed_lanes& product : done)
        product.fallback = (product.low - this->least) | (this->most - product.low);
    } else if (!has_high) {
      TRUEMUL_UNROLL
      for (fixed_lanes& product : done)
        product =
            this->fit(product.low, is_short ? product.fallback : within_a_word(product).fallback);
    } else if (!is_short || least_high[0] == 0) {
      // Checking the high word alone leaves the few values nearest to a limit to the scalar kernel.
      TRUEMUL_UNROLL
      for (fixed_lanes& product : done) {
        product.fallback |=
            greater_lanes(product.high, most_high) | greater_lanes(least_high, product.high);
      }
    }
  }
};
