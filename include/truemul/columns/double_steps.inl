// Vectors of mixed numbers, by way of doubles in the default environment. See vector_rows.inl.

/// An unscaled operand. `tail` is what a wide one has beyond a double, and `scale` a decimal's own.
struct double_lanes {
  doubles value;
  doubles tail;
  words scale;
  words alarm;
};

template <reach Reach>
struct double_reader {
  static constexpr std::size_t rows = lanes_of<double>;
  template <layout Stored>
  static constexpr bool takes = true;

  template <layout Stored>
  TRUEMUL_INLINE static double_lanes read(const std::byte* from) noexcept {
    if constexpr (Stored == layout::float64) {
      return {pinned(load_lanes<double>(from)), doubles{}, words{}, words{}};
    } else if constexpr (Stored == layout::float32) {
      return {load_floats(from), doubles{}, words{}, words{}};
    } else if constexpr (Stored == layout::decimal) {
      const auto [head, low] = unzip(load_two(from));
      return {as<doubles>(as<words>(to_doubles(low)) | (head & decimal_sign_flag) << 32), doubles{},
              (head & decimal_scale_flags) >> decimal_scale_shift, head >> 32 | low >> 63};
    } else if constexpr (Reach == reach::two_words && bytes_in(Stored) >= 8) {
      // In parts of 52 bits and a sign, each of which a double holds.
      const whole_lanes x = whole_reader<Reach>::template read<Stored>(from);
      const doubles upper = to_doubles(x.high << 12 | x.low >> 52) * 0x1p52;
      const doubles lower = to_doubles(x.low << 12 >> 12);
      const doubles sum = pinned(upper + lower);
      return {sum, lower - pinned(sum - upper), words{},
              x.alarm | (x.high + (word{1} << 40)) >> 41};
    } else if constexpr (Reach == reach::half_word || bytes_in(Stored) <= 4) {
      const whole_lanes x = whole_reader<reach::one_word>::read<Stored>(from);
      return {small_to_doubles(x.low), doubles{}, words{},
              bytes_in(Stored) <= 4 ? words{} : x.alarm | (x.low + (word{1} << 51)) >> 52};
    } else {
      const whole_lanes x = whole_reader<reach::one_word>::read<Stored>(from);
      return {to_doubles(x.low), doubles{}, words{}, x.alarm};
    }
  }
};

/// An operand as a double, after the rule set's cast if there is one.
template <step_key Key, layout Known>
struct double_operand {
  static constexpr bool has_tail = Key.operands == reach::two_words;
  static constexpr bool may_be_whole = Known == layout::any || is_whole(Known);

  reading how;
  bool has_limit;

  TRUEMUL_INLINE explicit double_operand(const reading& given) noexcept
      : how(given),
        has_limit(bits_of(given.limit) != float_layout<double>::infinity &&
                  bytes_in(given.stored) > (bits_of(given.limit) < bits_of(0x1p32) ? 2 : 4) &&
                  !(has_tail && given.applies_scale && given.scale > 0)) {}

  TRUEMUL_INLINE void apply_scale(double_lanes& x) const noexcept {
    if (how.scale < 0) {
      x.value *= how.times;
    } else if constexpr (!has_tail) {
      x.value /= pinned(splat_double(how.over));
    } else {
      // The residual corrects an estimate. If a slightly larger or smaller correction gave another
      // double, the quotient would be too near to a tie to say.
      const doubles inverse = splat_double(how.inverse);
      const doubles rough = pinned(x.value * inverse);
      const doubles correction =
          pinned(pinned(fused(-rough, splat_double(how.over), x.value) + x.tail) * inverse);
      x.value = fused(correction, splat_double(1 + 0x1p-40), rough);
      x.alarm |=
          as<words>(x.value) ^ as<words>(fused(correction, splat_double(1 - 0x1p-40), rough));
    }
  }

  template <std::size_t Count>
  TRUEMUL_INLINE void read(const std::byte* from, double_lanes (&to)[Count]) const noexcept {
    using enum layout;
    if constexpr (Key.kind == step_kind::any_numbers) {
      read_any<double_reader<Key.operands>, Known, float64, float32, decimal>(how.stored, from, to);
    } else {
      read_any<double_reader<Key.operands>, Known, float64, float32>(how.stored, from, to);
    }
    // The narrowest reach is for operands that need no cast, and stops short of any limit.
    if constexpr (Key.operands == reach::half_word) return;
    if (has_limit) {
      TRUEMUL_UNROLL
      for (double_lanes& x : to)
        x.alarm |= greater_lanes(magnitude_bits(x.value), splat<word>(bits_of(how.limit)));
    }
    if (may_be_whole && how.applies_scale) {
      TRUEMUL_UNROLL
      for (double_lanes& x : to) {
        apply_scale(x);
        // A quotient that was rounded to halfway between two floats would be rounded twice.
        if (how.narrows) x.alarm |= as<words>(as<words>(x.value) << 35 == word{1} << 63);
      }
    }
    if (how.narrows) {
      TRUEMUL_UNROLL
      for (double_lanes& x : to) x.value = through_floats(x.value);
    }
  }
};

template <layout Known, std::size_t Count>
TRUEMUL_INLINE void write_floats(std::size_t bytes, std::byte* to,
                                 const whole_lanes (&from)[Count]) noexcept {
  if (Known == layout::any ? bytes == sizeof(double) : Known == layout::float64) {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < Count; ++i) store_lanes(to + i * vector_bytes, from[i].low);
  } else {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < Count; ++i)
      store_floats(to + i * vector_bytes / 2, as<doubles>(from[i].low));
  }
}

template <step_key Key>
  requires(Key.kind == step_kind::nearest_floats)
