// Takes `decimal`s, floats and fixed-point operands of up to 104 bits into a `decimal`.
//
// The product of the coefficients, P, has s decimal places and n binary ones. The result's
// coefficient is P * 10^k / 2^n, for the largest k that keeps it within 96 bits and its scale s + k
// within 28, and that adds no more places than n. Each lane finds its own k from an estimate, and
// rounds as simd/quotients.inl explains.
//
// It gives up on a wider operand, a float that is subnormal or not finite, an overflow, a remainder
// under `rounding::exact`, a coefficient very near 2^96, a divisor beyond 126 bits, and .NET's
// corner of a zero at 48 places or more.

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
      const auto [head, low] = unzip(load_two(from));
      return {{low, head >> 32, words{}},
              negative_lanes(head << 32),
              (head & decimal_scale_flags) >> decimal_scale_shift,
              words{}};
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

template <kernel_key Key>
  requires(Key.method == kernel_method::long_decimals)
struct product_kernel<Key> : fixed_kernel<Key> {
  static constexpr std::size_t vectors = 2;
  static constexpr std::uint8_t fallback_cost = 2;
  static constexpr float_use needs = float_use::estimates;
  static constexpr bool may_have_floats =
      Key.a == layout::any || is_float(Key.a) || is_float(Key.b);

  /// A vector on its way. Each stage takes the whole group, since one vector's chain of
  /// instructions is long.
  struct quotient {
    factor_lanes product;  // with only the low words of its magnitude
    double_double estimate;
    words is_plain_zero;
    words k;
    fixed_lanes power;
  };

  lane_rounding rounder;
  words fixed_scale;
  words is_csharp;
  bool has_floats;

  TRUEMUL_INLINE explicit product_kernel(const product_spec& spec) noexcept
      : fixed_kernel<Key>(spec),
        rounder(spec.of_magnitude),
        fixed_scale(splat<word>(to_word(spec.drop))),
        is_csharp(splat<word>(mask_if(is_csharp_product(spec)))),
        has_floats(is_float(spec.left.stored) || is_float(spec.right.stored)) {}

  template <std::size_t... Lane>
  TRUEMUL_INLINE static void look_up(words k, double_double& factor, fixed_lanes& power,
                                     std::index_sequence<Lane...> /*lanes*/) noexcept {
    const words at = k - to_word(least_scaling);
    const scaling* const by[] = {&scalings<>.at[at[Lane]]...};
    factor = {doubles{by[Lane]->head...}, doubles{by[Lane]->tail...}};
    power = {words{by[Lane]->power[0]...}, words{by[Lane]->power[1]...}, words{}};
  }

  TRUEMUL_INLINE void multiply(const factor_lanes& a, const factor_lanes& b,
                               quotient& q) const noexcept {
    const fixed_lanes& x = a.magnitude;
    const fixed_lanes& y = b.magnitude;
    q.product = {low_lanes(x, y), a.negative ^ b.negative, a.scale + b.scale + fixed_scale,
                 a.binary_places + b.binary_places};
    q.estimate = multiply_pairs(to_double_double(x.low, x.high), to_double_double(y.low, y.high));
    // .NET returns a plain 0, with no sign and no scale, beside a coefficient of 2^32 or more.
    q.is_plain_zero = is_csharp & as<words>(q.estimate.head == 0) &
                      as<words>(((x.low | y.low) >> 32 | x.high | y.high) != 0);
    if (may_have_floats && has_floats) {
      const auto unit = as<doubles>((1023 - q.product.binary_places) << 52);
      q.estimate = {pinned(q.estimate.head * unit), pinned(q.estimate.tail * unit)};
    }
  }

  /// Leaves k right or one too large. 1233 / 4096 is log10(2).
  TRUEMUL_INLINE static void guess_k(quotient& q) noexcept {
    const words spare_bits = 1023 + decimal_coefficient_bits - (as<words>(q.estimate.head) >> 52);
    const words fits = shift_signed(multiply_halves<true>(spare_bits, splat<word>(1233)), 12);
    const words allowed = smaller_lanes(larger_lanes(q.product.binary_places, words{}),
                                        max_decimal_scale - q.product.scale);
    q.k = larger_lanes(smaller_lanes(fits, allowed), splat<word>(to_word(least_scaling + 1)));
  }

