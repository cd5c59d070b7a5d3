// Vectors of integers, SQL decimals and intervals, narrowed by value. See vector_rows.inl.

/// The low and high words of two unsigned words' product.
TRUEMUL_INLINE two_vectors multiply_lanes(words a, words b) noexcept {
  const words lowest = multiply_halves<false>(a, b);
  const words first = multiply_halves<false>(a >> 32, b) + (lowest >> 32);
  const words second = multiply_halves<false>(a, b >> 32) + (first & low_half_mask);
  return {second << 32 | (lowest & low_half_mask),
          multiply_halves<false>(a >> 32, b >> 32) + (first >> 32) + (second >> 32)};
}

/// The exact product of operands within one word.
template <reach Reach>
TRUEMUL_INLINE whole_lanes exact_lanes(const whole_lanes& a, const whole_lanes& b) noexcept {
  if constexpr (Reach == reach::half_word) {
    const words low = multiply_halves<true>(a.low, b.low);
    return {low, negative_lanes(low), a.alarm | b.alarm};
  } else {
    const auto [low, high] = multiply_lanes(a.low, b.low);
    return {low, high - (negative_lanes(a.low) & b.low) - (negative_lanes(b.low) & a.low),
            a.alarm | b.alarm};
  }
}

/// The job's `thresholds`, in every lane.
struct lane_rounding {
  words positive;
  words difference;
  words odd;
  words exact;

  TRUEMUL_INLINE explicit lane_rounding(const thresholds& given) noexcept
      : positive(splat<word>(given.positive)),
        difference(splat<word>(given.positive ^ given.negative)),
        odd(splat<word>(given.odd)),
        exact(splat<word>(given.exact)) {}

  /// All ones where the quotient goes up.
  [[nodiscard]] TRUEMUL_INLINE words goes_up(words quotient, words rest, words negative) const noexcept {
    return greater_lanes(rest + (quotient & odd), positive ^ (negative & difference));
  }
};

/// What the steps with a whole result share: its limits, and writing it.
template <step_key Key>
struct whole_result {
  using lane = word;
  using stepped = whole_lanes;

  static constexpr bool alarm_is_overflow = false;
  static constexpr word alarm_bits = ~word{0};
  static constexpr bool can_fail = true;

  layout a_layout;
  layout b_layout;
  std::size_t result_bytes;
  words least;
  words most;

  TRUEMUL_INLINE explicit whole_result(const job& task) noexcept
      : a_layout(task.left.stored),
        b_layout(task.right.stored),
        result_bytes(static_cast<std::size_t>(task.result.bytes)),
        least(splat<word>(to_word(task.least))),
        most(splat<word>(to_word(task.most))) {}

  /// A result of one word, checked against the limits.
  [[nodiscard]] TRUEMUL_INLINE whole_lanes fit(words value, words alarm) const noexcept {
    return {value, negative_lanes(value), alarm | greater_lanes(value, most) | greater_lanes(least, value)};
  }

  TRUEMUL_INLINE static void discard(whole_lanes& x) noexcept {
    const auto kept = as<words>(x.alarm == 0);
    x.low &= kept;
    x.high &= kept;
  }

  template <std::size_t Count>
  TRUEMUL_INLINE void write(std::byte* to, const whole_lanes (&done)[Count]) const noexcept {
    write_wholes<Key.out>(result_bytes, to, done);
  }
};

template <step_key Key>
  requires(Key.kind == step_kind::same_scale)
struct step<Key> : whole_result<Key> {
  static constexpr bool is_short = Key.operands == reach::half_word;
  // Only a group of 16 rows or fewer fits `group_bytes` at every width.
  static constexpr bool is_narrow = Key.out != layout::any && bytes_in(Key.out) <= 8 &&
                                    bytes_in(Key.a) <= 8 && bytes_in(Key.b) <= 8;
  static constexpr std::size_t vectors = is_short ? smaller<std::size_t>(4, (is_narrow ? 32 : 16) / lanes_of<word>) : 2;
  static constexpr std::uint8_t price = is_short ? 48 : 4;
  static constexpr float_use needs = float_use::none;

  words least_high;
  words most_high;
  bool has_high;
  int zeros;

  TRUEMUL_INLINE explicit step(const job& task) noexcept
      : whole_result<Key>(task),
        least_high(splat<word>(to_word(task.least_high))),
        most_high(splat<word>(to_word(task.most_high))),
        has_high(task.most_high >= 0),
        zeros(-task.drop) {}

  TRUEMUL_INLINE static whole_lanes within_a_word(whole_lanes x) noexcept {
    x.alarm |= x.high ^ negative_lanes(x.low);
    return x;
  }

  TRUEMUL_INLINE void apply(const std::byte* x, const std::byte* y,
                            whole_lanes (&done)[vectors]) const noexcept {
    whole_lanes b[vectors];
    read_any<whole_reader<Key.operands>, Key.a>(this->a_layout, x, done);
    read_any<whole_reader<Key.operands>, Key.b>(this->b_layout, y, b);
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      whole_lanes product = exact_lanes<Key.operands>(done[i], b[i]);
      if constexpr (!is_short) {
        for (int left = zeros; left > 0; left -= most_settled_drop) {
          const words power = splat<word>(power_of_ten<1>(smaller(left, most_settled_drop))[0]);
          product = exact_lanes<Key.operands>(within_a_word(product), {power, words{}, words{}});
        }
        // Checking the high word alone leaves the few values nearest to a limit to the scalar kernel.
        if (has_high) {
          product.alarm |= greater_lanes(product.high, most_high) | greater_lanes(least_high, product.high);
          done[i] = product;
          continue;
        }
        product = within_a_word(product);
      }
      done[i] = this->fit(product.low, product.alarm);
    }
  }
};

