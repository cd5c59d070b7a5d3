// What the kernels that estimate a quotient in `bounded_doubles` share.

inline constexpr std::size_t formula_vectors = lane_machine<bounded_doubles>::vectors;
using formula_results = fixed_lanes[formula_vectors];

struct bounded_formula {
  static constexpr std::uint8_t bits = 104;
  static constexpr std::uint8_t bundle = bounded_doubles::bundle;
  static constexpr std::uint8_t fallback_cost = 2;

  /// The quotient is within `error` of head plus tail. That is NaN in a lane that is given up.
  struct estimate {
    doubles head;
    doubles tail;
    doubles error;
  };

  const lane_program& lanes;
  lane_machine<bounded_doubles> machine;

  TRUEMUL_INLINE explicit bounded_formula(const formula_plan& job) noexcept
      : lanes(job.lanes), machine(lanes) {}

  template <class = void>
  TRUEMUL_NOINLINE void compute(const formula_block& rows, std::size_t row) noexcept {
    machine.run(rows, row);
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

/// The loop of the kernels that estimate. `Kernel::apply` computes a bundle, in which a lane with
/// any bit in `fallback` holds no usable value.
template <class Kernel>
vector_result bounded_loop(const formula_block& rows, std::size_t first,
                           std::size_t last) noexcept {
  Kernel work(rows.job);
  vector_result at{last - (last - first) % bounded_doubles::bundle};
  for (std::size_t row = first; row < at.row; row += bounded_doubles::bundle) {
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
