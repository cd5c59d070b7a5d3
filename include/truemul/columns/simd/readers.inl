// From stored values to lanes. A reader for `layout::any` asks the spec, once for each group. The
// answer never changes, so the branch is free, and no kernel is compiled once for each type.

/// The longest group that fits `group_bytes`. A kernel that must ask the spec keeps its code short.
consteval std::size_t most_vectors(std::initializer_list<layout> layouts) noexcept {
  if (*layouts.begin() == layout::any) return 2;
  std::size_t rows = 32;
  for (const layout stored : layouts)
    rows = is_wide(stored) || stored == layout::decimal ? 16 : rows;
  return smaller<std::size_t>(4, rows / lanes_of<word>);
}

/// Reads each vector of a group, if the reader takes that layout.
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

/// The commonest come first.
template <layout... Others>
using with_fixed_point = layout_list<Others..., layout::int128, layout::int64, layout::int32,
                                     layout::int256, layout::uint64, layout::uint32, layout::int16,
                                     layout::int8, layout::uint16, layout::uint8>;

/// Reads a group of the layout `Known`, or if that is `any` of `stored`, which is among the choices
/// or else `Last`.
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

/// Any fixed-point layout. A value beyond `Bits` needs the fallback. Below 128, `high` is not to be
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
      x.low = pinned(as<words>(load_lanes<widened, value_in_layout<Stored>>(from)));
      x.high = has_sign(Stored) ? negative_lanes(x.low) : words{};
    } else if constexpr (bytes == 16) {
      const two_vectors parts = unzip<Order>(load_two(from));
      x = {parts.first, parts.second, has_sign(Stored) ? words{} : parts.second >> 63};
    } else {
      const two_vectors early = unzip<lane_order::by_row, 2>(load_two(from));
      const two_vectors late = unzip<lane_order::by_row, 2>(load_two(from + 2 * vector_bytes));
      const auto [low, high] = unzip<Order>({early.first, late.first});
      const auto [third, top] = unzip<Order>({early.second, late.second});
      const words sign = negative_lanes(Bits == 128 ? high : low);
      x = {low, high, (third ^ sign) | (top ^ sign)};
    }
    constexpr int stored_bits = 8 * bytes + int{!has_sign(Stored)};
    if constexpr (Bits < 128 && stored_bits > 64) x.fallback |= x.high ^ negative_lanes(x.low);
    if constexpr (Bits == 32 && stored_bits > 32) x.fallback |= (x.low + (word{1} << 31)) >> 32;
    return x;
  }
};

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
      const auto [head, low] = unzip(load_two(from));
      return {as<doubles>(as<words>(to_doubles(low)) | (head & decimal_sign_flag) << 32), doubles{},
              (head & decimal_scale_flags) >> decimal_scale_shift, head >> 32 | low >> 63};
    } else if constexpr (Bits == 104 && bytes_in(Stored) >= 8) {
      // In parts of 52 bits and a sign, each of which a double holds.
      const fixed_lanes x = fixed_reader<128>::read<Stored>(from);
      const doubles upper = to_doubles(x.high << 12 | x.low >> 52) * 0x1p52;
      const doubles lower = to_doubles(x.low << 12 >> 12);
      const doubles sum = pinned(upper + lower);
      return {sum, lower - pinned(sum - upper), words{},
              x.fallback | (x.high + (word{1} << 40)) >> 41};
    } else if constexpr (Bits == 52 || bytes_in(Stored) <= 4) {
      const fixed_lanes x = fixed_reader<64>::read<Stored>(from);
      return {small_to_doubles(x.low), doubles{}, words{},
              bytes_in(Stored) <= 4 ? words{} : x.fallback | (x.low + (word{1} << 51)) >> 52};
    } else {
      const fixed_lanes x = fixed_reader<64>::read<Stored>(from);
      return {to_doubles(x.low), doubles{}, words{}, x.fallback};
    }
  }
};
