// The arithmetics of lanes, in which a `lane_machine` interprets a program.

/// NaN in the lanes whose mask is all ones.
TRUEMUL_INLINE doubles give_up(doubles x, words mask) noexcept {
  return as<doubles>(as<words>(x) | mask);
}

TRUEMUL_INLINE doubles sizes_of(doubles x) noexcept { return as<doubles>(magnitude_bits(x)); }

TRUEMUL_INLINE words signs_of(doubles x) noexcept { return as<words>(x) & word{1} << 63; }

TRUEMUL_INLINE doubles flipped(doubles x, words signs) noexcept {
  return as<doubles>(as<words>(x) ^ signs);
}

/// All ones where the magnitude is above a limit, or is NaN. Comparing bits works under any flags.
TRUEMUL_INLINE words exceeds(doubles x, double limit) noexcept {
  return greater_lanes(magnitude_bits(x), splat<word>(bits_of(limit)));
}

/// Integers in doubles, which are exact up to 2^53. A product that passes that stays past it, or
/// becomes an exact zero. So only a sum could hide the loss, and its terms are checked.
///
/// It notes only whether any row of the bundle has failed, which is quicker than saying which.
struct exact_doubles {
  using value = doubles;
  using layouts = with_fixed_point<layout::decimal>;
  static constexpr std::size_t bundle = 64;
  static constexpr bool checks_terms = true;

  /// Adding this to an integer within 2^51 gives a double whose low bits are that integer's, and
  /// whose exponent is this one's.
  static constexpr double shifter = 0x1.8p52;

  words failed;
  words exponents;  // has a top bit set if a shifted value has not had the exponent of `shifter`

  [[nodiscard]] TRUEMUL_INLINE bool has_failed() const noexcept {
    return any_set(failed | exponents >> 52, ~words{});
  }

  TRUEMUL_INLINE void check_shifted(words shifted) noexcept {
    exponents = pinned(exponents | (shifted ^ bits_of(0x1p52)));
  }

  template <layout Stored>
  TRUEMUL_INLINE value read(const std::byte* from) noexcept {
    const fixed_lanes x = coefficient_reader<64, formula_order>::read<Stored>(from).value;
    const words shifted = x.low + bits_of(shifter);
    if constexpr (bytes_in(Stored) > 4) check_shifted(shifted);
    if constexpr (most_bits_in(Stored) > 64) failed = pinned(failed | x.fallback);
    return pinned(as<doubles>(shifted) - shifter);
  }

  TRUEMUL_INLINE static value constant(const lane_constant& x) noexcept {
    return splat_double(x.head);
  }
  TRUEMUL_INLINE static value add(value x, value y) noexcept { return pinned(x + y); }
  TRUEMUL_INLINE static value subtract(value x, value y) noexcept { return pinned(x - y); }
  TRUEMUL_INLINE static value multiply(value x, value y) noexcept { return pinned(x * y); }
  TRUEMUL_INLINE static value magnitude(value x) noexcept { return sizes_of(x); }

  TRUEMUL_INLINE value check_term(value x) noexcept {
    check_shifted(as<words>(pinned(x + shifter)));
    return x;
  }

  TRUEMUL_INLINE value guard(value x) noexcept {
    failed |= as<words>(x == 0);
    return x;
  }
};

/// Double-doubles, each with a size from which compile.hpp bounds its error. The bound is absolute,
/// so it holds through any cancellation. A lane that is given up has NaN for its size, which every
/// later step keeps.
struct bounded_doubles {
  struct value {
    doubles head;
    doubles tail;
    doubles size;  // no less than the head's magnitude
  };
  using layouts = with_fixed_point<layout::float64, layout::float32, layout::decimal>;
  static constexpr std::size_t bundle = 32;
  static constexpr bool checks_terms = false;

  /// Every product's size gains this, so that what an underflow loses is far within the bound.
  static constexpr double least_size = 0x1p-800;
  /// A value whose size is within this many times its head is surely not zero.
  static constexpr double most_spread = 0x1p30;

