// Takes `decimal`s, floats and fixed-point operands of up to 104 bits into a `decimal`.
//
// The product of the coefficients, P, has s decimal places and n binary ones. The result's
// coefficient is P * 10^k / 2^n, for the largest k that keeps it within 96 bits and its scale s + k
// within 28, and that adds no more places than n. Each lane finds its own k from an estimate, and
// rounds as simd/quotients.inl explains.
//
// It gives up on a wider operand, a float that is subnormal or not finite, an overflow, a remainder
// under `rounding::exact`, a coefficient within 0.2% of 2^96 or of a tenth of that, a divisor
// beyond 126 bits, and .NET's corner of a zero at 48 places or more.

/// A number as +-magnitude / (10^scale * 2^binary_places). A float's magnitude is odd or zero.
struct factor_lanes {
  fixed_lanes magnitude;
  words negative;
  words scale;  // a `decimal`'s own
  words binary_places;
};

/// Floats are taken apart as integers, which no flush-to-zero mode can change.
struct factor_reader {
  static constexpr std::size_t rows = lanes_of<word>;

  template <layout Stored>
  TRUEMUL_INLINE static factor_lanes read(const std::byte* from) noexcept {
    if constexpr (Stored == layout::decimal) {
      const auto x = decimal_lanes::from(load_two(from));
      return {{x.low, x.high(), words{}}, negative_lanes(x.sign_on_top()), x.scale(), words{}};
    } else if constexpr (is_float(Stored)) {
      using F = value_in_layout<Stored>;
      constexpr int fraction_bits = std::numeric_limits<F>::digits - 1;
      constexpr word bias = std::numeric_limits<F>::max_exponent - 1;
      constexpr word unit = word{1} << fraction_bits;
      using stored = std::conditional_t<Stored == layout::float32, std::int32_t, std::int64_t>;
      const auto bits = as<words>(load_lanes<std::int64_t, stored>(from));
      const words biased = bits >> fraction_bits & (2 * bias + 1);
      const words digits = (bits & (unit - 1)) | unit;
      const words zeros = (as<words>(to_doubles(digits & -digits)) >> 52) - 1023;
      const auto is_present = as<words>((bits & (2 * (bias + 1) * unit - 1)) != 0);
      const auto is_special = as<words>(((biased + 1) & 2 * bias) == 0);
      return {{digits >> zeros & is_present, words{}, is_special & is_present},
              negative_lanes(bits),
              words{},
              (bias + fraction_bits - biased - zeros) & is_present};
    } else {
      const fixed_lanes x = fixed_reader<104>::read<Stored>(from);
      const words sign = negative_lanes(x.high);
      // The least value's magnitude would have a bit too many.
      const words high = (x.high ^ sign) - (sign & as<words>(x.low == 0));
      return {{(x.low ^ sign) - sign, high, x.fallback | high >> 39}, sign, words{}, words{}};
    }
  }
};

struct long_dotnet {
  static constexpr const char* name = "long_dotnet";

  static constexpr void choose(kernel_choice& choice) noexcept {
    if (choice.suits_dotnet_kernels()) choice.offer(104);
  }
  static constexpr void list_bound(bound_key_list& keys) noexcept {
    using enum layout;
    for (const layout all : {decimal, any}) keys.add({104, all, all, all});
  }

  template <kernel_key Key>
  struct kernel;
};

template <kernel_key Key>
struct long_dotnet::kernel : fixed_kernel<Key> {
  static constexpr std::size_t vectors = smaller<std::size_t>(4, 16 / lanes_of<word>);
  static constexpr std::uint8_t fallback_cost = 2;
  static constexpr float_use needs = float_use::estimates;
  static constexpr bool may_have_floats =
      Key.a == layout::any || is_float(Key.a) || is_float(Key.b);

  /// A vector on its way. Each stage takes the whole bundle, since one vector's chain of
  /// instructions is long.
  struct quotient {
    factor_lanes a;
    factor_lanes b;
    double_double estimate;
    words k;
    fixed_lanes power;
    split_lanes<50> halves;
    words side;

    [[nodiscard]] TRUEMUL_INLINE words binary_places() const noexcept {
      return may_have_floats ? a.binary_places + b.binary_places : words{};
    }
  };

  lane_rounding rounder;
  words fixed_scale;
  words is_csharp;
  std::size_t a_bytes;  // in a vector's rows
  std::size_t b_bytes;
  bool has_floats;

  TRUEMUL_INLINE explicit kernel(const product_spec& spec) noexcept
      : fixed_kernel<Key>(spec),
        rounder(spec.of_magnitude),
        fixed_scale(splat<word>(to_word(spec.drop))),
        is_csharp(splat<word>(mask_if(is_csharp_product(spec)))),
        a_bytes(lanes_of<word> * static_cast<std::size_t>(spec.a.type.bytes)),
        b_bytes(lanes_of<word> * static_cast<std::size_t>(spec.b.type.bytes)),
        has_floats(is_float(spec.a.stored) || is_float(spec.b.stored)) {}

  [[nodiscard]] TRUEMUL_INLINE words places_of(const quotient& q) const noexcept {
    return q.a.scale + q.b.scale + fixed_scale;
  }

  TRUEMUL_INLINE void estimate(quotient& q) const noexcept {
    q.estimate = multiply_pairs(to_double_double(q.a.magnitude.low, q.a.magnitude.high),
                                to_double_double(q.b.magnitude.low, q.b.magnitude.high));
    if (may_have_floats && has_floats) {
      const auto unit = as<doubles>((1023 - q.binary_places()) << 52);
      q.estimate = {pinned(q.estimate.head * unit), pinned(q.estimate.tail * unit)};
    }
  }

