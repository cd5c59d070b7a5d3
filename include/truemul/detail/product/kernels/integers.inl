// Takes integers that the result's type holds, and multiplies them in lanes of that type.
//
// The low half of a product is always exact. A row overflows if the high half is more than its
// sign, or, on a backend with estimates, if a floating-point product is far from the low half. The
// kernel wraps and saturates by itself. It gives up on a row whose overflow is an error, and
// without estimates on a 64-bit row with an operand beyond 32 bits.

template <kernel_key Key>
struct integer_lanes {
  using Result = value_in_layout<Key.out>;
  using A = value_in_layout<Key.a == layout::any ? Key.out : Key.a>;
  using B = value_in_layout<Key.b == layout::any ? Key.out : Key.b>;
  using lane = std::make_unsigned_t<Result>;
  using bits = vec<lane>;
  using pairs = vec<std::uint16_t>;

  static constexpr bool has_negatives = std::is_signed_v<Result>;
  static constexpr bool is_checked =
      Key.on_overflow != reaction::wrap && !holds_products<Result, A, B>;
  static constexpr bool is_estimated = sizeof(lane) >= 4 && has_estimates;
  static constexpr bool fallback_is_overflow = sizeof(lane) < 8 || is_estimated;
  static constexpr word top = word{1} << (8 * sizeof(lane) - 1);
  static constexpr word fallback_bits = is_estimated ? estimate_differs_bit<lane> : ~word{0};
  static constexpr word screen_bits = in_each_lane<std::uint16_t>(0xFF00);
  static constexpr bool saturates = Key.on_overflow == reaction::saturate && fallback_is_overflow;
  static constexpr bool can_fail = is_checked && !saturates;
  static constexpr std::size_t vectors_at_once = can_fail ? 4 : 2;
  static constexpr std::uint8_t fallback_cost = 64;
  static constexpr float_use needs = float_use::none;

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
    bits fallback;
    pairs screen;
  };
  using checked = std::conditional_t<sizeof(lane) == 1, screened, checked_lanes<bits>>;

  TRUEMUL_INLINE static checked checked_product(bits a, bits b) noexcept {
    if constexpr (sizeof(lane) == 1) {
      const pairs x = as<pairs>(a);
      const pairs y = as<pairs>(b);
      const pairs even = multiply_high<has_negatives>(x << 8, y << 8);
      const pairs odd = multiply_high<has_negatives>(x & 0xFF00, y & 0xFF00);
      // Moved up by the lowest value, a product that fits has no high byte.
      constexpr std::uint16_t offset = has_negatives ? 128 : 0;
      return {as<bits>(join_bytes(even, odd << 8)),
              as<bits>(join_bytes((even + offset) >> 8, odd + offset)),
              (even + offset) | (odd + offset)};
    } else if constexpr (is_estimated) {
      const bits low = a * b;
      return {low, differs_from_estimate<Result>(a, b, low)};
    } else if constexpr (sizeof(lane) == 8) {
      // Without a 64-bit multiplier, operands beyond 32 bits are faster one at a time.
      constexpr word offset = has_negatives ? word{1} << 31 : 0;
      return {multiply_halves<has_negatives>(a, b), ((a + offset) | (b + offset)) >> 32};
    } else {
      const bits low = a * b;
      const bits high = multiply_high<has_negatives>(a, b);
      return {low, has_negatives ? high ^ spread_sign<lane>(low) : high};
    }
  }

  TRUEMUL_INLINE static std::conditional_t<can_fail, checked, checked_lanes<bits>> of(
      vec<Result> x, vec<Result> y) noexcept {
    const auto a = as<bits>(x);
    const auto b = as<bits>(y);
    if constexpr (!is_checked) {
      return {low_product(a, b), bits{}};
    } else if constexpr (saturates) {
      const checked product = checked_product(a, b);
      const bits limit = has_negatives ? spread_sign<lane>(a ^ b) ^ splat<lane>(top - 1) : ~bits{};
      return {(product.fallback & splat<lane>(fallback_bits)) != 0 ? limit : product.value, bits{}};
    } else {
      return checked_product(a, b);
    }
  }
};

struct integers {
  static constexpr const char* name = "integers";

  static constexpr void choose(kernel_choice& choice) noexcept {
    const result_spec& result = choice.spec.result;
    if (as_counted(result.type).is_integer() && bytes_in(choice.out) <= 8 &&
        choice.both_load_exactly() && choice.casts_admit(128)) {
      choice.offer(64, result.on_overflow == reaction::null ? reaction::raise : result.on_overflow);
      // A wider kernel helps only with 64 bits, and two operands of the result's type have a scalar
      // kernel that is as quick.
      choice.is_closed |= bytes_in(choice.out) < 8 || choice.a == choice.b;
    }
  }
  static constexpr void list_bound(bound_key_list& keys) noexcept {
    using enum layout;
    for (const layout out : {int8, int16, int32, int64, uint8, uint16, uint32, uint64}) {
      for (const reaction on_overflow : {reaction::raise, reaction::saturate, reaction::wrap})
        keys.add({64, any, any, out, on_overflow});
    }
  }

  template <kernel_key Key>
  using kernel = result_type_kernel<Key, integer_lanes<Key>>;
};
