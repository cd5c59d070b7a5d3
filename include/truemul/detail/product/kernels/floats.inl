// Takes operands that a floating result holds exactly, and multiplies them in lanes of that type.
//
// `plain_floats` is the hardware's `*`, and never gives up. `floats` is right in any environment.
// It names its mode in the instruction if the backend can. Otherwise the hardware's product is one
// of the two neighbours of the true one, and the exact residual of a fused multiply-add says which.
// It gives up on NaN, near the ends of the range, where that residual could be lost, and on an
// inexact row under `rounding::exact`.

template <kernel_key Key, bool CanFail>
struct float_lanes {
  using F = value_in_layout<Key.out>;
  using format = float_layout<F>;
  using lane = typename format::bits;
  using bits = vec<lane>;

  static constexpr bool fallback_is_overflow = false;
  static constexpr word fallback_bits = format::sign;
  static constexpr bool can_fail = CanFail;
  static constexpr std::size_t vectors_at_once = can_fail ? 1 : 2;
  static constexpr std::uint8_t fallback_cost = 4;
  static constexpr float_use needs = !can_fail                         ? float_use::as_multiply_does
                                     : has_embedded_rounding<Key.mode> ? float_use::none
                                                                       : float_use::no_traps;

  TRUEMUL_INLINE static bits magnitude(bits x) noexcept {
    return x & splat<lane>(format::sign - 1);
  }

  /// Needs the fallback outside [least, most], unless it is a true zero that came of a zero
  /// operand.
  TRUEMUL_INLINE static bits outside(bits product, word least, word most, vec<F> a,
                                     vec<F> b) noexcept {
    const bits has_zero = (magnitude(as<bits>(a)) - 1) | (magnitude(as<bits>(b)) - 1);
    return ((magnitude(product) - splat<lane>(least)) & ~has_zero) |
           (splat<lane>(most) - magnitude(product));
  }

  /// `rounds_away` for one size of cut (1 below half, 2 half, 3 above), in every lane.
  template <word Rest>
  TRUEMUL_INLINE static bits goes_away(bits truncated) noexcept {
    constexpr bool base = rounds_away(Key.mode, sign::plus, parity::even, {Rest, 2});
    bits away = splat<lane>(mask_if(base));
    if constexpr (rounds_away(Key.mode, sign::minus, parity::even, {Rest, 2}) != base) {
      away ^= spread_sign<lane>(truncated);
    } else if constexpr (rounds_away(Key.mode, sign::plus, parity::odd, {Rest, 2}) != base) {
      away ^= 0 - (truncated & 1);
    }
    return away;
  }

  /// As `directed_product` does for one row, and for the modes that look at ties too.
  TRUEMUL_INLINE static checked_lanes<bits> from_residual(vec<F> a, vec<F> b) noexcept {
    const vec<F> rough = pinned(a * b);
    const bits product = as<bits>(rough);
    const bits residual = as<bits>(fused(a, b, -rough));
    const bits inexact = spread_sign<lane>(0 - magnitude(residual));
    const bits overshot = spread_sign<lane>(product ^ residual) & inexact;
    const bits truncated = product + overshot;
    const bits fallback = outside(product, format::least_with_residual, format::infinity - 2, a, b);
    if constexpr (Key.mode == rounding_mode::exact) {
      return {product, fallback | inexact};
    } else if constexpr (is_directed(Key.mode)) {
      return {truncated - (goes_away<1>(truncated) & inexact), fallback};
    } else {
      const bits half =
          (truncated & splat<lane>(format::infinity)) - splat<lane>(format::unit * format::digits);
      // What was cut off, less half: measured from the far end if the product overshot.
      const bits excess = ((magnitude(residual) - half) ^ overshot) - overshot;
      const bits away = spread_sign<lane>(goes_away<2>(truncated) - excess);
      return {truncated - (away & inexact), fallback};
    }
  }

  TRUEMUL_INLINE static checked_lanes<bits> of(vec<F> a, vec<F> b) noexcept {
    if constexpr (!can_fail) {
      return {as<bits>(ordered_products(a, b)), bits{}};
    } else if constexpr (has_embedded_rounding<Key.mode>) {
      // Flush-to-zero still applies, so tiny products are not to be trusted.
      const bits product = as<bits>(multiply_rounded<Key.mode>(a, b));
      return {product, outside(product, format::unit, format::infinity, a, b)};
    } else {
      return from_residual(a, b);
    }
  }
};

struct plain_floats {
  static constexpr const char* name = "plain_floats";

  static constexpr void choose(kernel_choice& choice) noexcept {
    if (is_float(choice.out) && choice.a == choice.out && choice.b == choice.out &&
        choice.spec.result.mode == rounding_mode::tie_to_even && choice.casts_admit(64)) {
      choice.offer(64);
      choice.is_closed = true;
    }
  }
  static constexpr void list_bound(bound_key_list& keys) noexcept {
    using enum layout;
    for (const layout type : {float32, float64}) keys.add({64, type, type, type});
  }

  template <kernel_key Key>
  using kernel = result_type_kernel<Key, float_lanes<Key, false>>;
};

struct floats {
  static constexpr const char* name = "floats";

  static constexpr void choose(kernel_choice& choice) noexcept {
    if (choice.suits_float_lanes() && choice.casts_suit_doubles())
      choice.offer(64, reaction::raise, choice.spec.result.mode);
  }
  static constexpr void list_bound(bound_key_list& keys) noexcept {
    using enum layout;
    for (const layout out : {float32, float64}) {
      for (int mode = 1; mode <= static_cast<int>(last_mode); ++mode)
        keys.add({64, any, any, out, reaction::raise, static_cast<rounding_mode>(mode)});
    }
  }

  template <kernel_key Key>
  using kernel = result_type_kernel<Key, float_lanes<Key, true>>;
};
