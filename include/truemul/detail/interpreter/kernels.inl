// The vector kernels for formulas. Each interprets the program, divides once, and rounds.

#include "arithmetics.inl"

using formula_results = fixed_lanes[formula_vectors];

/// Takes integers and SQL decimals into a fixed-point result, while no step passes 2^51.
///
/// The nearest integer to the doubles' quotient is under one away from the true quotient, and
/// `fused` gives its remainder exactly. The kernel gives up on a longer value, a zero divisor, an
/// overflow, and a remainder under `rounding::exact`.
struct narrow_formula {
  static constexpr const char* name = "narrow_formula";
  static constexpr std::uint8_t bits = 52;
  static constexpr std::uint8_t fallback_cost = 12;
  static constexpr bool writes_floats = false;

  const lane_program& lanes;
  lane_machine<exact_doubles> machine;

  TRUEMUL_INLINE explicit narrow_formula(const formula_plan& job) noexcept : lanes(job.lanes) {
    machine.load_constants(lanes);
  }

  TRUEMUL_INLINE void apply(const formula_block& rows, std::size_t row,
                            formula_results& done) noexcept {
    machine.run(rows, row);
    const auto& tops = machine[lanes.top];
    if (lanes.has_divisor) {
      const auto& divisors = machine[lanes.divisor];
      const lane_rounding rounder(lanes.rounding);
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < formula_vectors; ++i)
        done[i] = divide(tops[i], divisors[i], rounder);
    } else {
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < formula_vectors; ++i) {
        const words whole = nearest_words(tops[i], splat_double(1));
        done[i] = {whole, negative_lanes(whole), exceeds(tops[i], most_value)};
      }
    }
    if (lanes.most > most_value && lanes.least < -most_value) return;
    const words least =
        splat<word>(to_word(static_cast<std::int64_t>(larger(lanes.least, -most_value))));
    const words most =
        splat<word>(to_word(static_cast<std::int64_t>(smaller(lanes.most, most_value))));
    TRUEMUL_UNROLL
    for (fixed_lanes& one : done)
      one.fallback |= greater_lanes(one.low, most) | greater_lanes(least, one.low);
  }

 private:
  static constexpr double most_value = 0x1p51 - 1;

  TRUEMUL_INLINE static fixed_lanes divide(doubles top, doubles by,
                                           const lane_rounding& rounder) noexcept {
    const doubles divisor = sizes_of(by);
    const doubles dividend = flipped(top, signs_of(by));
    const doubles quotient = pinned(dividend / divisor);
    const doubles nearest = pinned(quotient + 0x1.8p52);
    const doubles excess = fused(pinned(0x1.8p52 - nearest), divisor, dividend);
    const auto too_large = as<words>(excess < 0);
    const words floor = as<words>(nearest) - bits_of(0x1.8p52) + too_large;
    const doubles rest = pinned(excess + as<doubles>(too_large & as<words>(divisor)));
    const doubles other = pinned(divisor - rest);
    const words quarters =
        -(as<words>(rest > 0) + as<words>(rest >= other) + as<words>(rest > other));
    const words units = floor - rounder.goes_up(floor, quarters, negative_lanes(floor));
    return {units, negative_lanes(units),
            exceeds(top, most_value) | exceeds(by, most_value) |
                as<words>(as<words>(divisor) == 0) | (quarters & rounder.exact)};
  }
};

/// The base of the kernels that estimate the quotient in `bounded_doubles`.
struct bounded_formula {
  static constexpr std::uint8_t bits = 104;
  static constexpr std::uint8_t fallback_cost = 2;

  /// The quotient is within `error` of head plus tail. That is NaN in a lane that is given up.
  struct estimate {
    doubles head;
    doubles tail;
    doubles error;
  };

  const lane_program& lanes;
  lane_machine<bounded_doubles> machine;

  TRUEMUL_INLINE explicit bounded_formula(const formula_plan& job) noexcept : lanes(job.lanes) {
    machine.load_constants(lanes);
  }

