// Takes integers and decimals of up to 104 bits, and floats, into a fixed-point result.
//
// It counts the quotient in halves. The estimate gives the nearest count, and mostly which side of
// that the quotient is on. Where it is too close to call, as a tie is, twice the numerator less
// that count of divisors is a small number, and its low words give it exactly. Only a bundle that
// has such a row computes them.
//
// It gives up on a wider operand, an error of a fifth of a half, a quotient beyond 98 bits or near
// the result's limits, a close call without low words, and a remainder under `rounding::exact`.

struct wide_formula : bounded_formula {
  static constexpr const char* name = "wide_formula";
  static constexpr bool writes_floats = false;

  lane_machine<low_words> low_machine;
  /// The last bit of the counts at which the side changes the result.
  word telling_parity;

  TRUEMUL_INLINE explicit wide_formula(const formula_plan& job) noexcept
      : bounded_formula(job),
        low_machine(lanes),
        telling_parity(word{!is_directed(job.result.mode)}) {}

  TRUEMUL_INLINE void apply(const formula_block& rows, std::size_t row,
                            formula_results& done) noexcept {
    compute(rows, row);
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