/// Estimates the quotient in doubles, and settles it from the low word of what it leaves over.
///
/// In any rounding mode each of the nine roundings on the way errs by under 2^-52, so an estimate is
/// within 2^-48.8 of the quotient. Below 2^47, the nearest integer to it is then under one away, and
/// what is left is under a divisor, which a word holds.
template <step_key Key>
  requires(Key.kind == step_kind::rescaled)
struct step<Key> : whole_result<Key> {
  static constexpr bool is_widest = Key.operands == reach::two_words;
  static constexpr std::size_t vectors = 2;
  static constexpr std::uint8_t price = is_widest ? 2 : 64;
  static constexpr float_use needs = float_use::estimates;
  /// A first round finds a quotient of up to 62 bits to within 2^14.3, which times 10^14 fits a word.
  static constexpr int most_drop_in_two_rounds = 14;

  lane_rounding rounder;
  words divisor;
  doubles inverse;
  int drop;
  words doubtful_halves;  // the parity of the multiples of a half at which the mode decides

  TRUEMUL_INLINE explicit step(const job& task) noexcept
      : whole_result<Key>(task),
        rounder(task.of_floor),
        divisor(splat<word>(divisor_for(task.drop))),
        inverse(splat_double(task.inverse)),
        drop(task.drop),
        doubtful_halves(splat<word>(word{!is_directed(task.mode)})) {}

  TRUEMUL_INLINE static doubles estimate_of(const whole_lanes& x) noexcept {
    if constexpr (!is_widest) return to_doubles(x.low);
    // With a signed low word, nothing cancels in a small negative value.
    const auto borrowed = as<doubles>(negative_lanes(x.low) & bits_of(1.0));
    return fused(pinned(to_doubles(x.high) + borrowed), splat_double(0x1p64), to_doubles(x.low));
  }

  TRUEMUL_INLINE static words beyond(doubles x, double limit) noexcept {
    return greater_lanes(magnitude_bits(x), splat<word>(bits_of(limit)));
  }

  [[nodiscard]] TRUEMUL_INLINE whole_lanes round(words floor, words rest, words alarm) const noexcept {
    return this->fit(floor - rounder.goes_up(floor, rest, negative_lanes(floor)), alarm | (rest & rounder.exact));
  }

  /// A divisor beyond a word leaves it to the estimate, unless that is too near to where the mode
  /// decides.
  [[nodiscard]] TRUEMUL_INLINE whole_lanes from_estimate(doubles quotient, words alarm) const noexcept {
    const doubles halves = pinned(quotient + quotient);
    const doubles nearest = nearest_whole(halves);
    const doubles excess = pinned(halves - nearest);
    const words count = small_to_words(nearest);
    const auto is_close = as<words>(as<doubles>(magnitude_bits(excess)) < as<doubles>(magnitude_bits(halves)) * 0x1p-48);
    const words quarters = count + count - as<words>(excess > 0) + as<words>(excess < 0);
    return round(as<words>(as<vec<std::int64_t>>(quarters) >> 2), quarters & 3,
                 alarm | beyond(quotient, 0x1p44) | (is_close & ~(count ^ doubtful_halves) & 1));
  }

  [[nodiscard]] TRUEMUL_INLINE whole_lanes rescale(const whole_lanes& a, const whole_lanes& b) const noexcept {
    words alarm = a.alarm | b.alarm;
    words low;
    doubles quotient;
    if constexpr (Key.operands == reach::half_word) {
      low = multiply_halves<true>(a.low, b.low);
      quotient = to_doubles(low) * inverse;
    } else {
      quotient = pinned(estimate_of(a) * estimate_of(b)) * inverse;
      if (is_widest && drop > most_settled_drop) return from_estimate(quotient, alarm);
      low = a.low * b.low;
    }
    words coarse{};
    if (is_widest && drop <= most_drop_in_two_rounds) {
      alarm |= beyond(quotient, 0x1p62);
      coarse = small_to_words(nearest_whole(quotient * 0x1p-14)) << 14;
      low -= coarse * divisor;
      quotient = to_doubles(low) * inverse;
    }
    const words guess = small_to_words(nearest_whole(quotient));
    const words rest = low - guess * divisor;
    const words too_large = negative_lanes(rest);
    return round(coarse + guess + too_large, rest + (too_large & divisor), alarm | beyond(quotient, 0x1p47));
  }

  TRUEMUL_INLINE void apply(const std::byte* x, const std::byte* y,
                            whole_lanes (&done)[vectors]) const noexcept {
    whole_lanes b[vectors];
    read_any<whole_reader<Key.operands>, Key.a>(this->a_layout, x, done);
    read_any<whole_reader<Key.operands>, Key.b>(this->b_layout, y, b);
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) done[i] = rescale(done[i], b[i]);
  }
};