  /// Picks each lane's k from the logarithm of its estimate. The cubic is within 0.00122 of log2(1
  /// + f). With 0.0013 taken off, k is never too small.
  TRUEMUL_INLINE void choose_k(quotient& q) const noexcept {
    const auto bits = as<words>(q.estimate.head);
    const doubles f = as<doubles>((bits & (~word{0} >> 12)) | bits_of(1.0)) - 1;
    const doubles logarithm =
        small_to_doubles(bits >> 52) + f * (1.42286 + f * (f * 0.15639 - 0.57925));
    constexpr double log10_of_2 = 0.3010299956639812;
    constexpr double limit = 1023 + decimal_coefficient_bits + 0.0013 - 0.5 / log10_of_2;
    const words fits = nearest_words(limit - logarithm, splat_double(log10_of_2));
    const words allowed =
        smaller_lanes(larger_lanes(q.binary_places(), words{}), max_decimal_scale - places_of(q));
    q.k = larger_lanes(smaller_lanes(fits, allowed), splat<word>(to_word(least_scaling)));
  }

  template <std::size_t... Lane>
  TRUEMUL_INLINE static void scale(quotient& q, std::index_sequence<Lane...> /*lanes*/) noexcept {
    const words at = q.k - to_word(least_scaling);
    const scaling* const by[] = {&scalings<>.at[at[Lane]]...};
    q.power = {words{by[Lane]->power[0]...}, words{by[Lane]->power[1]...}, words{}};
    q.estimate =
        multiply_pairs(q.estimate, {doubles{by[Lane]->head...}, doubles{by[Lane]->tail...}});
    q.halves = nearest_halves(q.estimate);
  }

  /// Compares twice the dividend with that many divisors.
  TRUEMUL_INLINE void settle(quotient& q) const noexcept {
    const fixed_lanes x = low_lanes(q.a.magnitude, q.b.magnitude);
    fixed_lanes given{x.low << 1, x.high << 1 | x.low >> 63, words{}};
    if (!may_have_floats || !has_floats) {
      q.side = compare_low_words(given, low_lanes(q.halves.joined(), q.power));
      return;
    }
    // 10^k / 2^n is 5^k / 2^(n - k). A digit is less than four bits.
    const auto divides = negative_lanes(q.k) != 0;
    const words shift = q.binary_places() - (divides ? words{} : q.k);
    const words down = larger_lanes(shift, words{});
    const words up = down - shift;
    q.a.magnitude.fallback |=
        greater_lanes(down + up - (divides ? q.k << 2 : words{}), splat<word>(126));
    fixed_lanes taken = q.halves.joined();
    const fixed_lanes scaled = low_lanes(
        {divides ? taken.low : given.low, divides ? taken.high : given.high, words{}}, q.power);
    given = {divides ? given.low : scaled.low, divides ? given.high : scaled.high, words{}};
    taken = {divides ? scaled.low : taken.low, divides ? scaled.high : taken.high, words{}};
    q.side = compare_low_words(shift_left(given, up), shift_left(taken, down));
  }

  /// The result's two words, in the order of memory.
  [[nodiscard]] TRUEMUL_INLINE fixed_lanes round(const quotient& q) const noexcept {
    const fixed_lanes& a = q.a.magnitude;
    const fixed_lanes& b = q.b.magnitude;
    const words negative = q.a.negative ^ q.b.negative;
    const fixed_lanes x = round_halves(q.halves, q.side, negative, rounder);
    const words places = places_of(q) + q.k;
    const words flags = (negative & decimal_sign_flag) | places << decimal_scale_shift;
    // .NET returns a plain 0, with no sign and no scale, beside a coefficient of 2^32 or more.
    const words is_plain_zero = is_csharp & as<words>(q.estimate.head == 0) &
                                as<words>(((a.low | b.low) >> 32 | a.high | b.high) != 0);
    const words is_unsure = negative_lanes(places | (max_decimal_scale - places)) |
                            as<words>(q.estimate.head > 0x1p97 - 0x1p50) |
                            (greater_lanes(places_of(q), splat<word>(47)) & as<words>(x.low == 0));
    return {(flags | x.high << 32) & ~is_plain_zero, x.low,
            x.fallback | a.fallback | b.fallback | (is_unsure & ~is_plain_zero)};
  }

  TRUEMUL_INLINE void apply(const std::byte* x, const std::byte* y,
                            fixed_lanes (&done)[vectors]) const noexcept {
    using choices = with_fixed_point<layout::decimal, layout::float64, layout::float32>;
    quotient all[vectors];
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      factor_lanes a[1];
      factor_lanes b[1];
      read_any<factor_reader, Key.a>(this->a_layout, x + i * a_bytes, a, choices{});
      read_any<factor_reader, Key.b>(this->b_layout, y + i * b_bytes, b, choices{});
      all[i].a = a[0];
      all[i].b = b[0];
      estimate(all[i]);
    }
    words long_drops{};
    TRUEMUL_UNROLL
    for (quotient& q : all) {
      choose_k(q);
      long_drops |= q.k + most_settled_drop;
    }
    TRUEMUL_UNROLL
    for (quotient& q : all) scale(q, every_lane);
    if (has_floats || any_set(long_drops, splat<word>(word{1} << 63))) {
      TRUEMUL_UNROLL
      for (quotient& q : all) settle(q);
    } else {
      TRUEMUL_UNROLL
      for (quotient& q : all)
        q.side = (q.a.magnitude.low * q.b.magnitude.low << 1) - q.halves.joined().low * q.power.low;
    }
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) done[i] = round(all[i]);
  }

  TRUEMUL_INLINE static void write(std::byte* to, const fixed_lanes (&done)[vectors]) noexcept {
    write_fixed<layout::int128, lane_order::by_row>(sizeof(decimal), to, done);
  }
};
