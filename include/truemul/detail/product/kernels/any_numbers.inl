// Takes any numbers that doubles hold, into a float or a fixed-point result, in any mode.
//
// It rounds |a * b| * times / over, in which one of the two powers of ten is 1. The numerator is a
// double and a tail. A candidate within a unit of the quotient leaves a residual that `fused` gives
// exactly, because the power has bits to spare. Adding the tail rounds, but keeps the sign, and
// only signs decide. The tail is itself rounded if it was multiplied; it can then mislead only by
// making a sum zero.
//
// It gives up on those rows, and on any that would be an error. It reads 64 bits, but gives up on
// an operand beyond 53, on a power of ten beyond 10^20, on a fixed-point result beyond 48 bits, and
// on NaN. It also gives up outside the normal floats, and on doubles beyond 2^400 or below 2^-400.

inline constexpr auto double_powers = [] {
  table_of<double, 32> table{{1}};
  for (int i = 1; i < 32; ++i) table.at[i] = i <= most_double_places ? 10 * table.at[i - 1] : 1;
  return table;
}();

template <std::size_t... Lane>
TRUEMUL_INLINE doubles powers_at(words exponents, std::index_sequence<Lane...> /*lanes*/) noexcept {
  return doubles{double_powers.at[exponents[Lane]]...};
}

struct any_numbers {
  static constexpr const char* name = "any_numbers";

  static constexpr void choose(kernel_choice& choice) noexcept {
    const bool is_left_over =
        choice.count == 0 && choice.out != layout::decimal && !choice.is_all_fixed_point();
    if (is_left_over && choice.casts_suit_doubles() &&
        larger(choice.spec.drop, -choice.spec.drop) <= most_double_places)
      choice.offer(64);
  }
  static constexpr void list_bound(bound_key_list& keys) noexcept { keys.add({64}); }

  template <kernel_key Key>
  struct kernel;
};

template <kernel_key Key>
struct any_numbers::kernel : fixed_kernel<Key> {
  static constexpr std::size_t vectors = smaller<std::size_t>(4, 16 / lanes_of<word>);
  static constexpr std::uint8_t fallback_cost = 2;
  static constexpr float_use needs = float_use::defaults;

  /// A vector on its way. Each stage takes the whole bundle, since one vector's chain of
  /// instructions is long.
  struct quotient {
    doubles head;
    doubles tail;
    doubles over;
    doubles estimate;
    words is_tail_rounded;
    words negative;
    words units;
  };

  double_operand<Key, Key.a, layout::decimal> left;
  double_operand<Key, Key.b, layout::decimal> right;
  lane_rounding rounder;
  int drop;
  double times;
  double over;
  double inverse;
  bool has_own_scales;
  bool to_float;
  int spare_bits;  // that a double has beyond the result
  words least_bits;
  words most_bits;

  TRUEMUL_INLINE explicit kernel(const product_spec& spec) noexcept
      : fixed_kernel<Key>(spec),
        left(spec.a),
        right(spec.b),
        rounder(spec.of_magnitude),
        drop(spec.drop),
        times(double_powers.at[larger(-drop, 0)]),
        over(double_powers.at[larger(drop, 0)]),
        inverse(drop > 0 ? spec.inverse : 1),
        has_own_scales(spec.a.stored == layout::decimal || spec.b.stored == layout::decimal),
        to_float(!is_fixed_point(Key.out == layout::any ? spec.result.stored : Key.out)),
        spare_bits(spec.result.stored == layout::float32 ? 29 : 0),
        least_bits(splat<word>(bits_of(spare_bits != 0 ? 0x1p-125 : 0x1p-400))),
        most_bits(splat<word>(bits_of(spare_bits != 0 ? 0x1p127 : (to_float ? 0x1p400 : 0x1p48)))) {
  }

