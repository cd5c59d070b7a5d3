// From stored values to lanes, and back. See vector_rows.inl.
//
// A reader or writer for `layout::any` asks the job, once for each group of vectors. The answer
// never changes, so the branch is free, and no step is compiled once for each type.

using words = vec<word>;
using doubles = vec<double>;

struct two_vectors {
  words first;
  words second;
};

TRUEMUL_INLINE words negative_lanes(words x) noexcept {
  return as<words>(as<vec<std::int64_t>>(x) < 0);
}

TRUEMUL_INLINE words greater_lanes(words a, words b) noexcept {
  return as<words>(as<vec<std::int64_t>>(a) > as<vec<std::int64_t>>(b));
}

TRUEMUL_INLINE doubles splat_double(double value) noexcept {
  return as<doubles>(splat<word>(bits_of(value)));
}

TRUEMUL_INLINE words magnitude_bits(doubles x) noexcept { return as<words>(x) & (~word{0} >> 1); }

template <std::size_t Index>
TRUEMUL_INLINE word lane_at(words first, words second) noexcept {
  return Index < lanes_of<word> ? first[Index % lanes_of<word>] : second[Index % lanes_of<word>];
}

/// How rows lie in lanes. Where shuffling within 128 bits is all that is quick, a kernel whose
/// values all have two words or more leaves its rows as that puts them: 0, 2, 1, 3.
enum class lane_order : std::uint8_t { by_row, as_unpacked };

template <step_key Key>
inline constexpr lane_order order_for =
    prefers_unpacking && is_wide(Key.a) && is_wide(Key.b) && is_wide(Key.out)
        ? lane_order::as_unpacked
        : lane_order::by_row;

template <std::size_t Run, std::size_t... Lane>
TRUEMUL_INLINE two_vectors unzip(words x, words y,
                                 std::index_sequence<Lane...> /*lanes*/) noexcept {
  return {words{lane_at<2 * Lane - Lane % Run>(x, y)...},
          words{lane_at<2 * Lane - Lane % Run + Run>(x, y)...}};
}

template <std::size_t Run, std::size_t... Lane>
TRUEMUL_INLINE two_vectors zip(words x, words y, std::index_sequence<Lane...> /*lanes*/) noexcept {
  constexpr std::size_t count = lanes_of<word>;
  return {
      words{lane_at<Lane / (2 * Run) * Run + Lane % Run + Lane / Run % 2 * count>(x, y)...},
      words{
          lane_at<(count + Lane) / (2 * Run) * Run + Lane % Run + (count + Lane) / Run % 2 * count>(
              x, y)...}};
}

template <std::size_t... Lane>
TRUEMUL_INLINE two_vectors unpack(words x, words y,
                                  std::index_sequence<Lane...> /*lanes*/) noexcept {
  constexpr std::size_t count = lanes_of<word>;
  return {words{lane_at<Lane - Lane % 2 + Lane % 2 * count>(x, y)...},
          words{lane_at<Lane - Lane % 2 + Lane % 2 * count + 1>(x, y)...}};
}

inline constexpr std::make_index_sequence<lanes_of<word>> every_lane{};

/// The even runs of `Run` words in two vectors, and the odd ones.
template <lane_order Order = lane_order::by_row, std::size_t Run = 1>
TRUEMUL_INLINE two_vectors unzip(two_vectors x) noexcept {
  if constexpr (Order == lane_order::as_unpacked) return unpack(x.first, x.second, every_lane);
  return unzip<Run>(x.first, x.second, every_lane);
}

/// The reverse.
template <lane_order Order = lane_order::by_row, std::size_t Run = 1>
TRUEMUL_INLINE two_vectors zip(words even, words odd) noexcept {
  if constexpr (Order == lane_order::as_unpacked) return unpack(even, odd, every_lane);
  return zip<Run>(even, odd, every_lane);
}

template <lane_order Order, class Vector>
TRUEMUL_INLINE Vector by_row(Vector x) noexcept {
  if constexpr (Order == lane_order::as_unpacked) return Vector{x[0], x[2], x[1], x[3]};
  return x;
}

TRUEMUL_INLINE two_vectors load_two(const std::byte* from) noexcept {
  return {pinned(load_lanes<word>(from)), pinned(load_lanes<word>(from + vector_bytes))};
}

TRUEMUL_INLINE void store_two(std::byte* to, two_vectors x) noexcept {
  store_lanes(to, x.first);
  store_lanes(to + vector_bytes, x.second);
}

/// Calls `Reader::read<Stored>` for each vector of a group. `Known` is the layout, or `any` for
/// whichever of the choices the job names.
template <class Reader, layout Known, layout Choice, layout... Others, class Lanes,
          std::size_t Count>
