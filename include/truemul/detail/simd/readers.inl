// From stored values to lanes. A reader for `layout::any` asks the spec, once for each bundle. The
// answer never changes, so the branch is free, and no kernel is compiled once for each type.

/// The longest bundle that fits `bundle_bytes`. A kernel that must ask the spec keeps its code
/// short.
consteval std::size_t most_vectors(std::initializer_list<layout> layouts) noexcept {
  if (*layouts.begin() == layout::any) return 2;
  std::size_t rows = 32;
  for (const layout stored : layouts)
    rows = is_wide(stored) || stored == layout::decimal ? 16 : rows;
  return smaller<std::size_t>(4, rows / lanes_of<word>);
}

/// Reads each vector of a bundle, if the reader takes that layout.
template <class Reader, layout Stored, class Lanes, std::size_t Count>
TRUEMUL_INLINE bool read_as(const std::byte* from, Lanes (&to)[Count]) noexcept {
  constexpr bool is_taken = requires { Reader::template read<Stored>(from); };
  if constexpr (is_taken) {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < Count; ++i) {
      to[i] =
          Reader::template read<Stored>(from + i * Reader::rows * std::size_t{bytes_in(Stored)});
    }
  }
  return is_taken;
}

template <layout... Choices>
struct layout_list {};

/// `Others` and the fixed-point layouts, which `read_any` tests in this order, the commonest first.
template <layout... Others>
using with_fixed_point = layout_list<Others..., layout::int128, layout::int64, layout::int32,
                                     layout::int256, layout::uint64, layout::uint32, layout::int16,
                                     layout::int8, layout::uint16, layout::uint8>;

/// Reads a bundle of the layout `Known`, or if that is `any` of `stored`, which is among the
/// choices or else `Last`.
template <class Reader, layout Known, layout Last = layout::uint128, class Lanes, std::size_t Count,
          layout... Choices>
TRUEMUL_INLINE void read_any(layout stored, const std::byte* from, Lanes (&to)[Count],
                             layout_list<Choices...> /*choices*/) noexcept {
  if constexpr (Known != layout::any) {
    read_as<Reader, Known>(from, to);
  } else if (!((stored == Choices && read_as<Reader, Choices>(from, to)) || ...)) {
    read_as<Reader, Last>(from, to);
  }
}

/// Lanes of a result type that holds every value of the operand.
template <layout Lanes>
struct widening_reader {
  using T = value_in_layout<Lanes>;
  static constexpr std::size_t rows = lanes_of<T>;

  template <layout Stored>
    requires(loads_exactly(Lanes, Stored))
  TRUEMUL_INLINE static vec<T> read(const std::byte* from) noexcept {
    return pinned(load_lanes<T, value_in_layout<Stored>>(from));
  }

  template <layout Known, std::size_t Count>
  TRUEMUL_INLINE static void read(layout stored, const std::byte* from,
                                  vec<T> (&to)[Count]) noexcept {
    using enum layout;
    if (Known != any || stored == Lanes || sizeof(T) == 1) [[likely]] {
      read_as<widening_reader, (Known == any ? Lanes : Known)>(from, to);
    } else if constexpr (Known == any && sizeof(T) > 1 && has_sign(Lanes)) {
      read_any<widening_reader, any, int8>(stored, from, to,
                                           layout_list<int32, uint32, int16, uint16, uint8>{});
    } else if constexpr (Known == any && sizeof(T) > 1) {
      read_any<widening_reader, any, uint8>(stored, from, to, layout_list<uint32, uint16>{});
    }
  }
};

/// Integers in two's complement. A lane with any bit in `fallback` has no usable value.
struct fixed_lanes {
  words low;
  words high;
  words fallback;
};

/// Any fixed-point layout. A value beyond `Bits` needs the fallback. Up to 64, `high` is not to be
/// used.
template <int Bits, lane_order Order = lane_order::by_row>
struct fixed_reader {
  static constexpr std::size_t rows = lanes_of<word>;

  template <layout Stored>
  TRUEMUL_INLINE static fixed_lanes read(const std::byte* from) noexcept {
    constexpr int bytes = bytes_in(Stored);
    fixed_lanes x{};
    if constexpr (bytes <= 8) {
      using widened = std::conditional_t<has_sign(Stored), std::int64_t, word>;
      x.low = pinned(by_row<Order>(as<words>(load_lanes<widened, value_in_layout<Stored>>(from))));
      x.high = has_sign(Stored) ? negative_lanes(x.low) : words{};
    } else if constexpr (bytes == 16) {
      const two_vectors parts = unzip<Order>(load_two(from));
      x = {parts.first, parts.second, has_sign(Stored) ? words{} : parts.second >> 63};
    } else {
      const two_vectors early = unzip<lane_order::by_row, 2>(load_two(from));
      const two_vectors late = unzip<lane_order::by_row, 2>(load_two(from + 2 * vector_bytes));
      const auto [low, high] = unzip<Order>({early.first, late.first});
      const auto [third, top] = unzip<Order>({early.second, late.second});
      const words sign = negative_lanes(Bits > 64 ? high : low);
      x = {low, high, (third ^ sign) | (top ^ sign)};
    }
    constexpr int stored_bits = 8 * bytes + int{!has_sign(Stored)};
    if constexpr (Bits <= 64 && stored_bits > 64) x.fallback |= x.high ^ negative_lanes(x.low);
    if constexpr (Bits % 64 != 0 && stored_bits > Bits)
      x.fallback |= beyond_bits<Bits % 64>(Bits < 64 ? x.low : x.high);
    return x;
  }
};

