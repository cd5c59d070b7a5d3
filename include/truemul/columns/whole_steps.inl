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

/// The low two words of the product of two-word operands.
TRUEMUL_INLINE whole_lanes low_lanes(const whole_lanes& a, const whole_lanes& b) noexcept {
  const auto [low, high] = multiply_lanes(a.low, b.low);
  return {low, high + a.low * b.high + a.high * b.low, a.alarm | b.alarm};
}

/// An operand within three roundings. The halves of a low word go into the fractions of two powers
/// of two, and are added from the top, so that a small negative value cancels exactly.
template <reach Reach>
TRUEMUL_INLINE doubles estimate_of(const whole_lanes& x) noexcept {
  if constexpr (Reach < reach::two_words) return to_doubles(x.low);
  const doubles upper = pinned(as<doubles>(x.low >> 32 | bits_of(0x1p84)) - (0x1p84 + 0x1p52));
  const auto lower = as<doubles>((x.low & low_half_mask) | bits_of(0x1p52));
  return pinned(fused(to_doubles(x.high), splat_double(0x1p64), upper) + lower);
}

/// The longest group that fits `group_bytes`. A kernel that must ask the job keeps its code short.
template <step_key Key>
inline constexpr std::size_t most_vectors =
    Key.a == layout::any
        ? 2
        : smaller<std::size_t>(4, (is_wide(Key.a) || is_wide(Key.b) || is_wide(Key.out) ||
                                           Key.a == layout::decimal || Key.b == layout::decimal
                                       ? 16
                                       : 32) /
                                      lanes_of<word>);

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

  /// `bound` narrows the limits to what the step is sure of.
  TRUEMUL_INLINE explicit whole_result(const job& task,
                                       std::int64_t bound = highest_of<std::int64_t>) noexcept
      : a_layout(task.left.stored),
        b_layout(task.right.stored),
        result_bytes(static_cast<std::size_t>(task.result.bytes)),
        least(splat<word>(to_word(larger(task.least, -bound)))),
        most(splat<word>(to_word(smaller(task.most, bound)))) {}

  /// Reads a group, and keeps `work.product_of` each vector. Readers that need not ask the job go
  /// one vector at a time, which spares registers.
  template <std::size_t Count, class Product, class Step>
  TRUEMUL_INLINE void combine(const std::byte* x, const std::byte* y, Product (&done)[Count],
                              const Step& work) const noexcept {
    using reader = whole_reader<Key.operands, order_for<Key>>;
    constexpr std::size_t at_once = Key.a == layout::any ? Count : 1;
    TRUEMUL_UNROLL
    for (std::size_t first = 0; first < Count; first += at_once) {
      whole_lanes a[at_once];
      whole_lanes b[at_once];
      read_any<reader, Key.a>(a_layout, x + first * lanes_of<word> * bytes_in(Key.a), a);
      read_any<reader, Key.b>(b_layout, y + first * lanes_of<word> * bytes_in(Key.b), b);
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < at_once; ++i) done[first + i] = work.product_of(a[i], b[i]);
    }
  }

  /// A result of one word, checked against the limits.
  [[nodiscard]] TRUEMUL_INLINE whole_lanes fit(words value, words alarm) const noexcept {
    return {value, negative_lanes(value),
            alarm | greater_lanes(value, most) | greater_lanes(least, value)};
  }

  TRUEMUL_INLINE static void discard(whole_lanes& x) noexcept {
    const auto kept = as<words>(x.alarm == 0);
    x.low &= kept;
    x.high &= kept;
  }

  template <std::size_t Count>
  TRUEMUL_INLINE void write(std::byte* to, const whole_lanes (&done)[Count]) const noexcept {
    write_wholes<Key>(result_bytes, to, done);
  }
};

template <step_key Key>
  requires(Key.kind == step_kind::same_scale)
struct step<Key> : whole_result<Key> {
  static constexpr bool is_short = Key.operands == reach::half_word;
  static constexpr std::size_t vectors = is_short ? most_vectors<Key> : 2;
  static constexpr std::uint8_t price = is_short ? 24 : (Key.operands == reach::one_word ? 16 : 4);
  static constexpr float_use needs =
      Key.operands == reach::two_words ? float_use::estimates : float_use::none;

  // Operands that are short by type raise no alarm, and then a difference's sign is check enough.
  static constexpr bool checks_by_sign = is_short && bytes_in(Key.a) + int{!has_sign(Key.a)} <= 4 &&
                                         bytes_in(Key.b) + int{!has_sign(Key.b)} <= 4;
  static constexpr word alarm_bits = checks_by_sign ? word{1} << 63 : ~word{0};

  words least_high;
  words most_high;
  bool has_high;
  int zeros;

  TRUEMUL_INLINE explicit step(const job& task) noexcept
      : whole_result<Key>(task, is_short ? (std::int64_t{1} << 62) - 1 : highest_of<std::int64_t>),
        least_high(splat<word>(to_word(task.least_high))),
        most_high(splat<word>(to_word(task.most_high))),
        has_high(task.most_high >= 0),
        zeros(-task.drop) {}

  TRUEMUL_INLINE static whole_lanes within_a_word(whole_lanes x) noexcept {
    x.alarm |= x.high ^ negative_lanes(x.low);
    return x;
  }

  TRUEMUL_INLINE static whole_lanes product_of(const whole_lanes& a,
                                               const whole_lanes& b) noexcept {
    if constexpr (Key.operands == reach::two_words) {
      const doubles size = estimate_of<Key.operands>(a) * estimate_of<Key.operands>(b);
      whole_lanes product = low_lanes(a, b);
      product.alarm |= greater_lanes(magnitude_bits(size), splat<word>(bits_of(0x1.fp126)));
      return product;
    } else {
      return exact_lanes<Key.operands>(a, b);
    }
  }

  TRUEMUL_INLINE void apply(const std::byte* x, const std::byte* y,
                            whole_lanes (&done)[vectors]) const noexcept {
    this->template combine<vectors>(x, y, done, *this);
    if constexpr (Key.operands == reach::one_word) {
      for (int left = zeros; left > 0; left -= most_settled_drop) {
        const words power = splat<word>(power_of_ten<1>(smaller(left, most_settled_drop))[0]);
        TRUEMUL_UNROLL
        for (whole_lanes& product : done)
          product = product_of(within_a_word(product), {power, words{}, words{}});
      }
    }
    if constexpr (checks_by_sign) {
      TRUEMUL_UNROLL
      for (whole_lanes& product : done)
        product.alarm = (product.low - this->least) | (this->most - product.low);
    } else if (!has_high) {
      TRUEMUL_UNROLL
      for (whole_lanes& product : done)
        product = this->fit(product.low, is_short ? product.alarm : within_a_word(product).alarm);
    } else if (!is_short || least_high[0] == 0) {
      // Checking the high word alone leaves the few values nearest to a limit to the scalar kernel.
      TRUEMUL_UNROLL
      for (whole_lanes& product : done) {
        product.alarm |=
            greater_lanes(product.high, most_high) | greater_lanes(least_high, product.high);
      }
    }
  }
};