  /// Leaves k too large only for a coefficient that is very near 2^96.
  TRUEMUL_INLINE static void correct_k(quotient& q) noexcept {
    double_double factor;
    look_up(q.k, factor, q.power, every_lane);
    q.k += as<words>(q.estimate.head * factor.head > 0x1p97 + 0x1p50);
  }

  /// The sign of twice the dividend, less that many divisors.
  TRUEMUL_INLINE words side_of(const fixed_lanes& halves, quotient& q) const noexcept {
    const fixed_lanes& x = q.product.magnitude;
    const fixed_lanes twice{x.low << 1, x.high << 1 | x.low >> 63, words{}};
    const auto divides = negative_lanes(q.k) != 0;
    const words one = splat<word>(1);
    const fixed_lanes taken =
        low_lanes(halves, {divides ? q.power.low : one, divides ? q.power.high : words{}, words{}});
    if (!may_have_floats || !has_floats) return compare_low_words(twice, taken);
    // 10^k / 2^n is 5^k / 2^(n - k). A digit is less than four bits.
    const words shift = q.product.binary_places - (divides ? words{} : q.k);
    const words down = larger_lanes(shift, words{});
    const words up = down - shift;
    q.product.magnitude.fallback |=
        greater_lanes(down + up - (divides ? q.k << 2 : words{}), splat<word>(126));
    const fixed_lanes given =
        low_lanes(twice, {divides ? one : q.power.low, divides ? words{} : q.power.high, words{}});
    return compare_low_words(shift_left(given, up), shift_left(taken, down));
  }

  TRUEMUL_INLINE fixed_lanes round(quotient& q) const noexcept {
    const split_lanes<50> halves = nearest_halves(q.estimate);
    const fixed_lanes x =
        round_halves(halves, side_of(halves.joined(), q), q.product.negative, rounder);
    const words scale = q.product.scale + q.k;
    const words flags = (q.product.negative & decimal_sign_flag) | scale << decimal_scale_shift;
    const words is_unsure =
        negative_lanes(scale | (max_decimal_scale - scale)) |
        as<words>(q.estimate.head > 0x1p97 - 0x1p50) |
        (greater_lanes(q.product.scale, splat<word>(47)) & as<words>(x.low == 0));
    // In the order of memory.
    return {(flags | x.high << 32) & ~q.is_plain_zero, x.low,
            x.fallback | q.product.magnitude.fallback | (is_unsure & ~q.is_plain_zero)};
  }

  TRUEMUL_INLINE void apply(const std::byte* x, const std::byte* y,
                            fixed_lanes (&done)[vectors]) const noexcept {
    using choices = with_fixed_point<layout::decimal, layout::float64, layout::float32>;
    factor_lanes a[vectors];
    factor_lanes b[vectors];
    read_any<factor_reader, Key.a>(this->a_layout, x, a, choices{});
    read_any<factor_reader, Key.b>(this->b_layout, y, b, choices{});
    quotient all[vectors];
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) multiply(a[i], b[i], all[i]);
    TRUEMUL_UNROLL
    for (quotient& q : all) guess_k(q);
    TRUEMUL_UNROLL
    for (quotient& q : all) correct_k(q);
    TRUEMUL_UNROLL
    for (quotient& q : all) {
      double_double factor;
      look_up(q.k, factor, q.power, every_lane);
      q.estimate = multiply_pairs(q.estimate, factor);
    }
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) done[i] = round(all[i]);
  }

  TRUEMUL_INLINE static void write(std::byte* to, const fixed_lanes (&done)[vectors]) noexcept {
    write_fixed<layout::int128, lane_order::by_row>(sizeof(decimal), to, done);
  }
};
