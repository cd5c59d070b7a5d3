// Takes integers and decimals of up to 104 bits, and floats, into a float.
//
// If both bounds round to one double, the quotient is nearer to that than to any other. It then
// rounds as a value just beside that double does, so at most its side counts. The kernel gives up
// where the bounds differ, where the side counts and is not known, on a zero, whose sign it does
// not know, and outside the normal floats or 2^-700 to 2^1000.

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
    compute(rows, row);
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
