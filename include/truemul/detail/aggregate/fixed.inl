// Adds products of fixed-point operands and `decimal`s of up to 32, 52, 78 or 104 bits.
//
// Each lane keeps integer sums of exact partial products, with room for their carries, and the
// lanes are added up when the kernel stops. It gives up on a wider operand. With a `decimal`
// operand, one run takes only the products at the scale of its first row.

/// A vector of each operand. `a.fallback` marks the lanes in which either needs the fallback.
struct summands {
  fixed_lanes a;
  fixed_lanes b;
};

/// The sum of every lane of some signed columns, each of which weighs `bits` more than the last.
template <std::size_t Count>
TRUEMUL_INLINE wide<4> total_of(const words (&columns)[Count], int bits) noexcept {
  std::int64_t parts[Count * lanes_of<word>];
  TRUEMUL_UNROLL
  for (std::size_t i = 0; i < Count; ++i)
    store_lanes(reinterpret_cast<std::byte*>(parts + i * lanes_of<word>), columns[i]);
  return total_of_columns(parts, Count, lanes_of<word>, bits);
}

/// Sums of products of operands that are cut into limbs of 26 bits, of which the top one is signed.
/// A column of partial products grows by less than 3 * 2^52 at a time.
template <int Bits>
struct lane_sums {
  static constexpr int limb_bits = 26;
  static constexpr std::size_t limbs = Bits / limb_bits;
  static constexpr std::size_t count = 2 * limbs - 1;
  static constexpr std::size_t most_additions = 512;

  words columns[count];

  /// Only the low 32 bits of a limb count.
  TRUEMUL_INLINE static words limb_of(const fixed_lanes& x, std::size_t limb) noexcept {
    const int shift = static_cast<int>(limb) * limb_bits;
    const words bits =
        limb < 2 ? x.low >> shift
                 : (limb == 2 ? x.low >> shift | x.high << (64 - shift) : x.high >> (shift - 64));
    return limb + 1 == limbs ? bits : bits & ((word{1} << limb_bits) - 1);
  }

  TRUEMUL_INLINE void add(const summands& x) noexcept {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < limbs; ++i) {
      TRUEMUL_UNROLL
      for (std::size_t j = 0; j < limbs; ++j)
        columns[i + j] =
            pinned(columns[i + j] + multiply_halves<true>(limb_of(x.a, i), limb_of(x.b, j)));
    }
  }

  [[nodiscard]] TRUEMUL_INLINE wide<4> total(std::size_t /*rows*/) const noexcept {
    return total_of(columns, limb_bits);
  }
};

/// Sums of products of 52-bit operands, which doubles hold. Adding a constant to their product
/// rounds it to a count of 2^51, which the sum's bits show, and a second fused multiply-add gives
/// the rest exactly.
template <>
struct lane_sums<52> {
  static constexpr std::size_t most_additions = 2048;

  words lower;
  words upper;

  TRUEMUL_INLINE void add(const summands& x) noexcept {
    const doubles a = small_to_doubles(x.a.low);
    const doubles b = small_to_doubles(x.b.low);
    const doubles rounded = fused(a, b, splat_double(0x1.8p103));
    upper += as<words>(rounded);
    lower += as<words>(fused(a, b, pinned((0x1.8p103 + 0x1.8p52) - rounded)));
  }

  [[nodiscard]] TRUEMUL_INLINE wide<4> total(std::size_t rows) const noexcept {
    const word additions = rows / lanes_of<word>;
    return total_of({lower - additions * bits_of(0x1.8p52), upper - additions * bits_of(0x1.8p103)},
                    51);
  }
};

/// Sums of products of 32-bit operands. The reader has already multiplied them into `a`, which
/// spares registers. A product is biased by 2^63, which makes it unsigned.
template <>
struct lane_sums<32> {
  static constexpr std::size_t most_additions = 1U << 16;

  words wrapped;
  words upper;  // the sum of the high halves, from which the wrapped sum gives that of the low ones

  TRUEMUL_INLINE void add(const summands& x) noexcept {
    const words biased = x.a.low ^ (word{1} << 63);
    wrapped += biased;
    upper += biased >> 32;
  }

  [[nodiscard]] TRUEMUL_INLINE wide<2> total(std::size_t rows) const noexcept {
    word low = 0;
    word high = 0;
    for (std::size_t i = 0; i < lanes_of<word>; ++i) {
      low += wrapped[i];
      high += upper[i];
    }
    return (wide<2>{high} << 32) + wide<2>{low - (high << 32)} - (wide<2>{rows} << 63);
  }
};

