// The vector kernel that adds products of floats to an exact sum. See vector_rows.inl.
//
// A product is its rounded value plus the error that a fused multiply-add finds. Below the largest
// product of a stretch of rows lie four bins of 52 bits. Adding a power of two rounds a value to a
// bin's unit and leaves the count of units in its bits, where integers sum it; what is left over
// goes to the next bin. A product too small for the last bin is left to the scalar kernel.

struct exact_doubles {
  doubles values;
  words alarm;
};

/// Floats, and whole layouts within 32 bits.
struct exact_double_reader {
  static constexpr std::size_t rows = lanes_of<word>;
  template <layout Stored>
  static constexpr bool takes = true;

  template <layout Stored>
  TRUEMUL_INLINE static exact_doubles read(const std::byte* from) noexcept {
    if constexpr (Stored == layout::float64) {
      return {pinned(load_lanes<double>(from)), words{}};
    } else if constexpr (Stored == layout::float32) {
      return {load_floats(from), words{}};
    } else {
      const whole_lanes x = whole_reader<reach::half_word>::read<Stored>(from);
      return {small_to_doubles(x.low), x.alarm};
    }
  }
};

template <step_key Key>
  requires(Key.kind == step_kind::floats)
struct vector_sum<Key> {
  static constexpr std::size_t group = lanes_of<word>;
  static constexpr std::uint8_t price = 64;
  static constexpr float_use needs = float_use::defaults;
  static constexpr std::size_t stretch = 1024;  // twice this many counts of 2^51 fit a word
  static constexpr int bins = 4;

  struct operands {
    doubles a;
    doubles b;
    words alarm;
    words present;
  };

  /// A row that is null or alarmed comes as zeros.
  TRUEMUL_INLINE static operands read(const block& rows, std::size_t row, bool has_nulls) noexcept {
    exact_doubles a[1];
    exact_doubles b[1];
    read_any<exact_double_reader, Key.a>(rows.task->left.stored, rows.a + row * rows.a_step, a);
    read_any<exact_double_reader, Key.b>(rows.task->right.stored, rows.b + row * rows.b_step, b);
    operands in{a[0].values, b[0].values, a[0].alarm | b[0].alarm, ~words{}};
    if (has_nulls) in.present = lanes_with_bits(word{rows.valid[row / 8]} >> row % 8, every_lane);
    if (has_nulls || Key.a == layout::any || Key.b == layout::any) {
      in.alarm &= in.present;
      keep(in, in.present & as<words>(in.alarm == 0));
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
  TRUEMUL_INLINE static int top_of(const block& rows, std::size_t first, std::size_t last,
                                   bool has_nulls) noexcept {
    vec<std::int32_t> most{};
    for (std::size_t row = first; row != last; row += group) {
      const operands in = read(rows, row, has_nulls);
      const auto field = as<vec<std::int32_t>>(magnitude_bits(in.a * in.b) >> 52);
      most = field > most ? field : most;
    }
    int top = larger(target_of(rows).sum.format.exponent, -1000) + 52 * bins;
    for (std::size_t i = 0; i < group; ++i) top = larger(top, most[2 * i] - 1022);
    return smaller(top, 1000);
  }

  TRUEMUL_INLINE static words power_bits(int exponent) noexcept {
    return splat<word>(to_word(exponent + 1023) << 52);
  }

  static pause run(const block& given, std::size_t first, std::size_t last,
                   std::byte* /*spare*/) noexcept {
    const block rows = given;
    sum_target& target = target_of(rows);
    const bool has_nulls = target.has_nulls;
    pause at{last - (last - first) % group};
    for (std::size_t row = first; row < at.row;) {
      const std::size_t start = row;
      const std::size_t end = start + smaller(stretch, at.row - start);
      const int top = top_of(rows, start, end, has_nulls);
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
      for (; row < end && at.unsettled == 0; row += group) {
        operands in = read(rows, row, has_nulls);
        doubles product = pinned(in.a * in.b);
        const words size = magnitude_bits(product);
        const auto has_zero = as<words>((magnitude_bits(in.a) == 0) | (magnitude_bits(in.b) == 0));
        in.alarm |= greater_lanes(size, most) | (greater_lanes(least, size) & ~has_zero);
        if (any_set(in.alarm, ~words{})) [[unlikely]] {
          at = {row, lanes_set<word>(in.alarm)};
          keep(in, in.present & as<words>(in.alarm == 0));
          product = pinned(in.a * in.b);
          mark_added(rows, row, lanes_set<word>(in.present));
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
      if (any_set(positive, splat<word>(word{1} << 63)))
        target.sum.tally.seen |= sum_tally::positive;
      if (any_set(negative, splat<word>(word{1} << 63)))
        target.sum.tally.seen |= sum_tally::negative;
      wide<5> total{};
      TRUEMUL_UNROLL
      for (int k = 0; k < bins; ++k) {
        const word additions = (row - start) * (k == 0 || k == bins - 1 ? 1 : 2);
        word count = 0 - additions * as<words>(shifters[k])[0];
        for (std::size_t i = 0; i < group; ++i) count += counts[k][i];
        total = (total << 52) + resize<5>(wide<1>{count}, mask_if(count >> 63 != 0));
      }
      target.sum.add_bits(negate_if(total, top_bit(total)), top_bit(total),
                          top + 1 - 52 * bins - target.sum.format.exponent);
    }
    return at;
  }
};
