// The arithmetics of lanes, and the one loop that interprets a `lane_program` in any of them.
//
// A lane that is given up holds a NaN, which every later step keeps.

inline constexpr std::size_t formula_bundle = 32;
inline constexpr std::size_t formula_vectors = formula_bundle / lanes_of<word>;
inline constexpr lane_order formula_order = order_for({layout::int128});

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
/// becomes an exact zero. So only a sum could hide the loss, and sums check their terms.
struct exact_doubles {
  using value = doubles;
  using layouts = with_fixed_point<>;
  static constexpr std::size_t rows = lanes_of<word>;

  template <layout Stored>
  TRUEMUL_INLINE static value read(const std::byte* from) noexcept {
    const fixed_lanes x = fixed_reader<52, formula_order>::read<Stored>(from);
    return give_up(small_to_doubles(x.low), as<words>(x.fallback != 0));
  }

  TRUEMUL_INLINE static value constant(const lane_constant& x) noexcept {
    return splat_double(x.head);
  }

  /// If a sum and one of its terms are within 2^51, the other term was exact too.
  TRUEMUL_INLINE static value checked(value sum, value term) noexcept {
    return give_up(sum, exceeds(sum, 0x1p51) | exceeds(term, 0x1p51));
  }

  TRUEMUL_INLINE static value add(value x, value y) noexcept { return checked(pinned(x + y), y); }
  TRUEMUL_INLINE static value subtract(value x, value y) noexcept {
    return checked(pinned(x - y), y);
  }
  TRUEMUL_INLINE static value multiply(value x, value y) noexcept { return pinned(x * y); }
  TRUEMUL_INLINE static value magnitude(value x) noexcept { return sizes_of(x); }
  TRUEMUL_INLINE static value guard(value x) noexcept {
    return give_up(x, as<words>(magnitude_bits(x) == 0));
  }
};

/// Double-doubles, each with a size from which compile.hpp bounds its error. The bound is absolute,
/// so it holds through any cancellation.
struct bounded_doubles {
  struct value {
    doubles head;
    doubles tail;
    doubles size;  // no less than the head's magnitude
  };
  using layouts = with_fixed_point<layout::float64, layout::float32>;
  static constexpr std::size_t rows = lanes_of<word>;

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
      const fixed_lanes x = fixed_reader<104, formula_order>::read<Stored>(from);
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

  TRUEMUL_INLINE static value magnitude(const value& x) noexcept {
    const words signs = signs_of(pinned(x.head + x.tail));
    return {flipped(x.head, signs), flipped(x.tail, signs), x.size};
  }

  TRUEMUL_INLINE static value guard(const value& x) noexcept {
    const words is_sure =
        greater_lanes(magnitude_bits(pinned(x.head * most_spread)), magnitude_bits(x.size));
    return {x.head, x.tail, give_up(x.size, ~is_sure)};
  }
};

/// Integers modulo 2^128, which settle what `bounded_doubles` find too close to call.
struct low_words {
  using value = two_vectors;  // the low word and the high one
  using layouts = with_fixed_point<>;
  static constexpr std::size_t rows = lanes_of<word>;

  template <layout Stored>
  TRUEMUL_INLINE static value read(const std::byte* from) noexcept {
    const fixed_lanes x = fixed_reader<128, formula_order>::read<Stored>(from);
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
  TRUEMUL_INLINE static value guard(const value& x) noexcept { return x; }
};

/// The registers of one arithmetic. Each instruction takes a whole bundle, which pays for choosing
/// it, and the registers stay in the nearest cache.
template <class Arithmetic>
class lane_machine {
 public:
  using bundle = typename Arithmetic::value[formula_vectors];

  TRUEMUL_INLINE void load_constants(const lane_program& lanes) noexcept {
    for (std::size_t at = 0; at < lanes.constant_count; ++at) {
      for (auto& one : registers_[at]) one = Arithmetic::constant(lanes.constants[at]);
    }
  }

  /// Computes the bundle that starts at `row`.
  TRUEMUL_NOINLINE void run(const formula_block& rows, std::size_t row) noexcept {
    const lane_program& lanes = rows.job.lanes;
    for (const lane_instruction one : std::span(lanes.instructions, lanes.length)) {
      switch (one.how) {
        case lane_operation::read: {
          const operand_rows& column = rows.columns[one.x];
          read_any<Arithmetic, layout::any>(column.stored, column.at(row), registers_[one.to],
                                            typename Arithmetic::layouts{},
                                            std::size_t{column.stride != 0});
          break;
        }
        case lane_operation::add: apply<Arithmetic::add>(one.to, one.x, one.y); break;
        case lane_operation::subtract: apply<Arithmetic::subtract>(one.to, one.x, one.y); break;
        case lane_operation::multiply: apply<Arithmetic::multiply>(one.to, one.x, one.y); break;
        case lane_operation::magnitude: apply<Arithmetic::magnitude>(one.to, one.x); break;
        case lane_operation::guard: apply<Arithmetic::guard>(one.to, one.x); break;
      }
    }
  }

  TRUEMUL_INLINE const bundle& operator[](std::size_t at) const noexcept { return registers_[at]; }

 private:
  template <auto Operation, std::same_as<std::uint8_t>... From>
  TRUEMUL_INLINE void apply(std::size_t to, From... from) noexcept {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < formula_vectors; ++i)
      registers_[to][i] = Operation(registers_[from][i]...);
  }

  bundle registers_[lane_program::registers];
};