/// `decimal`s as their two words: the flags with the coefficient's high 32 bits, and its low 64.
struct decimal_lanes {
  words head;
  words low;

  template <lane_order Order = lane_order::by_row>
  TRUEMUL_INLINE static decimal_lanes from(two_vectors rows) noexcept {
    const auto [head, low] = unzip<Order>(rows);
    return {head, low};
  }
  [[nodiscard]] TRUEMUL_INLINE words high() const noexcept { return head >> 32; }
  /// The sign as the top bit, above bits that mean nothing.
  [[nodiscard]] TRUEMUL_INLINE words sign_on_top() const noexcept { return head << 32; }
  /// The scale, still shifted as it is in the flags.
  [[nodiscard]] TRUEMUL_INLINE words scale_flags() const noexcept {
    return head & decimal_scale_flags;
  }
  [[nodiscard]] TRUEMUL_INLINE words scale() const noexcept {
    return scale_flags() >> decimal_scale_shift;
  }
};

struct coefficient_lanes {
  fixed_lanes value;
  words scale;  // a `decimal`'s own, where it lies in the flags
};

/// `fixed_reader`, and a `decimal` as its signed coefficient.
template <int Bits, lane_order Order>
struct coefficient_reader {
  static constexpr std::size_t rows = lanes_of<word>;

  template <layout Stored>
  TRUEMUL_INLINE static coefficient_lanes read(const std::byte* from) noexcept {
    if constexpr (Stored == layout::decimal) {
      const auto x = decimal_lanes::from<Order>(load_two(from));
      const words sign = negative_lanes(x.sign_on_top());
      const words beyond =
          Bits <= 64 ? x.high() | x.low >> (Bits - 1) % 64 : x.high() >> (Bits - 1) % 64;
      return {{(x.low ^ sign) - sign, (x.high() ^ sign) - (sign & as<words>(x.low == 0)), beyond},
              x.scale_flags()};
    } else {
      return {fixed_reader<Bits, Order>::template read<Stored>(from), words{}};
    }
  }
};

/// A number as the sum of two doubles.
struct double_double {
  doubles head;
  doubles tail;
};

/// An integer of up to 104 bits, exactly, with the nearest double as its head. Its two parts of 52
/// bits go into the fractions of constants, which are then taken off.
TRUEMUL_INLINE double_double to_double_double(words low, words high) noexcept {
  const doubles upper =
      pinned(as<doubles>((high << 12 | low >> 52) + bits_of(0x1.8p104)) - 0x1.8p104);
  const doubles lower = pinned(as<doubles>((low & (~word{0} >> 12)) | bits_of(0x1p52)) - 0x1p52);
  const doubles head = pinned(upper + lower);
  return {head, pinned(lower - pinned(head - upper))};
}

/// An unscaled operand. `tail` is what a wide one has beyond a double, and `scale` a decimal's own.
struct double_lanes {
  doubles value;
  doubles tail;
  words scale;
  words fallback;
};

/// Any number as a double: exact within 52 bits, rounded within 64, or with a tail within 104.
template <int Bits>
struct double_reader {
  static constexpr std::size_t rows = lanes_of<double>;

  template <layout Stored>
  TRUEMUL_INLINE static double_lanes read(const std::byte* from) noexcept {
    if constexpr (Stored == layout::float64) {
      return {pinned(load_lanes<double>(from)), doubles{}, words{}, words{}};
    } else if constexpr (Stored == layout::float32) {
      return {load_floats(from), doubles{}, words{}, words{}};
    } else if constexpr (Stored == layout::decimal) {
      const auto x = decimal_lanes::from(load_two(from));
      return {as<doubles>(as<words>(to_doubles(x.low)) | (x.sign_on_top() & word{1} << 63)),
              doubles{}, x.scale(), x.high() | x.low >> 63};
    } else if constexpr (Bits == 104 && bytes_in(Stored) >= 8) {
      const fixed_lanes x = fixed_reader<104>::read<Stored>(from);
      const auto [head, tail] = to_double_double(x.low, x.high);
      return {head, tail, words{}, x.fallback};
    } else if constexpr (Bits == 52 || bytes_in(Stored) <= 4) {
      const fixed_lanes x = fixed_reader<52>::read<Stored>(from);
      return {small_to_doubles(x.low), doubles{}, words{}, x.fallback};
    } else {
      const fixed_lanes x = fixed_reader<64>::read<Stored>(from);
      return {to_doubles(x.low), doubles{}, words{}, x.fallback};
    }
  }
};