  template <layout Stored>
  TRUEMUL_INLINE static value read(const std::byte* from) noexcept {
    if constexpr (is_float(Stored) || bytes_in(Stored) <= 4) {
      const doubles x = by_row<formula_order>(double_reader<52>::read<Stored>(from).value);
      return {x, doubles{}, sizes_of(x)};
    } else {
      const fixed_lanes x = coefficient_reader<104, formula_order>::read<Stored>(from).value;
      const auto [head, tail] = to_double_double(x.low, x.high);
      return {head, tail, give_up(sizes_of(head), as<words>(x.fallback != 0))};
    }
  }

  TRUEMUL_INLINE static value constant(const lane_constant& x) noexcept {
    return {splat_double(x.head), splat_double(x.tail), sizes_of(splat_double(x.head))};
  }

  /// Knuth's two-sum of the heads.
  TRUEMUL_INLINE static value add(const value& x, const value& y) noexcept {
    const doubles head = pinned(x.head + y.head);
    const doubles y_part = pinned(head - x.head);
    const doubles lost = pinned(pinned(x.head - pinned(head - y_part)) + pinned(y.head - y_part));
    return {head, pinned(pinned(x.tail + y.tail) + lost), pinned(x.size + y.size)};
  }

  TRUEMUL_INLINE static value subtract(const value& x, const value& y) noexcept {
    return add(x, {-y.head, -y.tail, y.size});
  }

  TRUEMUL_INLINE static value multiply(const value& x, const value& y) noexcept {
    const auto [head, tail] = multiply_pairs({x.head, x.tail}, {y.head, y.tail});
    return {head, tail, fused(x.size, y.size, splat_double(least_size))};
  }

  TRUEMUL_INLINE static value exact_product(doubles x, doubles y) noexcept {
    const doubles head = pinned(x * y);
    return {head, fused(x, y, -head), pinned(sizes_of(head) + least_size)};
  }

  TRUEMUL_INLINE static value magnitude(const value& x) noexcept {
    const words signs = signs_of(pinned(x.head + x.tail));
    return {flipped(x.head, signs), flipped(x.tail, signs), x.size};
  }

  TRUEMUL_INLINE static value check_term(const value& x) noexcept { return x; }

  TRUEMUL_INLINE static value guard(const value& x) noexcept {
    const words is_sure =
        greater_lanes(magnitude_bits(pinned(x.head * most_spread)), magnitude_bits(x.size));
    return {x.head, x.tail, give_up(x.size, ~is_sure)};
  }
};

/// Integers modulo 2^128, which settle what `bounded_doubles` find too close to call.
struct low_words {
  using value = two_vectors;  // the low word and the high one
  using layouts = with_fixed_point<layout::decimal>;
  static constexpr std::size_t bundle = bounded_doubles::bundle;
  static constexpr bool checks_terms = false;

  template <layout Stored>
  TRUEMUL_INLINE static value read(const std::byte* from) noexcept {
    const fixed_lanes x = coefficient_reader<128, formula_order>::read<Stored>(from).value;
    return {x.low, x.high};
  }

  TRUEMUL_INLINE static value constant(const lane_constant& x) noexcept {
    return {splat<word>(x.low[0]), splat<word>(x.low[1])};
  }

  TRUEMUL_INLINE static value add(const value& x, const value& y) noexcept {
    const words low = x.first + y.first;
    return {low, x.second + y.second - as<words>(low < x.first)};
  }

  TRUEMUL_INLINE static value subtract(const value& x, const value& y) noexcept {
    return {x.first - y.first, x.second - y.second + as<words>(x.first < y.first)};
  }

  TRUEMUL_INLINE static value multiply(const value& x, const value& y) noexcept {
    const fixed_lanes product =
        low_lanes({x.first, x.second, words{}}, {y.first, y.second, words{}});
    return {product.low, product.high};
  }

  /// Never used: low words do not show a sign, so a program with a magnitude has none.
  TRUEMUL_INLINE static value magnitude(const value& x) noexcept { return x; }
  TRUEMUL_INLINE static value check_term(const value& x) noexcept { return x; }
  TRUEMUL_INLINE static value guard(const value& x) noexcept { return x; }
};
