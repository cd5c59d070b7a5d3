// A vector of float or double rows. See vector_rows.inl.

template <class F, class A, class B, rounding_mode Mode, bool Hardware>
struct step<float_lanes<F, A, B, Mode, Hardware>> {
  using left = A;
  using right = B;
  using layout = float_layout<F>;
  using lane = typename layout::bits;
  using bits = vec<lane>;

  static constexpr bool alarm_is_overflow = false;
  static constexpr word alarm_bits = layout::sign;
  static constexpr bool can_fail = !Hardware;
  static constexpr std::size_t vectors_at_once = Hardware ? 2 : 1;

  TRUEMUL_INLINE static bits magnitude(bits x) noexcept {
    return x & splat<lane>(layout::sign - 1);
  }

  /// Raises the alarm outside [least, most], unless it is a true zero that came of a zero operand.
  TRUEMUL_INLINE static bits outside(bits product, word least, word most, vec<F> a,
                                     vec<F> b) noexcept {
    const bits has_zero = (magnitude(as<bits>(a)) - 1) | (magnitude(as<bits>(b)) - 1);
    return ((magnitude(product) - splat<lane>(least)) & ~has_zero) |
           (splat<lane>(most) - magnitude(product));
  }

  /// `rounds_away` for one size of cut (1 below half, 2 half, 3 above), in every lane.
  template <word Rest>
  TRUEMUL_INLINE static bits goes_away(bits truncated) noexcept {
    constexpr bool base = rounds_away(Mode, false, false, {Rest, 2});
    bits away = splat<lane>(mask_if(base));
    if constexpr (rounds_away(Mode, true, false, {Rest, 2}) != base) {
      away ^= spread_sign<lane>(truncated);
    } else if constexpr (rounds_away(Mode, false, true, {Rest, 2}) != base) {
      away ^= 0 - (truncated & 1);
    }
    return away;
  }

  /// As `directed_product` does for one row, and for the modes that look at ties too.
  TRUEMUL_INLINE static stepped<bits, bits> from_residual(vec<F> a, vec<F> b) noexcept {
    const vec<F> rough = hide(a * b);
    const bits product = as<bits>(rough);
    const bits residual = as<bits>(hide(fused_residual(a, b, rough)));
    const bits inexact = spread_sign<lane>(0 - magnitude(residual));
    const bits overshot = spread_sign<lane>(product ^ residual) & inexact;
    const bits truncated = product + overshot;
    const bits alarm = outside(product, layout::least_with_residual, layout::infinity - 2, a, b);
    if constexpr (Mode == rounding_mode::exact) {
      return {product, alarm | inexact};
    } else if constexpr (is_directed(Mode)) {
      return {truncated - (goes_away<1>(truncated) & inexact), alarm};
    } else {
      const bits half =
          (truncated & splat<lane>(layout::infinity)) - splat<lane>(layout::unit * layout::digits);
      // What was cut off, less half: measured from the far end if the product overshot.
      const bits excess = ((magnitude(residual) - half) ^ overshot) - overshot;
      const bits away = spread_sign<lane>(goes_away<2>(truncated) - excess);
      return {truncated - (away & inexact), alarm};
    }
  }

  TRUEMUL_INLINE static stepped<bits, bits> apply(const std::byte* x, const std::byte* y) noexcept {
    const vec<F> a = hide(load_lanes<F, A>(x));
    const vec<F> b = hide(load_lanes<F, B>(y));
    if constexpr (Hardware) {
      return {as<bits>(a * b), bits{}};
    } else if constexpr (has_embedded_rounding<Mode>) {
      // Flush-to-zero still applies, so tiny products are not to be trusted.
      const bits product = as<bits>(multiply_rounded<Mode>(a, b));
      return {product, outside(product, layout::unit, layout::infinity, a, b)};
    } else {
      return from_residual(a, b);
    }
  }
};
