// What a backend must define. It first declares `vector_bytes` and includes lanes.inl, and if it
// needs instruction sets switched on, it names them in a macro for each_backend.inl. Everything
// else is written once, in these and in the operators of GCC's vector extensions.

/// Whether shuffles are quick only within 128 bits. See `lane_order`.
static_assert(std::same_as<decltype(prefers_unpacking), const bool>);

// clang-format off
template <class W, class D, class S>
concept is_backend = requires(W w, D d, S s, std::byte* at) {
  { any_set(w, w) } -> std::same_as<bool>;           // whether the two have a bit in common
  { lanes_set<word>(w) } -> std::same_as<word>;      // a bit for each lane that is not zero
  { multiply_halves<true>(w, w) } -> std::same_as<W>;  // each lane's low 32 bits, signed or not
  { multiply_high<true>(s, s) } -> std::same_as<S>;  // 16-bit lanes; without estimates, 32 too
  { fused(d, d, d) } -> std::same_as<D>;             // a * b + c rounded once, of floats too
  { to_doubles(w) } -> std::same_as<D>;              // the nearest to signed words
  { small_to_doubles(w) } -> std::same_as<D>;        // the same, below 2^51
  { nearest_words(d, d) } -> std::same_as<W>;        // to a * b; from 2^51 on, any value as far out
  { load_floats(at) } -> std::same_as<D>;
  { through_floats(d) } -> std::same_as<D>;          // rounded to floats and back
  store_floats(at, d);
  store_low_bytes<2>(at, w);                         // 1, 2 or 4 of each lane
};
static_assert(is_backend<words, doubles, vec<std::uint16_t>>);
// clang-format on

// A backend that sets one of these flags defines the functions under it.

static_assert(std::same_as<decltype(has_estimates), const bool>);
/// The high words of unsigned products, exact below 2^32.
template <class Vector>
TRUEMUL_INLINE Vector estimate_high_words(Vector a, Vector b, Vector low) noexcept;
/// Sets `estimate_differs_bit` in exactly those lanes in which `low` is not the whole product.
template <class T, class Vector>
TRUEMUL_INLINE Vector differs_from_estimate(Vector a, Vector b, Vector low) noexcept;

static_assert(std::same_as<decltype(has_embedded_rounding<rounding_mode::floor>), const bool>);
/// The product in that mode, whatever the environment's, with no flag raised.
template <rounding_mode Mode, class Vector>
TRUEMUL_INLINE Vector multiply_rounded(Vector a, Vector b) noexcept;