template <int Bits, layout A, layout B>
struct fixed_sum {
  static constexpr const char* name = "fixed_sum";
  static constexpr bool has_scales = A == layout::decimal || B == layout::decimal;
  static constexpr std::size_t lanes = lanes_of<word>;
  static constexpr std::size_t vectors =
      Bits <= 52 && !has_scales ? most_vectors({A, layout::int128}) : 2;
  static constexpr std::size_t bundle = lanes * vectors;
  static constexpr std::uint8_t fallback_cost = Bits == 104 ? 2 : 64;
  static constexpr float_use needs = Bits == 52 ? float_use::estimates : float_use::none;
  static constexpr lane_order order = order_for({A, B});
  static constexpr std::size_t bundle_span = bundle * bytes_in(A);
  static constexpr word whole_bundle = (word{1} << bundle) - 1;

  using operands = summands[vectors];

  TRUEMUL_INLINE static void read(layout a_layout, layout b_layout, const std::byte* x,
                                  const std::byte* y, words scale, operands& in) noexcept {
    using reader = coefficient_reader<Bits, order>;
    // As in `fixed_kernel`, readers that need not ask the spec go one vector at a time.
    constexpr std::size_t at_once = A == layout::any || B == layout::any ? vectors : 1;
    TRUEMUL_UNROLL
    for (std::size_t first = 0; first < vectors; first += at_once) {
      coefficient_lanes a[at_once];
      coefficient_lanes b[at_once];
      read_any<reader, A>(a_layout, x + first * lanes * bytes_in(A), a, with_fixed_point<>{});
      read_any<reader, B>(b_layout, y + first * lanes * bytes_in(B), b, with_fixed_point<>{});
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < at_once; ++i) {
        fixed_lanes& left = a[i].value;
        left.fallback |= b[i].value.fallback;
        if (has_scales) left.fallback |= (a[i].scale + b[i].scale) ^ scale;
        if (Bits == 32) left.low = multiply_halves<true>(left.low, b[i].value.low);
        in[first + i] = {left, b[i].value};
      }
    }
  }

  TRUEMUL_INLINE static int places_in(layout stored, const std::byte* at) noexcept {
    return stored == layout::decimal ? load<decimal>(at).scale() : 0;
  }

  /// Makes the products of the other rows zero.
  TRUEMUL_INLINE static void keep(operands& in, word rows) noexcept {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      const words kept = by_row<order>(lanes_with_bits(rows >> (i * lanes), every_lane));
      fixed_lanes& x = in[i].a;
      x = {x.low & kept, x.high & kept, x.fallback & kept};
      // As a double, an operand that is too large could be infinite or NaN.
      if (Bits == 52) in[i].b.low &= kept;
    }
  }

  /// As many rows as the lanes' sums have room for.
  TRUEMUL_INLINE static vector_result add_stretch(const sum_block& rows, std::size_t first,
                                                  std::size_t last) noexcept {
    const bool has_gaps = rows.pending.has_gaps;
    const layout a_layout = rows.a.stored;
    const layout b_layout = rows.b.stored;
    const std::byte* a = rows.a.at(first);
    const std::byte* b = rows.b.at(first);
    const std::size_t a_stride = bundle * rows.a.stride;
    const std::size_t b_stride = bundle * rows.b.stride;
    const auto places = has_scales ? places_in(a_layout, a) + places_in(b_layout, b) : 0;
    const words scale = splat<word>(to_word(places) << decimal_scale_shift);
    lane_sums<Bits> sums{};
    word added = 0;
    vector_result at{last - (last - first) % bundle};
    std::size_t row = first;
    for (; row < at.row; row += bundle, a += a_stride, b += b_stride) {
      TRUEMUL_UNROLL
      for (std::size_t line = 0; line < bundle_span; line += 64) {
        prefetch(a, line + prefetch_bytes);
        prefetch(b, line + prefetch_bytes);
      }
      operands in;
      read(a_layout, b_layout, a, b, scale, in);
      word present = whole_bundle;
      if (has_gaps) {
        present &= load<word>(rows.pending.bits + row / 8) >> row % 8;
        keep(in, present);
      }
      words raised{};
      TRUEMUL_UNROLL
      for (const summands& x : in) raised |= x.a.fallback;
      if (any_set(raised, ~words{})) [[unlikely]] {
        at.row = row;
        TRUEMUL_UNROLL
        for (std::size_t i = 0; i < vectors; ++i)
          at.fallback_rows |= lanes_set<word>(by_row<order>(in[i].a.fallback)) << (i * lanes);
        present &= ~at.fallback_rows;
        if (row == first && present == 0) return at;
        keep(in, present);
        strike_off(rows, row, present);
      }
      if (has_scales) added |= present;
      TRUEMUL_UNROLL
      for (const summands& x : in) sums.add(x);
    }
    if (!has_scales || added != 0) add_subtotal(rows, sums.total(row - first), places);
    return at;
  }

  static vector_result run(const sum_block& rows, std::size_t first, std::size_t last) noexcept {
    constexpr std::size_t most_rows = lane_sums<Bits>::most_additions * lanes;
    vector_result at{first};
    while (at.fallback_rows == 0 && last - at.row >= bundle)
      at = add_stretch(rows, at.row, at.row + smaller(most_rows, last - at.row));
    return at;
  }
};