TRUEMUL_INLINE void read_group(layout stored, const std::byte* from, Lanes (&to)[Count]) noexcept {
  constexpr layout chosen = Known == layout::any ? Choice : Known;
  if constexpr (Known == layout::any && sizeof...(Others) > 0) {
    if (!Reader::template takes<chosen> || stored != chosen) {
      return read_group<Reader, Known, Others...>(stored, from, to);
    }
  }
  if constexpr (Reader::template takes<chosen>) {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < Count; ++i) {
      to[i] =
          Reader::template read<chosen>(from + i * Reader::rows * std::size_t{bytes_in(chosen)});
    }
  }
}

/// Lanes of a result type that holds every value of the operand.
template <layout Lanes>
struct widening_reader {
  using T = value_in_layout<Lanes>;
  static constexpr std::size_t rows = lanes_of<T>;
  template <layout Stored>
  static constexpr bool takes = loads_exactly(Lanes, Stored);

  template <layout Stored>
  TRUEMUL_INLINE static vec<T> read(const std::byte* from) noexcept {
    return pinned(load_lanes<T, value_in_layout<Stored>>(from));
  }

  template <layout Known, std::size_t Count>
  TRUEMUL_INLINE static void read(layout stored, const std::byte* from,
                                  vec<T> (&to)[Count]) noexcept {
    using enum layout;
    if (Known != any || stored == Lanes || sizeof(T) == 1) [[likely]] {
      return read_group < widening_reader, Known == any ? Lanes : Known, other > (stored, from, to);
    }
    if constexpr (Known == any && has_sign(Lanes)) {
      read_group<widening_reader, any, int32, uint32, int16, uint16, uint8, int8>(stored, from, to);
    } else if constexpr (Known == any) {
      read_group<widening_reader, any, uint32, uint16, uint8>(stored, from, to);
    }
  }
};

/// Integers in two's complement. A lane with any bit in `alarm` has no usable value.
struct whole_lanes {
  words low;
  words high;
  words alarm;
};

/// Any whole layout, with an alarm where a value is beyond the reach. Below `two_words`, `high` is
/// not to be used.
template <reach Reach, lane_order Order = lane_order::by_row>
struct whole_reader {
  static constexpr std::size_t rows = lanes_of<word>;
  template <layout Stored>
  static constexpr bool takes = is_whole(Stored);

  template <layout Stored>
  TRUEMUL_INLINE static whole_lanes read(const std::byte* from) noexcept {
    constexpr int bytes = bytes_in(Stored);
    whole_lanes x{};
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
      const words sign = negative_lanes(Reach == reach::two_words ? high : low);
      x = {low, high, (third ^ sign) | (top ^ sign)};
    }
    constexpr int bits = 8 * bytes + int{!has_sign(Stored)};
    if constexpr (Reach < reach::two_words && bits > 64) x.alarm |= x.high ^ negative_lanes(x.low);
    if constexpr (Reach == reach::half_word && bits > 32)
      x.alarm |= (x.low + (word{1} << 31)) >> 32;
    return x;
  }
};

/// The commonest layouts come first.
template <class Reader, layout Known, layout... Leading, class Lanes, std::size_t Count>
TRUEMUL_INLINE void read_any(layout stored, const std::byte* from, Lanes (&to)[Count]) noexcept {
  using enum layout;
  read_group<Reader, Known, Leading..., int128, int64, int32, int256, uint64, uint32, int16, int8,
             uint16, uint8, uint128>(stored, from, to);
}

/// Writes the low bytes of each lane, or extends it by its sign.
template <int Bytes, lane_order Order>
TRUEMUL_INLINE void write_whole(std::byte* to, words low, words high) noexcept {
  if constexpr (Bytes < 8) {
    store_low_bytes<Bytes>(to, low);
  } else if constexpr (Bytes == 8) {
    store_lanes(to, low);
  } else if constexpr (Bytes == 16) {
    store_two(to, zip<Order>(low, high));
  } else {
    const two_vectors values = zip<Order>(low, high);
    const two_vectors signs = zip<Order>(negative_lanes(high), negative_lanes(high));
    store_two(to, zip<lane_order::by_row, 2>(values.first, signs.first));
    store_two(to + 2 * vector_bytes, zip<lane_order::by_row, 2>(values.second, signs.second));
  }
}

template <step_key Key, int Bytes = 16, std::size_t Count>
TRUEMUL_INLINE void write_wholes(std::size_t bytes, std::byte* to,
                                 const whole_lanes (&from)[Count]) noexcept {
  constexpr int chosen = Key.out == layout::any ? Bytes : bytes_in(Key.out);
  if constexpr (Key.out == layout::any && Bytes > 1) {
    // In the order 16, 8, 4, 32, 2, 1.
    constexpr int next = Bytes == 4 ? 32 : (Bytes == 32 ? 2 : Bytes / 2);
    if (bytes != Bytes) return write_wholes<Key, next>(bytes, to, from);
  }
  TRUEMUL_UNROLL
  for (std::size_t i = 0; i < Count; ++i) {
    write_whole<chosen, order_for<Key>>(to + i * lanes_of<word> * chosen, from[i].low,
                                        from[i].high);
  }
}
