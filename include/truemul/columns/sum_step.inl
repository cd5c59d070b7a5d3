// The vector kernel that adds products to a sum, in place of writing them. See vector_rows.inl.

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

/// `whole_reader`, and a `decimal` as its signed coefficient, with its scale in `high`.
template <reach Reach, lane_order Order>
struct summand_reader {
  static constexpr std::size_t rows = lanes_of<word>;
  template <layout Stored>
  static constexpr bool takes = true;

  template <layout Stored>
  TRUEMUL_INLINE static whole_lanes read(const std::byte* from) noexcept {
    if constexpr (Stored == layout::decimal) {
      const auto [head, low] = unzip(load_two(from));
      const words sign = negative_lanes(head << 32);
      return {(low ^ sign) - sign, head & decimal_scale_flags,
              head >> 32 | low >> (Reach == reach::half_word ? 31 : 63)};
    } else {
      const whole_lanes x = whole_reader<Reach, Order>::template read<Stored>(from);
      return {x.low, words{}, x.alarm};
    }
  }
};

template <std::size_t... Lane>
TRUEMUL_INLINE words lanes_with_bits(word bits, std::index_sequence<Lane...> /*lanes*/) noexcept {
  const words weights{(word{1} << Lane)...};
  return as<words>((splat<word>(bits) & weights) == weights);
}

/// Makes null the rows of a group that have been added, so that no other kernel adds them again.
TRUEMUL_INLINE void mark_added(const block& rows, std::size_t row, word added) noexcept {
  store(rows.valid + row / 8, load<word>(rows.valid + row / 8) & ~(added << row % 8));
  target_of(rows).has_nulls = true;
}

/// With a `decimal` operand, one run takes only the products at the scale of its first row. A group
/// that it stops at has been added but for the rows that it names, which alone are left valid.
template <step_key Key>
struct vector_sum {
  static constexpr bool is_short = Key.operands == reach::half_word;
  static constexpr std::size_t lanes = lanes_of<word>;
  static constexpr std::size_t vectors =
      is_short && Key.out != layout::decimal ? most_vectors<Key> : 2;
  static constexpr std::size_t group = lanes * vectors;
  static constexpr std::uint8_t price = is_short ? 64 : 8;
  static constexpr float_use needs = float_use::none;
  static constexpr lane_order order = order_for<Key>;
  static constexpr word whole_group = (word{1} << group) - 1;
  static constexpr word bias_bit = word{1} << 63;
  static constexpr bool has_scales = Key.out == layout::decimal;

  struct products {
    whole_lanes values[vectors];
    words scales[vectors];
  };

  TRUEMUL_INLINE static products multiply(layout a_layout, layout b_layout, const std::byte* x,
                                          const std::byte* y) noexcept {
    using reader = summand_reader<Key.operands, order>;
    constexpr layout leading = has_scales ? layout::decimal : layout::int128;
    // As in `whole_result`, readers that need not ask the job go one vector at a time.
    constexpr std::size_t at_once = Key.a == layout::any || Key.b == layout::any ? vectors : 1;
    products done;
    TRUEMUL_UNROLL
    for (std::size_t first = 0; first < vectors; first += at_once) {
      whole_lanes a[at_once];
      whole_lanes b[at_once];
      read_any<reader, Key.a, leading>(a_layout, x + first * lanes * bytes_in(Key.a), a);
      read_any<reader, Key.b, leading>(b_layout, y + first * lanes * bytes_in(Key.b), b);
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < at_once; ++i) {
        done.values[first + i] = exact_lanes<Key.operands>(a[i], b[i]);
        done.scales[first + i] = a[i].high + b[i].high;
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
                        done.values[i].alarm & kept};
    }
  }

  static pause run(const block& rows, std::size_t first, std::size_t last,
                   std::byte* /*spare*/) noexcept {
    sum_target& target = target_of(rows);
    const bool has_nulls = target.has_nulls;
    const layout a_layout = rows.task->left.stored;
    const layout b_layout = rows.task->right.stored;
    const std::byte* a = rows.a + first * rows.a_step;
    const std::byte* b = rows.b + first * rows.b_step;
    const std::size_t a_step = group * rows.a_step;
    const std::size_t b_step = group * rows.b_step;
    const auto places = has_scales ? places_in(a_layout, a) + places_in(b_layout, b) : 0;
    const words scale = splat<word>(to_word(places) << decimal_scale_shift);
    // The top word of each product is biased by 2^63, which makes it unsigned.
    lane_sum low{};
    lane_sum high{};
    word added = 0;
    pause at{last - (last - first) % group};
    std::size_t row = first;
    for (; row < at.row; row += group, a += a_step, b += b_step) {
      products done = multiply(a_layout, b_layout, a, b);
      TRUEMUL_UNROLL
      for (std::size_t i = 0; has_scales && i < vectors; ++i)
        done.values[i].alarm |= done.scales[i] ^ scale;
      word present = whole_group;
      if (has_nulls) {
        present &= load<word>(rows.valid + row / 8) >> row % 8;
        keep(done, present);
      }
      words raised{};
      TRUEMUL_UNROLL
      for (const whole_lanes& product : done.values) raised |= product.alarm;
      if (any_set(raised, ~words{})) [[unlikely]] {
        at.row = row;
        TRUEMUL_UNROLL
        for (std::size_t i = 0; i < vectors; ++i)
          at.unsettled |= lanes_set<word>(by_row<order>(done.values[i].alarm)) << (i * lanes);
        present &= ~at.unsettled;
        keep(done, present);
        mark_added(rows, row, present);
      }
      if (has_scales) added |= present;
      TRUEMUL_UNROLL
      for (const whole_lanes& product : done.values) {
        low.add(is_short ? product.low ^ bias_bit : product.low);
        if (!is_short) high.add(product.high ^ bias_bit);
      }
    }
    if (!has_scales || added != 0) {
      const wide<3> bias = wide<3>{row - first} << (is_short ? 63 : 127);
      target.add(low.total() + (high.total() << 64) - bias, rows.task->drop + places);
    }
    return at;
  }
};
