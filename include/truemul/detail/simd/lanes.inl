// Vector basics. A backend includes this as soon as it has declared `vector_bytes`.

template <class T>
inline constexpr std::size_t lanes_of = vector_bytes / sizeof(T);

template <class T>
using vec = typename vector_type<T, lanes_of<T>>::type;

using words = vec<word>;
using doubles = vec<double>;

/// The same bits as another vector type.
template <class To, class From>
TRUEMUL_INLINE To as(From x) noexcept {
  return reinterpret_cast<To>(x);
}

template <class T>
TRUEMUL_INLINE vec<T> splat(word value) noexcept {
  return vec<T>{} + static_cast<T>(value);
}

/// The same vector, held in a register: the optimiser cannot reason about it, or load it twice.
template <class Vector>
TRUEMUL_INLINE Vector pinned(Vector x) noexcept {
  __asm__("" : "+" TRUEMUL_LANES(x));
  return x;
}

/// `ordered_product` in every lane.
template <class Vector>
TRUEMUL_INLINE Vector ordered_products(Vector a, Vector b) noexcept {
  if constexpr (sizeof(a[0]) == 4) {
    __asm__(TRUEMUL_MULTIPLY_FLOATS : "=" TRUEMUL_LANES(a) : TRUEMUL_LANES(a), TRUEMUL_LANES(b));
  } else {
    __asm__(TRUEMUL_MULTIPLY_DOUBLES : "=" TRUEMUL_LANES(a) : TRUEMUL_LANES(a), TRUEMUL_LANES(b));
  }
  return a;
}

/// All ones in the lanes whose top bit is set.
template <class T>
TRUEMUL_INLINE vec<T> spread_sign(vec<T> x) noexcept {
  return as<vec<T>>(as<vec<std::make_signed_t<T>>>(x) >> (8 * sizeof(T) - 1));
}

template <class To, class From, std::size_t... Lane>
TRUEMUL_INLINE vec<To> load_lanes(const std::byte* from,
                                  std::index_sequence<Lane...> /*lanes*/) noexcept {
  using stored = typename vector_type<From, sizeof...(Lane)>::type;
  const stored x = reinterpret_cast<const unaligned<stored>*>(from)->value;
  if constexpr (std::same_as<To, From>) {
    return x;
  } else if constexpr (floating<To> && sizeof(From) < sizeof(std::int32_t)) {
    using whole = typename vector_type<std::int32_t, sizeof...(Lane)>::type;
    return __builtin_convertvector(whole{x[Lane]...}, vec<To>);
  } else {
    // GCC makes one widening load of this, but several instructions of __builtin_convertvector.
    return vec<To>{static_cast<To>(x[Lane])...};
  }
}

/// One vector of `To` from as many values of `From`.
template <class To, class From = To>
TRUEMUL_INLINE vec<To> load_lanes(const std::byte* from) noexcept {
  return load_lanes<To, From>(from, std::make_index_sequence<lanes_of<To>>{});
}

/// The bit that `differs_from_estimate` sets.
template <class T>
inline constexpr word estimate_differs_bit = word{1} << (sizeof(T) == 4 ? 29 : 60);

template <class Vector>
TRUEMUL_INLINE void store_lanes(std::byte* to, Vector x) noexcept {
  reinterpret_cast<unaligned<Vector>*>(to)->value = x;
}
