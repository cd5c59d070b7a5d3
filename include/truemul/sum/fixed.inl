// Adds products of fixed-point operands and `decimal`s of up to 32 or 64 bits.
//
// Each lane keeps an integer sum of exact products, with room for its carries, and the lanes are
// added up when the kernel stops. It gives up on a wider operand. With a `decimal` operand, one run
// takes only the products at the scale of its first row.

/// A sum of unsigned words in each lane, for up to 2^32 additions.
struct lane_sum {
  words wrapped;
  words upper;  // the sum of the high halves, from which the wrapped sum gives that of the low ones

  TRUEMUL_INLINE void add(words x) noexcept {
    wrapped += x;
    upper += x >> 32;
  }

  [[nodiscard]] TRUEMUL_INLINE wide<3> total() const noexcept {
    word low = 0;
    word high = 0;
    for (std::size_t i = 0; i < lanes_of<word>; ++i) {
      low += wrapped[i];
      high += upper[i];
    }
    return (wide<3>{high} << 32) + wide<3>{low - (high << 32)};
  }
};

struct summand_lanes {
  fixed_lanes value;
  words scale;  // a `decimal`'s own, where it lies in the flags
};

/// `fixed_reader`, and a `decimal` as its signed coefficient.
template <int Bits, lane_order Order>
struct summand_reader {
  static constexpr std::size_t rows = lanes_of<word>;

  template <layout Stored>
  TRUEMUL_INLINE static summand_lanes read(const std::byte* from) noexcept {
    if constexpr (Stored == layout::decimal) {
      const auto [head, low] = unzip(load_two(from));
      const words sign = negative_lanes(head << 32);
      return {{(low ^ sign) - sign, words{}, head >> 32 | low >> (Bits - 1)},
              head & decimal_scale_flags};
    } else {
      return {fixed_reader<Bits, Order>::template read<Stored>(from), words{}};
    }
  }
};

template <int Bits, layout A, layout B>
struct fixed_sum {
  static constexpr bool has_scales = A == layout::decimal || B == layout::decimal;
  static constexpr bool is_short = Bits == 32;
  static constexpr std::size_t lanes = lanes_of<word>;
  static constexpr std::size_t vectors =
      is_short && !has_scales ? most_vectors({A, layout::int128}) : 2;
  static constexpr std::size_t group = lanes * vectors;
  static constexpr std::uint8_t fallback_cost = is_short ? 64 : 8;
  static constexpr float_use needs = float_use::none;
  static constexpr lane_order order = order_for({A, B});
  static constexpr word whole_group = (word{1} << group) - 1;
  static constexpr word bias_bit = word{1} << 63;

  struct products {
    fixed_lanes values[vectors];
    words scales[vectors];
  };

  TRUEMUL_INLINE static products multiply(layout a_layout, layout b_layout, const std::byte* x,
                                          const std::byte* y) noexcept {
    using reader = summand_reader<Bits, order>;
    // As in `fixed_kernel`, readers that need not ask the spec go one vector at a time.
    constexpr std::size_t at_once = A == layout::any || B == layout::any ? vectors : 1;
    products done;
    TRUEMUL_UNROLL
    for (std::size_t first = 0; first < vectors; first += at_once) {
      summand_lanes a[at_once];
      summand_lanes b[at_once];
      read_any<reader, A>(a_layout, x + first * lanes * bytes_in(A), a, with_fixed_point<>{});
      read_any<reader, B>(b_layout, y + first * lanes * bytes_in(B), b, with_fixed_point<>{});
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < at_once; ++i) {
        done.values[first + i] = exact_lanes<Bits>(a[i].value, b[i].value);
        done.scales[first + i] = a[i].scale + b[i].scale;
      }
    }
    return done;
  }

  TRUEMUL_INLINE static int places_in(layout stored, const std::byte* at) noexcept {
    return stored == layout::decimal ? load<decimal>(at).scale() : 0;
  }

  TRUEMUL_INLINE static void keep(products& done, word rows) noexcept {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      const words kept = by_row<order>(lanes_with_bits(rows >> (i * lanes), every_lane));
      done.values[i] = {done.values[i].low & kept, done.values[i].high & kept,
                        done.values[i].fallback & kept};
    }
  }

  static vector_result run(const sum_block& rows, std::size_t first, std::size_t last) noexcept {
    const bool has_gaps = rows.pending.has_gaps;
    const layout a_layout = rows.a_layout;
    const layout b_layout = rows.b_layout;
    const std::byte* a = rows.a + first * rows.a_stride;
    const std::byte* b = rows.b + first * rows.b_stride;
    const std::size_t a_stride = group * rows.a_stride;
    const std::size_t b_stride = group * rows.b_stride;
    const auto places = has_scales ? places_in(a_layout, a) + places_in(b_layout, b) : 0;
    const words scale = splat<word>(to_word(places) << decimal_scale_shift);
    // The top word of each product is biased by 2^63, which makes it unsigned.
    lane_sum low{};
    lane_sum high{};
    word added = 0;
    vector_result at{last - (last - first) % group};
    std::size_t row = first;
    for (; row < at.row; row += group, a += a_stride, b += b_stride) {
      products done = multiply(a_layout, b_layout, a, b);
      TRUEMUL_UNROLL
      for (std::size_t i = 0; has_scales && i < vectors; ++i)
        done.values[i].fallback |= done.scales[i] ^ scale;
      word present = whole_group;
      if (has_gaps) {
        present &= load<word>(rows.pending.bits + row / 8) >> row % 8;
        keep(done, present);
      }
      words raised{};
      TRUEMUL_UNROLL
      for (const fixed_lanes& product : done.values) raised |= product.fallback;
      if (any_set(raised, ~words{})) [[unlikely]] {
        at.row = row;
        TRUEMUL_UNROLL
        for (std::size_t i = 0; i < vectors; ++i)
          at.fallback_rows |= lanes_set<word>(by_row<order>(done.values[i].fallback))
                              << (i * lanes);
        present &= ~at.fallback_rows;
        keep(done, present);
        strike_off(rows, row, present);
      }
      if (has_scales) added |= present;
      TRUEMUL_UNROLL
      for (const fixed_lanes& product : done.values) {
        low.add(is_short ? product.low ^ bias_bit : product.low);
        if (!is_short) high.add(product.high ^ bias_bit);
      }
    }
    if (!has_scales || added != 0) {
      const wide<3> bias = wide<3>{row - first} << (is_short ? 63 : 127);
      add_subtotal(rows, low.total() + (high.total() << 64) - bias, places);
    }
    return at;
  }
};
