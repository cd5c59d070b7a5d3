// A vector of integer rows. See vector_rows.inl.

template <class Result, class A, class B, reaction OnOverflow>
struct step<integer_lanes<Result, A, B, OnOverflow>> {
  using left = A;
  using right = B;
  using lane = std::make_unsigned_t<Result>;
  using bits = vec<lane>;
  using pairs = vec<std::uint16_t>;

  static constexpr bool is_signed = std::is_signed_v<Result>;
  static constexpr bool is_checked = OnOverflow != reaction::wrap && !holds_products<Result, A, B>;
  static constexpr bool is_estimated = sizeof(lane) >= 4 && has_estimates;
  static constexpr bool alarm_is_overflow = sizeof(lane) < 8 || is_estimated;
  static constexpr word top = word{1} << (8 * sizeof(lane) - 1);
  static constexpr word alarm_bits = is_estimated ? estimate_alarm<lane> : ~word{0};
  static constexpr word screen_bits = in_each_lane<std::uint16_t>(0xFF00);
  static constexpr bool saturates = OnOverflow == reaction::saturate && alarm_is_overflow;
  static constexpr bool can_fail = is_checked && !saturates;
  static constexpr std::size_t vectors_at_once = can_fail ? 4 : 2;

  TRUEMUL_INLINE static bits low_product(bits a, bits b) noexcept {
    if constexpr (sizeof(lane) == 1) {
      // Nothing multiplies bytes, so each 16-bit lane does its two in turn.
      const pairs x = as<pairs>(a);
      const pairs y = as<pairs>(b);
      return as<bits>(join_bytes(x * y, (x >> 8) * (y & 0xFF00)));
    } else if constexpr (sizeof(lane) == 8 && holds_all<std::int32_t, A> &&
                         holds_all<std::int32_t, B>) {
      return multiply_halves<true>(a, b);
    } else {
      return a * b;
    }
  }

  TRUEMUL_INLINE static pairs join_bytes(pairs low, pairs high) noexcept {
    return ((low ^ high) & 0x00FF) ^ high;
  }

  struct screened {
    bits value;
    bits alarm;
    pairs screen;
  };
  using checked = std::conditional_t<sizeof(lane) == 1, screened, stepped<bits, bits>>;

  TRUEMUL_INLINE static checked checked_product(bits a, bits b) noexcept {
    if constexpr (sizeof(lane) == 1) {
      const pairs x = as<pairs>(a);
      const pairs y = as<pairs>(b);
      const pairs even = multiply_high<is_signed>(x << 8, y << 8);
      const pairs odd = multiply_high<is_signed>(x & 0xFF00, y & 0xFF00);
      // Moved up by the lowest value, a product that fits has no high byte.
      constexpr std::uint16_t offset = is_signed ? 128 : 0;
      return {as<bits>(join_bytes(even, odd << 8)),
              as<bits>(join_bytes((even + offset) >> 8, odd + offset)),
              (even + offset) | (odd + offset)};
    } else if constexpr (is_estimated) {
      const bits low = a * b;
      return {low, differs_from_estimate<Result>(a, b, low)};
    } else if constexpr (sizeof(lane) == 8) {
      // Without a 64-bit multiplier, operands beyond 32 bits are faster one at a time.
      constexpr word offset = is_signed ? word{1} << 31 : 0;
      return {multiply_halves<is_signed>(a, b), ((a + offset) | (b + offset)) >> 32};
    } else {
      const bits low = a * b;
      const bits high = multiply_high<is_signed>(a, b);
      return {low, is_signed ? high ^ spread_sign<lane>(low) : high};
    }
  }

  TRUEMUL_INLINE static std::conditional_t<can_fail, checked, stepped<bits, bits>> apply(
      const std::byte* x, const std::byte* y) noexcept {
    const bits a = hide(as<bits>(load_lanes<Result, A>(x)));
    const bits b = hide(as<bits>(load_lanes<Result, B>(y)));
    if constexpr (!is_checked) {
      return {low_product(a, b), bits{}};
    } else if constexpr (saturates) {
      const checked product = checked_product(a, b);
      const bits limit = is_signed ? spread_sign<lane>(a ^ b) ^ splat<lane>(top - 1) : ~bits{};
      return {(product.alarm & splat<lane>(alarm_bits)) != 0 ? limit : product.value, bits{}};
    } else {
      return checked_product(a, b);
    }
  }
};