  /// The error is `lanes.error` times the numerator's size over the divisor. A divisor that has
  /// cancelled, so that its size is some times its value, multiplies that by the square of those.
  [[nodiscard]] TRUEMUL_INLINE estimate quotient_at(std::size_t i) const noexcept {
    const bounded_doubles::value& top = machine[lanes.top][i];
    const doubles least_error = splat_double(bounded_doubles::least_size * 0x1p-100);
    const doubles error = fused(top.size, splat_double(lanes.error), least_error);
    if (!lanes.has_divisor) return {top.head, top.tail, error};
    const bounded_doubles::value& by = machine[lanes.divisor][i];
    const doubles inverse = pinned(1 / by.head);
    const doubles head = pinned(top.head * inverse);
    const doubles rest = fused(-head, by.tail, pinned(fused(-head, by.head, top.head) + top.tail));
    const doubles spread = pinned(by.size * inverse);
    return {head, pinned(rest * inverse),
            give_up(fused(pinned(error * sizes_of(inverse)), pinned(spread * spread), least_error),
                    exceeds(spread, bounded_doubles::most_spread) | exceeds(by.size, 0x1p700))};
  }
};

/// Takes integers and SQL decimals of up to 104 bits, and floats, into a fixed-point result.
///
/// It counts the quotient in halves. The estimate gives the nearest count, and mostly which side of
/// that the quotient is on. Where it is too close to call, as a tie is, twice the numerator less
/// that count of divisors is a small number, and its low words give it exactly. Only a bundle that
/// has such a row computes them.
///
/// It gives up on a wider operand, an error of a fifth of a half, a quotient beyond 98 bits or near
/// the result's limits, a close call without low words, and a remainder under `rounding::exact`.
struct wide_formula : bounded_formula {
  static constexpr const char* name = "wide_formula";
  static constexpr bool writes_floats = false;

  lane_machine<low_words> low_machine;
  /// The last bit of the counts at which the side changes the result.
  word telling_parity;

  TRUEMUL_INLINE explicit wide_formula(const formula_plan& job) noexcept
      : bounded_formula(job), telling_parity(word{!is_directed(job.result.mode)}) {
    low_machine.load_constants(lanes);
  }

  TRUEMUL_INLINE void apply(const formula_block& rows, std::size_t row,
                            formula_results& done) noexcept {
    machine.run(rows, row);
    half_count counts[formula_vectors];
    // The limits are a half further in, which is more than the error.
    const doubles least = splat_double(larger(2 * lanes.least + 1, -most_halves) * (1 - 0x1p-48));
    const doubles most = splat_double(smaller(2 * lanes.most - 1, most_halves) * (1 - 0x1p-48));
    words any_close{};
    for (std::size_t i = 0; i < formula_vectors; ++i) {
      half_count& count = counts[i];
      count = count_halves(quotient_at(i));
      done[i].fallback = exceeds(count.error, 0.2) | as<words>(count.value < least) |
                         as<words>(count.value > most);
      count.is_close &= as<words>((count.halves.lower & 1) == telling_parity) & ~done[i].fallback;
      any_close |= count.is_close;
    }
    if (any_set(any_close, ~words{})) settle_close_calls(rows, row, counts, done);
    const lane_rounding rounder(lanes.rounding);
    for (std::size_t i = 0; i < formula_vectors; ++i) {
      // At a count of zero, the side is the quotient's sign.
      const doubles zero = flipped(splat_double(-0.25), counts[i].side & word{1} << 63);
      const words fallback = done[i].fallback;
      done[i] = round_halves(counts[i].halves, counts[i].side, as<words>(counts[i].value < zero),
                             rounder);
      done[i].fallback |= fallback;
    }
  }

 private:
  struct half_count {
    split_lanes<50> halves;  // the nearest count
    words side;              // has the sign of the quotient less that, unless it `is_close`
    words is_close;
    doubles value;
    doubles error;
  };

