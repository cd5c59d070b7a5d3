// Comparing lanes, and moving words between them.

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

/// The larger of two signed words that are within 32 bits. Such words are in the same order as each
/// of their halves, and AVX2 has this instruction only for halves.
TRUEMUL_INLINE words larger_lanes(words a, words b) noexcept {
  const auto x = as<vec<std::int32_t>>(a);
  const auto y = as<vec<std::int32_t>>(b);
  return as<words>(x > y ? x : y);
}

/// The smaller of two signed words that are within 32 bits.
TRUEMUL_INLINE words smaller_lanes(words a, words b) noexcept {
  const auto x = as<vec<std::int32_t>>(a);
  const auto y = as<vec<std::int32_t>>(b);
  return as<words>(x < y ? x : y);
}

TRUEMUL_INLINE words shift_signed(words x, int bits) noexcept {
  return as<words>(as<vec<std::int64_t>>(x) >> bits);
}

/// Not zero in the lanes that a signed integer of that many bits cannot hold.
template <int Bits>
TRUEMUL_INLINE words beyond_bits(words x) noexcept {
  return (x + (word{1} << (Bits - 1))) >> Bits;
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

consteval lane_order order_for(std::initializer_list<layout> layouts) noexcept {
  bool unpacks = prefers_unpacking;
  for (const layout stored : layouts) unpacks = unpacks && is_wide(stored);
  return unpacks ? lane_order::as_unpacked : lane_order::by_row;
}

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

/// Interleaves runs of `Run` words from two vectors, which undoes `unzip`.
template <lane_order Order = lane_order::by_row, std::size_t Run = 1>
TRUEMUL_INLINE two_vectors zip(words even, words odd) noexcept {
  if constexpr (Order == lane_order::as_unpacked) return unpack(even, odd, every_lane);
  return zip<Run>(even, odd, every_lane);
}

/// Lanes in `Order` put into the order of their rows. The same swap also goes the other way.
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

/// All ones in the lanes whose bit is set.
template <std::size_t... Lane>
TRUEMUL_INLINE words lanes_with_bits(word bits, std::index_sequence<Lane...> /*lanes*/) noexcept {
  const words weights{(word{1} << Lane)...};
  return as<words>((splat<word>(bits) & weights) == weights);
}