struct step<Key> : whole_result<Key> {
  static constexpr std::size_t vectors = Key.operands == reach::half_word ? most_vectors<Key> : 2;
  static constexpr std::uint8_t price = Key.operands == reach::two_words ? 2 : 16;
  static constexpr float_use needs = float_use::defaults;

  double_operand<Key, Key.a> left;
  double_operand<Key, Key.b> right;

  TRUEMUL_INLINE explicit step(const job& task) noexcept
      : whole_result<Key>(task), left(task.left), right(task.right) {}

  TRUEMUL_INLINE void apply(const std::byte* x, const std::byte* y,
                            whole_lanes (&done)[vectors]) const noexcept {
    double_lanes a[vectors];
    double_lanes b[vectors];
    left.read(x, a);
    right.read(y, b);
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      const doubles product = pinned(pinned(a[i].value) * pinned(b[i].value));
      // Which NaN the hardware passes on is up to the processor.
      const words is_nan =
          greater_lanes(magnitude_bits(product), splat<word>(float_layout<double>::infinity));
      done[i] = {as<words>(product), words{}, a[i].alarm | b[i].alarm | is_nan};
    }
  }

  TRUEMUL_INLINE void write(std::byte* to, const whole_lanes (&done)[vectors]) const noexcept {
    write_floats<Key.out>(this->result_bytes, to, done);
  }
};

inline constexpr auto double_powers = [] {
  table_of<double, 32> table{{1}};
  for (int i = 1; i < 32; ++i) table.at[i] = i <= most_double_places ? 10 * table.at[i - 1] : 1;
  return table;
}();

template <std::size_t... Lane>
TRUEMUL_INLINE doubles powers_at(words exponents, std::index_sequence<Lane...> /*lanes*/) noexcept {
  return doubles{double_powers.at[exponents[Lane]]...};
}

/// Rounds |a * b| * times / over, in which one of the two powers of ten is 1.
///
/// The numerator is a double and a tail. A candidate within a unit of the quotient leaves a
/// residual that `fused` gives exactly, because the power has bits to spare. Adding the tail
/// rounds, but keeps the sign, and only signs decide. The tail is itself rounded if it was
/// multiplied; it can then mislead only by making a sum zero.
template <step_key Key>
  requires(Key.kind == step_kind::any_numbers)
struct step<Key> : whole_result<Key> {
  static constexpr std::size_t vectors = smaller<std::size_t>(4, 16 / lanes_of<word>);
  static constexpr std::uint8_t price = 2;
  static constexpr float_use needs = float_use::defaults;

  /// A vector on its way. Each stage takes the whole group, since one vector's chain of steps is
  /// long.
  struct quotient {
    doubles head;
    doubles tail;
    doubles over;
    doubles estimate;
    words is_tail_rounded;
    words negative;
    words units;
  };

  double_operand<Key, Key.a> left;
  double_operand<Key, Key.b> right;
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

  TRUEMUL_INLINE explicit step(const job& task) noexcept
      : whole_result<Key>(task),
        left(task.left),
        right(task.right),
        rounder(task.of_magnitude),
        drop(task.drop),
        times(double_powers.at[larger(-drop, 0)]),
        over(double_powers.at[larger(drop, 0)]),
        inverse(drop > 0 ? task.inverse : 1),
        has_own_scales(task.left.stored == layout::decimal || task.right.stored == layout::decimal),
        to_float(!is_whole(Key.out == layout::any ? task.written : Key.out)),
        spare_bits(task.written == layout::float32 ? 29 : 0),
        least_bits(splat<word>(bits_of(spare_bits != 0 ? 0x1p-125 : 0x1p-400))),
        most_bits(splat<word>(bits_of(spare_bits != 0 ? 0x1p127 : (to_float ? 0x1p400 : 0x1p48)))) {
  }

  /// Multiplies exactly, and estimates the quotient to within a unit. Returns the alarm.
  TRUEMUL_INLINE words multiply(const double_lanes& a, const double_lanes& b,
                                quotient& q) const noexcept {
    words alarm = a.alarm | b.alarm;
    doubles up = splat_double(times);
    doubles down = splat_double(inverse);
    q.over = splat_double(over);
    if (has_own_scales) {
      const words places = a.scale + b.scale + to_word(drop);
      const words grows = negative_lanes(places);
      const words size = (places ^ grows) - grows;
      alarm |= greater_lanes(size, splat<word>(most_double_places));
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
    return alarm | greater_lanes(magnitude_bits(first), most_bits) |
           (greater_lanes(least_bits, as<words>(first)) & ~has_zero);
  }

  /// All ones where a candidate is above the quotient.
  TRUEMUL_INLINE static words overshoots(doubles candidate, const quotient& q) noexcept {
    return as<words>(fused(-candidate, q.over, q.head) + q.tail < 0);
  }

  /// Rounds `q.units`, which is `truncated`. Returns the alarm.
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
                            whole_lanes (&done)[vectors]) const noexcept {
    double_lanes a[vectors];
    double_lanes b[vectors];
    left.read(x, a);
    right.read(y, b);
    quotient all[vectors];
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) done[i].alarm = multiply(a[i], b[i], all[i]);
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
        done[i].alarm |= round(as<doubles>(bits), half_unit, all[i]);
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
        const words alarm =
            done[i].alarm | round(small_to_doubles(all[i].units), splat_double(0.5), all[i]);
        done[i] = this->fit((all[i].units ^ all[i].negative) - all[i].negative, alarm);
      }
    }
  }

  TRUEMUL_INLINE void write(std::byte* to, const whole_lanes (&done)[vectors]) const noexcept {
    if (to_float) return write_floats<Key.out>(this->result_bytes, to, done);
    write_wholes<Key>(this->result_bytes, to, done);
  }
};
