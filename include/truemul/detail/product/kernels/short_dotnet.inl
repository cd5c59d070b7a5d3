// Takes `decimal`s and fixed-point operands into a `decimal`: `short_product` in every lane.
//
// It multiplies the coefficients and adds the scales, so nothing is rounded. It gives up on a
// coefficient beyond 64 bits, a product beyond 96, or more than 28 places. It keeps only the sign
// and the scale of the flags, so whatever lies under a null gives a valid decimal or the fallback.

/// Reads `decimal`s, or fixed-point values as the `decimal`s that they would be at scale 0.
struct decimal_reader {
  static constexpr std::size_t rows = lanes_of<word>;

  template <layout Stored>
  TRUEMUL_INLINE static decimal_lanes read(const std::byte* from) noexcept {
    if constexpr (Stored == layout::decimal) {
      return decimal_lanes::from(load_two(from));
    } else if constexpr (Stored == layout::uint64) {
      return {words{}, load_lanes<word>(from)};
    } else {
      const fixed_lanes x = fixed_reader<64>::read<Stored>(from);
      const words sign = negative_lanes(x.low);
      // A high part of the coefficient needs the fallback.
      return {(sign & decimal_sign_flag) | (as<words>(x.fallback != 0) & ~low_half_mask),
              (x.low ^ sign) - sign};
    }
  }
};

struct short_dotnet {
  static constexpr const char* name = "short_dotnet";

  static constexpr void choose(kernel_choice& choice) noexcept {
    if (choice.suits_dotnet_kernels() && !is_float(choice.a) && !is_float(choice.b))
      choice.offer(64);
  }
  static constexpr void list_bound(bound_key_list& keys) noexcept {
    using enum layout;
    for (const layout in : {decimal, any}) keys.add({64, in, in, decimal});
  }

  template <kernel_key Key>
  struct kernel;
};

template <kernel_key Key>
struct short_dotnet::kernel {
  using lane = word;

  static constexpr bool fallback_is_overflow = false;
  static constexpr word fallback_bits = ~word{0};
  static constexpr bool can_fail = true;
  static constexpr std::size_t vectors = 1;
  static constexpr std::uint8_t fallback_cost = 6;
  static constexpr float_use needs = float_use::none;
  static constexpr word flag_bits = decimal_sign_flag | decimal_scale_flags;

  struct result_lanes {
    two_vectors rows;
    words fallback;
  };

  layout a_layout;
  layout b_layout;
  words fixed_scale;
  words long_bits;  // of a coefficient beside which a zero loses its sign and scale

  TRUEMUL_INLINE explicit kernel(const product_spec& spec) noexcept
      : a_layout(spec.a.stored),
        b_layout(spec.b.stored),
        fixed_scale(splat<word>(to_word(spec.drop) << decimal_scale_shift)),
        long_bits(splat<word>(is_csharp_product(spec) ? ~low_half_mask : 0)) {}

  /// Sets a bit where the summed scale is above 28, which makes its byte carry.
  TRUEMUL_INLINE static words scale_fallback(words flags) noexcept {
    return (flags + (word{255 - max_decimal_scale} << decimal_scale_shift)) & word{1} << 24;
  }

  /// Rows whose coefficients are all below 2^32, multiplied as they lie in memory.
  TRUEMUL_INLINE static words short_rows(words x, words y) noexcept {
    const words is_head = zip(~words{}, words{}).first;
    return ((x + y) & (is_head & flag_bits)) | (multiply_halves<false>(x, y) & ~is_head);
  }

  /// The low and high words of the product. A high word of 2^32 or more need only be about right.
  template <class Words>
  TRUEMUL_INLINE static two_vectors multiply_coefficients(Words a, Words b) noexcept {
    if constexpr (has_estimates) {
      const words low = a * b;
      return {low, estimate_high_words(a, b, low)};
    } else {
      return multiply_lanes(a, b);
    }
  }

  [[nodiscard]] TRUEMUL_INLINE result_lanes long_rows(decimal_lanes x, decimal_lanes y,
                                                      words scale) const noexcept {
    const auto [a_head, a] = x;
    const auto [b_head, b] = y;
    const auto [low, high] = multiply_coefficients(a, b);
    const words beside_zero = (low | high) == 0 ? (a | b) & long_bits : words{};
    const words flags = beside_zero == 0 ? (a_head + b_head + scale) & flag_bits : words{};
    return {zip(flags | high << 32, low),
            ((a_head | b_head | high) & ~low_half_mask) | scale_fallback(flags)};
  }

  TRUEMUL_INLINE void apply(const std::byte* x, const std::byte* y,
                            result_lanes (&done)[1]) const noexcept {
    if constexpr (Key.a == layout::decimal && Key.b == layout::decimal) {
      const two_vectors a = load_two(x);
      const two_vectors b = load_two(y);
      if (any_set(a.first | a.second | b.first | b.second, splat<word>(~low_half_mask))) {
        done[0] = long_rows(decimal_lanes::from(a), decimal_lanes::from(b), words{});
      } else {
        const two_vectors rows{short_rows(a.first, b.first), short_rows(a.second, b.second)};
        done[0] = {rows, scale_fallback(unzip(rows).first)};
      }
    } else {
      decimal_lanes a[1];
      decimal_lanes b[1];
      read_any<decimal_reader, Key.a>(a_layout, x, a, with_fixed_point<layout::decimal>{});
      read_any<decimal_reader, Key.b>(b_layout, y, b, with_fixed_point<layout::decimal>{});
      done[0] = long_rows(a[0], b[0], fixed_scale);
    }
  }

  TRUEMUL_INLINE static void discard(result_lanes& x) noexcept {
    const auto kept = as<words>(x.fallback == 0);
    x.rows.first &= zip(kept, kept).first;
    x.rows.second &= zip(kept, kept).second;
  }

  TRUEMUL_INLINE static void write(std::byte* to, const result_lanes (&done)[1]) noexcept {
    store_two(to, done[0].rows);
  }
};
