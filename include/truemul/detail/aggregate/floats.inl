// Adds products of floats, and of fixed-point operands below 2^51 beside them.
//
// A product is exactly its rounded value plus the error that a fused multiply-add finds. Below the
// largest product of a stretch of rows lie four bins of 52 bits. Adding a power of two rounds a
// value to a bin's unit and leaves the count of units in its bits, where integers sum it; what is
// left over goes to the next bin. The kernel gives up on a larger operand, and on a product that is
// too small for the last bin, beyond 2^1000, or not finite.

template <layout A, layout B>
struct float_sum {
  static constexpr const char* name = "float_sum";
  static constexpr std::size_t bundle = lanes_of<word>;
  static constexpr std::uint8_t fallback_cost = 64;
  static constexpr float_use needs = float_use::defaults;
  static constexpr std::size_t stretch = 1024;  // twice this many counts of 2^51 fit a word
  static constexpr int bins = 4;

  struct operands {
    doubles a;
    doubles b;
    words fallback;
    words present;
  };

  /// A row that is not pending, or needs the fallback, comes as zeros.
  TRUEMUL_INLINE static operands read(const sum_block& rows, std::size_t row,
                                      bool has_gaps) noexcept {
    double_lanes a[1];
    double_lanes b[1];
    read_any<double_reader<52>, A>(rows.a.stored, rows.a.at(row), a, with_fixed_point<>{});
    read_any<double_reader<52>, B>(rows.b.stored, rows.b.at(row), b, with_fixed_point<>{});
    operands in{a[0].value, b[0].value, a[0].fallback | b[0].fallback, ~words{}};
    if (has_gaps)
      in.present = lanes_with_bits(word{rows.pending.bits[row / 8]} >> row % 8, every_lane);
    if (has_gaps || A == layout::any || B == layout::any) {
      in.fallback &= in.present;
      keep(in, in.present & as<words>(in.fallback == 0));
    }
    return in;
  }

  TRUEMUL_INLINE static void keep(operands& in, words kept) noexcept {
    in.a = as<doubles>(as<words>(in.a) & kept);
    in.b = as<doubles>(as<words>(in.b) & kept);
    in.present = kept;
  }

  /// A power of two above every product that is below 2^1000, and high enough that no bin's unit is
  /// subnormal or finer than the sum's.
  TRUEMUL_INLINE static int top_of(const sum_block& rows, std::size_t first, std::size_t last,
                                   bool has_gaps) noexcept {
    vec<std::int32_t> most{};
    for (std::size_t row = first; row != last; row += bundle) {
      const operands in = read(rows, row, has_gaps);
      const auto field = as<vec<std::int32_t>>(magnitude_bits(in.a * in.b) >> 52);
      most = field > most ? field : most;
    }
    int top = larger(rows.format.exponent, -1000) + 52 * bins;
    for (std::size_t i = 0; i < bundle; ++i) top = larger(top, most[2 * i] - 1022);
    return smaller(top, 1000);
  }

  TRUEMUL_INLINE static words power_bits(int exponent) noexcept {
    return splat<word>(to_word(exponent + 1023) << 52);
  }

  static vector_result run(const sum_block& given, std::size_t first, std::size_t last) noexcept {
    const sum_block rows = given;
    const bool has_gaps = rows.pending.has_gaps;
    vector_result at{last - (last - first) % bundle};
    for (std::size_t row = first; row < at.row;) {
      const std::size_t start = row;
      const std::size_t end = start + smaller(stretch, at.row - start);
      const int top = top_of(rows, start, end, has_gaps);
      // Bin k counts units of 2^(top - 51 - 52k), and a product has 106 bits.
      const words most = power_bits(top) - 1;
      const words least = power_bits(top - 101);
      doubles shifters[bins];
      words counts[bins] = {};
      TRUEMUL_UNROLL
      for (int k = 0; k < bins; ++k)
        shifters[k] = as<doubles>(power_bits(top + 1 - 52 * k) | word{1} << 51);
      words positive{};
      words negative{};
      for (; row < end && at.fallback_rows == 0; row += bundle) {
        // The next stretch comes from memory while this one is worked on.
        prefetch(rows.a.values, (row + stretch) * rows.a.stride);
        prefetch(rows.b.values, (row + stretch) * rows.b.stride);
        operands in = read(rows, row, has_gaps);
        doubles product = pinned(in.a * in.b);
        const words size = magnitude_bits(product);
        const auto has_zero = as<words>((magnitude_bits(in.a) == 0) | (magnitude_bits(in.b) == 0));
        in.fallback |= greater_lanes(size, most) | (greater_lanes(least, size) & ~has_zero);
        if (any_set(in.fallback, ~words{})) [[unlikely]] {
          at = {row, lanes_set<word>(in.fallback)};
          keep(in, in.present & as<words>(in.fallback == 0));
          product = pinned(in.a * in.b);
          strike_off(rows, row, lanes_set<word>(in.present));
        }
        positive |= ~as<words>(product) & in.present;
        negative |= as<words>(product);
        doubles parts[2] = {product, fused(in.a, in.b, -product)};
        TRUEMUL_UNROLL
        for (int k = 0; k < bins - 1; ++k) {
          TRUEMUL_UNROLL
          for (int i = 0; i < 2; ++i) {
            const doubles shifted = pinned(parts[i] + shifters[k + i]);
            counts[k + i] += as<words>(shifted);
            if (k < bins - 2) parts[i] = pinned(parts[i] - pinned(shifted - shifters[k + i]));
          }
        }
      }
      if (any_set(positive, splat<word>(word{1} << 63))) rows.tally.seen |= sum_tally::positive;
      if (any_set(negative, splat<word>(word{1} << 63))) rows.tally.seen |= sum_tally::negative;
      wide<5> total{};
      TRUEMUL_UNROLL
      for (int k = 0; k < bins; ++k) {
        const word additions = (row - start) * (k == 0 || k == bins - 1 ? 1 : 2);
        word count = 0 - additions * as<words>(shifters[k])[0];
        for (std::size_t i = 0; i < bundle; ++i) count += counts[k][i];
        total = (total << 52) + sign_extended<5>(wide<1>{count});
      }
      sum_of(rows).add_bits(negate_if(total, top_bit(total)), top_bit(total),
                            top + 1 - 52 * bins - rows.format.exponent);
    }
    return at;
  }
};
