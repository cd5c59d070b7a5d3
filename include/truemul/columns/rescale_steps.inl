// Vectors of whole layouts whose product loses digits. See vector_rows.inl.
//
// Both steps estimate the quotient in doubles. Each of the nine roundings on the way errs by at
// most 2^-53, so an estimate is within 2^-49.8 of the quotient.

/// The job's `thresholds`, in every lane.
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

/// Settles the estimate from the low words of what it leaves over. Below 2^48 the nearest integer
/// to it is under one away, so what is left is under a divisor.
template <step_key Key>
  requires(Key.kind == step_kind::rescaled)
struct step<Key> : whole_result<Key> {
  static constexpr bool is_widest = Key.operands == reach::two_words;
  static constexpr std::size_t vectors = is_widest ? 2 : most_vectors<Key>;
  static constexpr std::uint8_t price =
      is_widest ? 2 : (Key.operands == reach::half_word ? 96 : 32);
  static constexpr float_use needs = float_use::estimates;
  /// A first round finds a quotient of up to 62 bits to within 2^14, which times 10^14 fits a word.
  static constexpr int most_drop_in_two_rounds = 14;

  struct dividend {
    whole_lanes low_words;
    doubles estimate;
  };

  lane_rounding rounder;
  words divisor;
  doubles inverse;
  int drop;

  TRUEMUL_INLINE explicit step(const job& task) noexcept
      : whole_result<Key>(
            task, std::int64_t{1} << (is_widest && task.drop <= most_drop_in_two_rounds ? 62 : 47)),
        rounder(task.of_floor),
        divisor(splat<word>(divisor_for(task.drop))),
        inverse(splat_double(task.inverse)),
        drop(task.drop) {}

  [[nodiscard]] TRUEMUL_INLINE dividend product_of(const whole_lanes& a,
                                                   const whole_lanes& b) const noexcept {
    if constexpr (Key.operands == reach::half_word) {
      const whole_lanes product = exact_lanes<Key.operands>(a, b);
      return {product, to_doubles(product.low)};
    }
    return {is_widest ? low_lanes(a, b) : whole_lanes{a.low * b.low, words{}, a.alarm | b.alarm},
            pinned(estimate_of<Key.operands>(a) * estimate_of<Key.operands>(b))};
  }

  [[nodiscard]] TRUEMUL_INLINE whole_lanes round(words floor, words rest,
                                                 words alarm) const noexcept {
    return this->fit(floor - rounder.goes_up(floor, rest, negative_lanes(floor)),
                     alarm | (rest & rounder.exact));
  }

  /// For a divisor of two words, finds the nearest multiple of a half and the side that the
  /// quotient is on.
  [[nodiscard]] TRUEMUL_INLINE whole_lanes round_in_quarters(const dividend& x) const noexcept {
    const wide<2> half = multiply_low<2>(power_of_ten<2>(drop - 1), wide<1>{5});
    const words halves = nearest_words(x.estimate, inverse + inverse);
    const whole_lanes nearest = low_lanes({halves, negative_lanes(halves), words{}},
                                          {splat<word>(half[0]), splat<word>(half[1]), words{}});
    const words high = x.low_words.high - nearest.high + as<words>(x.low_words.low < nearest.low);
    const auto differs = as<words>((high | (x.low_words.low ^ nearest.low)) != 0);
    const words quarters = halves + halves + ((negative_lanes(high) | 1) & differs);
    return round(as<words>(as<vec<std::int64_t>>(quarters) >> 2), quarters & 3,
                 x.low_words.alarm | (halves + (word{1} << 47)) >> 48);
  }

  /// Each stage takes the whole group, since one vector's chain of steps is long.
  TRUEMUL_INLINE void apply(const std::byte* a, const std::byte* b,
                            whole_lanes (&done)[vectors]) const noexcept {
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
        x[i].low_words.alarm |= (coarse + (word{1} << 48)) >> 49;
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
                      x[i].low_words.alarm);
    }
  }
};

/// Lets the estimate decide by itself, unless it is too near to where the mode does. Moved by a
/// half, it rounds to nearest as a directed mode would round it.
template <step_key Key>
  requires(Key.kind == step_kind::estimated)
struct step<Key> : whole_result<Key> {
  static constexpr std::size_t vectors = most_vectors<Key>;
  static constexpr std::uint8_t price = 32;
  static constexpr float_use needs = float_use::estimates;

  struct dividend {
    doubles estimate;
    words alarm;
  };

  doubles inverse;
  doubles positive_shift;
  doubles negative_shift;
  bool has_shift;

  TRUEMUL_INLINE explicit step(const job& task) noexcept
      : whole_result<Key>(task, std::int64_t{1} << 47),
        inverse(splat_double(task.inverse)),
        positive_shift(splat_double(task.of_floor.positive == 0 ? 0.5 : -0.5)),
        negative_shift(splat_double(task.of_floor.negative == 0 ? 0.5 : -0.5)),
        has_shift(is_directed(task.mode)) {}

  [[nodiscard]] TRUEMUL_INLINE dividend product_of(const whole_lanes& a,
                                                   const whole_lanes& b) const noexcept {
    return {pinned(pinned(estimate_of<Key.operands>(a) * inverse) * estimate_of<Key.operands>(b)),
            a.alarm | b.alarm};
  }

  TRUEMUL_INLINE void apply(const std::byte* a, const std::byte* b,
                            whole_lanes (&done)[vectors]) const noexcept {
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
      done[i] = this->fit(nearest, x[i].alarm | as<words>(furthest > 0.5 - 0x1p-48));
    }
  }
};
