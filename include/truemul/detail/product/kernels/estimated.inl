// Takes fixed-point operands of up to 128 bits, where the product loses more than 18 digits.
//
// It estimates the quotient in doubles, and computes no remainder. Each of at most nine roundings
// errs by 2^-53, so the estimate is within 2^-49.8 of the quotient. A directed mode moves the
// estimate by a half, so that every mode rounds it to nearest. That is right unless the estimate is
// within its error of halfway. The kernel gives up on those rows, which include ties, or in a
// directed mode exact quotients. It also gives up on a wider operand, a quotient beyond 47 bits,
// and an overflow.

struct estimated {
  static constexpr const char* name = "estimated";

  static constexpr void choose(kernel_choice& choice) noexcept {
    if (choice.spec.drop > most_settled_drop && choice.spec.result.mode != rounding_mode::exact)
      choice.offer_fixed_point(128);
  }
  static constexpr void list_bound(bound_key_list& keys) noexcept {
    using enum layout;
    for (const layout all : {int128, any}) keys.add({128, all, all, all});
  }

  template <kernel_key Key>
  struct kernel;
};

template <kernel_key Key>
struct estimated::kernel : fixed_kernel<Key> {
  static constexpr std::size_t vectors = most_vectors({Key.a, Key.b, Key.out});
  static constexpr std::uint8_t fallback_cost = 32;
  static constexpr float_use needs = float_use::estimates;

  struct dividend {
    doubles estimate;
    words fallback;
  };

  doubles inverse;
  doubles positive_shift;
  doubles negative_shift;
  bool has_shift;

  TRUEMUL_INLINE explicit kernel(const product_spec& spec) noexcept
      : fixed_kernel<Key>(spec, std::int64_t{1} << 47),
        inverse(splat_double(spec.inverse)),
        positive_shift(splat_double(spec.of_floor.positive == 0 ? 0.5 : -0.5)),
        negative_shift(splat_double(spec.of_floor.negative == 0 ? 0.5 : -0.5)),
        has_shift(is_directed(spec.result.mode)) {}

  [[nodiscard]] TRUEMUL_INLINE dividend product_of(const fixed_lanes& a,
                                                   const fixed_lanes& b) const noexcept {
    return {pinned(pinned(estimate_of(a) * inverse) * estimate_of(b)), a.fallback | b.fallback};
  }

  TRUEMUL_INLINE void apply(const std::byte* a, const std::byte* b,
                            fixed_lanes (&done)[vectors]) const noexcept {
    dividend x[vectors];
    this->combine(a, b, x, *this);
    if (has_shift) {
      TRUEMUL_UNROLL
      for (dividend& one : x) {
        const doubles shift = one.estimate < 0 ? negative_shift : positive_shift;
        one.estimate = pinned(one.estimate + (one.estimate == 0 ? doubles{} : shift));
      }
    }
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      const words nearest = nearest_words(x[i].estimate, splat_double(1));
      const auto distance =
          as<doubles>(magnitude_bits(pinned(x[i].estimate - small_to_doubles(nearest))));
      const doubles furthest =
          fused(as<doubles>(magnitude_bits(x[i].estimate)), splat_double(0x1p-49), distance);
      done[i] = this->fit(nearest, x[i].fallback | as<words>(furthest > 0.5 - 0x1p-48));
    }
  }
};