  TRUEMUL_INLINE static half_count count_halves(const estimate& x) noexcept {
    const doubles upper = fused(x.head, splat_double(2), splat_double(0x1.8p102));
    const doubles rest = fused(x.head, splat_double(2), pinned(0x1.8p102 - upper));
    const doubles lower = pinned(fused(x.tail, splat_double(2), rest) + 0x1.8p52);
    const doubles fraction =
        fused(x.tail, splat_double(2), pinned(rest + pinned(0x1.8p52 - lower)));
    const doubles error = pinned(x.error + x.error);
    return {{as<words>(upper) - bits_of(0x1.8p102), as<words>(lower) - bits_of(0x1.8p52)},
            as<words>(fraction),
            as<words>(sizes_of(fraction) <= error),
            pinned(pinned(x.head + x.tail) * 2),
            error};
  }

  TRUEMUL_INLINE void settle_close_calls(const formula_block& rows, std::size_t row,
                                         half_count (&counts)[formula_vectors],
                                         formula_results& done) noexcept {
    if (!lanes.has_low_words) {
      for (std::size_t i = 0; i < formula_vectors; ++i) done[i].fallback |= counts[i].is_close;
      return;
    }
    low_machine.run(rows, row);
    for (std::size_t i = 0; i < formula_vectors; ++i) {
      half_count& count = counts[i];
      const bounded_doubles::value& by = machine[lanes.divisor][i];
      const fixed_lanes halves = count.halves.joined();
      const auto twice = low_words::add(low_machine[lanes.top][i], low_machine[lanes.top][i]);
      const auto back =
          low_words::multiply({halves.low, halves.high}, low_machine[lanes.divisor][i]);
      const words side = compare_low_words({twice.first, twice.second, words{}},
                                           {back.first, back.second, words{}});
      const words turns = negative_lanes(as<words>(by.head));
      count.side = count.is_close != 0 ? (side ^ turns) - turns : count.side;
      // The difference is within twice the error times the divisor, and must fit two words.
      done[i].fallback |= count.is_close & exceeds(pinned(count.error * by.size), 0x1p125);
    }
  }
};

/// Takes the same operands into a float.
///
/// If both bounds round to one double, the quotient is nearer to that than to any other. It then
/// rounds as a value just beside that double does, so at most its side counts. The kernel gives up
/// where the bounds differ, where the side counts and is not known, on a zero, whose sign it does
/// not know, and outside the normal floats or 2^-700 to 2^1000.
struct float_formula : bounded_formula {
  static constexpr const char* name = "float_formula";
  static constexpr bool writes_floats = true;

  int spare_bits;  // that a double has beyond the result
  bool is_nearest;

  TRUEMUL_INLINE explicit float_formula(const formula_plan& job) noexcept
      : bounded_formula(job),
        spare_bits(job.result.stored == layout::float32 ? 29 : 0),
        is_nearest(!is_directed(job.result.mode)) {}

  TRUEMUL_INLINE void apply(const formula_block& rows, std::size_t row,
                            formula_results& done) noexcept {
    machine.run(rows, row);
    const words least = splat<word>(bits_of(spare_bits == 0 ? 0x1p-700 : 0x1p-125));
    const double most = spare_bits == 0 ? 0x1p1000 : 0x1p127;
    const bool needs_side = spare_bits != 0 || !is_nearest;
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < formula_vectors; ++i) {
      const estimate x = quotient_at(i);
      const doubles nearest = pinned(x.head + pinned(x.tail + x.error));
      done[i].low = as<words>(nearest);
      done[i].fallback =
          (as<words>(nearest) ^ as<words>(pinned(x.head + pinned(x.tail - x.error)))) |
          exceeds(nearest, most) | greater_lanes(least, magnitude_bits(nearest));
      if (needs_side) round_beside(x, done[i]);
      done[i].low = by_row<formula_order>(done[i].low);
    }
  }

 private:
  TRUEMUL_INLINE void round_beside(const estimate& x, fixed_lanes& done) const noexcept {
    const auto nearest = as<doubles>(done.low);
    const words signs = signs_of(nearest);
    const doubles rest = flipped(pinned(pinned(x.head - nearest) + x.tail), signs);
    // The bits of the magnitude in halves of a double's last place, cut towards zero.
    const words halves = 2 * magnitude_bits(nearest) + negative_lanes(as<words>(rest));
    const words units = halves >> (spare_bits + 1);
    const words quarters = (halves >> spare_bits & 1) * 2 + 1;
    const words spare = done.low & ((word{1} << spare_bits) - 1);
    const words is_telling = as<words>(spare == (is_nearest ? word{1} << spare_bits >> 1 : 0));
    done.fallback |= is_telling & as<words>(sizes_of(rest) <= pinned(x.error + x.error));
    done.low =
        (units - lane_rounding(lanes.rounding).goes_up(units, quarters, negative_lanes(signs)))
            << spare_bits |
        signs;
  }
};

