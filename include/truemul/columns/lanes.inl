// Vector basics at one instruction set's width. Each layer includes this first, inside its own
// namespace and region, after declaring `vector_bytes`.

template <class T>
inline constexpr std::size_t lanes_of = vector_bytes / sizeof(T);

template <class T>
using vec = typename vector_type<T, lanes_of<T>>::type;

/// The same bits as another vector type.
template <class To, class From>
TRUEMUL_INLINE To as(From x) noexcept {
  return reinterpret_cast<To>(x);
}

template <class T>
TRUEMUL_INLINE vec<T> splat(word value) noexcept {
  return vec<T>{} + static_cast<T>(value);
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
inline constexpr word estimate_alarm = word{1} << (sizeof(T) == 4 ? 29 : 60);

// A layer defines the first two if it sets `has_estimates`, and the last for
// `has_embedded_rounding`.
template <class Vector>
TRUEMUL_INLINE Vector estimate_high_words(Vector a, Vector b, Vector low) noexcept;
template <class T, class Vector>
TRUEMUL_INLINE Vector differs_from_estimate(Vector a, Vector b, Vector low) noexcept;
template <rounding_mode Mode, class Vector>
TRUEMUL_INLINE Vector multiply_rounded(Vector a, Vector b) noexcept;

template <class Vector>
TRUEMUL_INLINE void store_lanes(std::byte* to, Vector x) noexcept {
  reinterpret_cast<unaligned<Vector>*>(to)->value = x;
}
