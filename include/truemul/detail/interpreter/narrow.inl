// Takes integers and decimals into a fixed-point result, while no step passes 2^51.
//
// Such a numerator over any divisor is either a multiple of a half, or further from one than a
// double's rounding can move it. So the doubles' quotient rounds as the true one does. The kernel
// gives up on a whole bundle for a longer value, a zero divisor, an overflow, or a remainder under
// `rounding::exact`.

class narrow_formula {
 public:
  static constexpr const char* name = "narrow_formula";
  static constexpr std::uint8_t bits = 52;
  static constexpr std::uint8_t bundle = exact_doubles::bundle;
  /// It cannot tell which row failed, so the next kernel takes them all.
  static constexpr std::uint8_t fallback_cost = 64;

  template <class = void>
  static vector_result run(const formula_block& rows, std::size_t first,
                           std::size_t last) noexcept {
    const lane_program& lanes = rows.job.lanes;
    lane_machine<exact_doubles> machine(lanes);
    const narrow_formula work(lanes);
    for (; last - first >= bundle; first += bundle) {
      exact_doubles in = machine.run(rows, first);
      words units[vectors];
      if (lanes.has_divisor) {
        work.divide(in, machine[lanes.top], machine[lanes.divisor], units);
      } else {
        take_whole(in, machine[lanes.top], units);
      }
      if (work.has_limits_) work.check_limits(in, units);
      if (in.has_failed()) return {first, ~word{0}};
      write_fixed<layout::any, formula_order>(rows.out_stride, rows.out + first * rows.out_stride,
                                              units);
    }
    return {first};
  }

  /// Adds up the valid rows of at most a block, for a formula with no divisor, up to a bundle that
  /// it gives up on. A lane's total has room for that many.
  template <class = void>
  static short_total add_up(const formula_block& rows, std::size_t count) noexcept {
    const lane_program& lanes = rows.job.lanes;
    lane_machine<exact_doubles> machine(lanes);
    words totals{};
    short_total done;
    for (; count - done.rows >= bundle; done.rows += bundle) {
      exact_doubles in = machine.run(rows, done.rows);
      words units[vectors];
      take_whole(in, machine[lanes.top], units);
      if (in.has_failed()) break;
      if (rows.valid != nullptr) {
        const word present = load<word>(rows.valid + done.rows / 8);
        for (std::size_t i = 0; i < vectors; ++i)
          units[i] &=
              by_row<formula_order>(lanes_with_bits(present >> (i * lanes_of<word>), every_lane));
      }
      TRUEMUL_UNROLL_8
      for (const words one : units) totals += one;
    }
    for (std::size_t i = 0; i < lanes_of<word>; ++i)
      done.units = done.units + sign_extended<2>(wide<1>{totals[i]});
    return done;
  }

 private:
  static constexpr std::size_t vectors = lane_machine<exact_doubles>::vectors;
  static constexpr double shifter = exact_doubles::shifter;
  static constexpr double most_value = 0x1p51;

  /// A quotient rounds to one more than its nearest even integer if it is further above that than
  /// `above`, and to one less if it is further below than `below`.
  struct margins {
    double above;
    double below;
  };

  TRUEMUL_INLINE explicit narrow_formula(const lane_program& lanes) noexcept
      : positive_(margins_for(lanes.rounding, lanes.rounding.positive)),
        negative_(margins_for(lanes.rounding, lanes.rounding.negative)),
        must_be_exact_(lanes.rounding.exact != 0),
        has_limits_(lanes.most < most_value || lanes.least > -most_value),
        least_(static_cast<std::int64_t>(larger(lanes.least, -most_value))),
        most_(static_cast<std::int64_t>(smaller(lanes.most, most_value))) {}

  TRUEMUL_INLINE static margins margins_for(const thresholds& mode, word threshold) noexcept {
    constexpr double under_half = 0.5 - 0x1p-54;
    const bool even_tie_goes_up = 2 + (mode.stays & mode.odd) > threshold;
    const bool odd_tie_goes_up = 2 + (~mode.stays & mode.odd) > threshold;
    return {1 > threshold ? 0 : (even_tie_goes_up ? under_half : 1),
            3 <= threshold ? 0 : (odd_tie_goes_up ? -1 : -under_half)};
  }

  TRUEMUL_INLINE static void take_whole(exact_doubles& in, const doubles* tops,
                                        words (&units)[vectors]) noexcept {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      const auto shifted = as<words>(pinned(tops[i] + shifter));
      in.check_shifted(shifted);
      units[i] = shifted - bits_of(shifter);
    }
  }

  TRUEMUL_INLINE void divide(exact_doubles& in, const doubles* tops, const doubles* divisors,
                             words (&units)[vectors]) const noexcept {
    words remainders{};
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      const doubles quotient = pinned(in.check_term(tops[i]) / divisors[i]);
      const doubles nearest = pinned(quotient + shifter);
      in.check_shifted(as<words>(nearest));
      const doubles rest = pinned(quotient - pinned(nearest - shifter));
      const auto is_negative = as<vec<std::int64_t>>(quotient) < 0;
      const doubles above =
          is_negative ? splat_double(negative_.above) : splat_double(positive_.above);
      const doubles below =
          is_negative ? splat_double(negative_.below) : splat_double(positive_.below);
      units[i] =
          as<words>(nearest) - bits_of(shifter) - as<words>(rest > above) + as<words>(rest < below);
      remainders |= as<words>(rest);
    }
    if (must_be_exact_) in.failed |= remainders << 1;
  }

  TRUEMUL_INLINE void check_limits(exact_doubles& in,
                                   const words (&units)[vectors]) const noexcept {
    words distances{};
    TRUEMUL_UNROLL
    for (const words one : units) distances |= (one - to_word(least_)) | (to_word(most_) - one);
    in.failed |= distances >> 63;
  }

  margins positive_;
  margins negative_;
  bool must_be_exact_;
  bool has_limits_;
  std::int64_t least_;
  std::int64_t most_;
};