  /// Multiplies exactly, and estimates the quotient to within a unit. Returns the fallback mask.
  TRUEMUL_INLINE words multiply(const double_lanes& a, const double_lanes& b,
                                quotient& q) const noexcept {
    words fallback = a.fallback | b.fallback;
    doubles up = splat_double(times);
    doubles down = splat_double(inverse);
    q.over = splat_double(over);
    if (has_own_scales) {
      const words places = a.scale + b.scale + to_word(drop);
      const words grows = negative_lanes(places);
      const words size = (places ^ grows) - grows;
      fallback |= greater_lanes(size, splat<word>(most_double_places));
      const doubles power = powers_at(size & 31, every_lane);
      up = grows != 0 ? power : splat_double(1);
      q.over = grows != 0 ? splat_double(1) : power;
      down = 1 / pinned(q.over);
    }
    q.negative = negative_lanes(as<words>(a.value) ^ as<words>(b.value));
    const auto x = as<doubles>(magnitude_bits(a.value));
    const auto y = as<doubles>(magnitude_bits(b.value));
    const doubles rough = pinned(x * y);
    const doubles error = fused(x, y, -rough);
    q.head = pinned(rough * up);
    q.tail = fused(error, up, fused(rough, up, -q.head));
    q.is_tail_rounded = as<words>(error != 0) & (as<words>(up) ^ bits_of(1.0));
    const doubles first = pinned(q.head * down);
    q.estimate =
        to_float ? fused(pinned(fused(-first, q.over, q.head) + q.tail), down, first) : first;
    const words has_zero = as<words>(as<words>(x) == 0) | as<words>(as<words>(y) == 0);
    return fallback | greater_lanes(magnitude_bits(first), most_bits) |
           (greater_lanes(least_bits, as<words>(first)) & ~has_zero);
  }

  /// All ones where a candidate is above the quotient.
  TRUEMUL_INLINE static words overshoots(doubles candidate, const quotient& q) noexcept {
    return as<words>(fused(-candidate, q.over, q.head) + q.tail < 0);
  }

  /// Rounds `q.units`, which is `truncated`. Returns the fallback mask.
  TRUEMUL_INLINE words round(doubles truncated, doubles half_unit, quotient& q) const noexcept {
    const doubles residual = fused(-truncated, q.over, q.head);
    const auto inexact = as<words>(pinned(residual + q.tail) != 0);
    const doubles past_half = pinned(fused(-half_unit, q.over, residual) + q.tail);
    const auto is_tie = as<words>(past_half == 0);
    const words quarters = inexact & (1 - is_tie + (as<words>(past_half > 0) & 2));
    q.units -= rounder.goes_up(q.units, quarters, q.negative);
    return (quarters & rounder.exact) | ((is_tie | ~inexact) & q.is_tail_rounded);
  }

  TRUEMUL_INLINE void apply(const std::byte* x, const std::byte* y,
                            fixed_lanes (&done)[vectors]) const noexcept {
    double_lanes a[vectors];
    double_lanes b[vectors];
    left.read(x, a);
    right.read(y, b);
    quotient all[vectors];
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) done[i].fallback = multiply(a[i], b[i], all[i]);
    if (to_float) {
      TRUEMUL_UNROLL
      for (quotient& q : all) {
        q.units = (as<words>(q.estimate) + (word{1} << spare_bits >> 1)) >> spare_bits;
        q.units = pinned(q.units + overshoots(as<doubles>(q.units << spare_bits), q));
      }
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < vectors; ++i) {
        const words bits = all[i].units << spare_bits;
        const doubles half_unit = as<doubles>(bits & float_layout<double>::infinity) *
                                  (spare_bits != 0 ? 0x1p-24 : 0x1p-53);
        done[i].fallback |= round(as<doubles>(bits), half_unit, all[i]);
        done[i].low = all[i].units << spare_bits | all[i].negative << 63;
        done[i].high = words{};
      }
    } else {
      TRUEMUL_UNROLL
      for (quotient& q : all) {
        q.units = nearest_words(q.estimate, splat_double(1));
        q.units = pinned(q.units + overshoots(small_to_doubles(q.units), q));
      }
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < vectors; ++i) {
        const words fallback =
            done[i].fallback | round(small_to_doubles(all[i].units), splat_double(0.5), all[i]);
        done[i] = this->fit((all[i].units ^ all[i].negative) - all[i].negative, fallback);
      }
    }
  }

  TRUEMUL_INLINE void write(std::byte* to, const fixed_lanes (&done)[vectors]) const noexcept {
    if (to_float) return write_floats<Key.out>(this->result_bytes, to, done);
    fixed_kernel<Key>::write(to, done);
  }
};