template <class Kernel>
concept formula_kernel = requires(Kernel work, const formula_block& rows, formula_results& done) {
  Kernel(rows.job);
  work.apply(rows, 0, done);  // a lane with any bit in `fallback` holds no usable value
  bool{Kernel::writes_floats};
  vector_kernel<formula_block>{nullptr, Kernel::name, Kernel::bits, 0, Kernel::fallback_cost};
};

/// The loop of every vector kernel for formulas.
template <formula_kernel Kernel>
vector_result formula_loop(const formula_block& rows, std::size_t first,
                           std::size_t last) noexcept {
  Kernel work(rows.job);
  vector_result at{last - (last - first) % formula_bundle};
  for (std::size_t row = first; row < at.row; row += formula_bundle) {
    formula_results done;
    work.apply(rows, row, done);
    words raised{};
    TRUEMUL_UNROLL
    for (const fixed_lanes& one : done) raised |= one.fallback;
    std::byte* out = rows.out + row * rows.out_stride;
    if (any_set(raised, ~words{})) [[unlikely]] {
      word flagged = 0;
      for (std::size_t i = 0; i < formula_vectors; ++i) {
        flagged |= lanes_set<word>(by_row<formula_order>(done[i].fallback)) << (i * lanes_of<word>);
        // A null row must be left with a valid value, as any float is.
        if (Kernel::writes_floats) continue;
        done[i].low &= as<words>(done[i].fallback == 0);
        done[i].high &= as<words>(done[i].fallback == 0);
      }
      if (const word left = rows_to_redo(rows, row, flagged, /*overflowed=*/false); left != 0) {
        at = {row, left};
        out = rows.held_back;
      }
    }
    if constexpr (Kernel::writes_floats) {
      write_floats<layout::any>(rows.out_stride, out, done);
    } else {
      write_fixed<layout::any, formula_order>(rows.out_stride, out, done);
    }
  }
  return at;
}

template <formula_kernel Kernel>
TRUEMUL_INLINE vector_kernel<formula_block> compiled_formula(const formula_plan& job) noexcept {
  // A float may be tiny, and must not be flushed.
  return {formula_loop<Kernel>,
          Kernel::name,
          Kernel::bits,
          formula_bundle,
          Kernel::fallback_cost,
          job.formula.traits.has_float ? float_use::defaults : float_use::estimates};
}

/// Gives a plan each kernel that takes its program, the narrowest first.
template <class Ending>
void choose_formula_kernels(formula_plan& job, tag /*backend*/) noexcept {
  vector_kernel<formula_block>* next = job.kernels.vectors.data();
  if constexpr (std::same_as<Ending, in_range>) {
    if (job.lanes.has_short_constants && !job.formula.traits.has_float)
      *next++ = compiled_formula<narrow_formula>(job);
    *next = compiled_formula<wide_formula>(job);
  } else if constexpr (floating<typename Ending::type>) {
    if (job.result.mode != rounding_mode::exact) *next = compiled_formula<float_formula>(job);
  }
}
