// From lanes to stored values. A writer for `layout::any` is told the size of a result.

/// Writes the low bytes of each lane, or extends it by its sign.
template <int Bytes, lane_order Order>
TRUEMUL_INLINE void write_vector(std::byte* to, words low, words high) noexcept {
  if constexpr (Bytes < 8) {
    store_low_bytes<Bytes>(to, by_row<Order>(low));
  } else if constexpr (Bytes == 8) {
    store_lanes(to, by_row<Order>(low));
  } else if constexpr (Bytes == 16) {
    store_two(to, zip<Order>(low, high));
  } else {
    const two_vectors values = zip<Order>(low, high);
    const two_vectors signs = zip<Order>(negative_lanes(high), negative_lanes(high));
    store_two(to, zip<lane_order::by_row, 2>(values.first, signs.first));
    store_two(to + 2 * vector_bytes, zip<lane_order::by_row, 2>(values.second, signs.second));
  }
}

/// `Lanes` is `fixed_lanes`, or signed `words`.
template <layout Known, lane_order Order, int Bytes = 16, class Lanes, std::size_t Count>
TRUEMUL_INLINE void write_fixed(std::size_t bytes, std::byte* to,
                                const Lanes (&from)[Count]) noexcept {
  constexpr int chosen = Known == layout::any ? Bytes : bytes_in(Known);
  if constexpr (Known == layout::any && Bytes > 1) {
    // In the order 16, 8, 4, 32, 2, 1.
    constexpr int next = Bytes == 4 ? 32 : (Bytes == 32 ? 2 : Bytes / 2);
    if (bytes != Bytes) return write_fixed<Known, Order, next>(bytes, to, from);
  }
  TRUEMUL_UNROLL
  for (std::size_t i = 0; i < Count; ++i) {
    std::byte* const at = to + i * lanes_of<word> * chosen;
    if constexpr (std::same_as<Lanes, fixed_lanes>) {
      write_vector<chosen, Order>(at, from[i].low, from[i].high);
    } else {
      write_vector<chosen, Order>(at, from[i], negative_lanes(from[i]));
    }
  }
}

template <layout Known, std::size_t Count>
TRUEMUL_INLINE void write_floats(std::size_t bytes, std::byte* to,
                                 const fixed_lanes (&from)[Count]) noexcept {
  if (Known == layout::any ? bytes == sizeof(double) : Known == layout::float64) {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < Count; ++i) store_lanes(to + i * vector_bytes, from[i].low);
  } else {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < Count; ++i)
      store_floats(to + i * vector_bytes / 2, as<doubles>(from[i].low));
  }
}
