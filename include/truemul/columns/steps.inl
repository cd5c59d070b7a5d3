// One vector of rows for each family, written once and compiled for every instruction set.
//
// A step gives its rows' `value`, and an `alarm` that has one of `alarm_bits` set in each lane
// whose value cannot be used. With `alarm_is_overflow`, exactly the rows that overflow raise it.

template <class Job>
struct step;

template <class Value, class Alarm>
struct stepped {
  Value value;
  Alarm alarm;
};

/// All ones in the lanes whose top bit is set.
template <class T>
TRUEMUL_INLINE vec<T> spread_sign(vec<T> x) noexcept {
  return as<vec<T>>(as<vec<std::make_signed_t<T>>>(x) < 0);
}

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
  static constexpr word alarm_bits = is_estimated ? top : ~word{0};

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

  TRUEMUL_INLINE static stepped<bits, bits> checked_product(bits a, bits b) noexcept {
    if constexpr (sizeof(lane) == 1) {
      const pairs x = as<pairs>(a);
      const pairs y = as<pairs>(b);
      const pairs even = multiply_high<is_signed>(x << 8, y << 8);
      const pairs odd = multiply_high<is_signed>(x & 0xFF00, y & 0xFF00);
      // Moved up by the lowest value, a product that fits has no high byte.
      constexpr std::uint16_t offset = is_signed ? 128 : 0;
      return {as<bits>(join_bytes(even, odd << 8)),
              as<bits>(join_bytes((even + offset) >> 8, odd + offset))};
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

  TRUEMUL_INLINE static stepped<bits, bits> apply(const std::byte* x, const std::byte* y) noexcept {
    const bits a = as<bits>(load_lanes<Result, A>(x));
    const bits b = as<bits>(load_lanes<Result, B>(y));
    if constexpr (!is_checked) {
      return {low_product(a, b), bits{}};
    } else if constexpr (OnOverflow == reaction::saturate && alarm_is_overflow) {
      const stepped<bits, bits> product = checked_product(a, b);
      const bits limit = is_signed ? spread_sign<lane>(a ^ b) ^ splat<lane>(top - 1) : ~bits{};
      return {(product.alarm & splat<lane>(alarm_bits)) != 0 ? limit : product.value, bits{}};
    } else {
      return checked_product(a, b);
    }
  }
};

template <class F, class A, class B, rounding_mode Mode, bool Hardware>
struct step<float_lanes<F, A, B, Mode, Hardware>> {
  using left = A;
  using right = B;
  using layout = float_layout<F>;
  using lane = typename layout::bits;
  using bits = vec<lane>;

  static constexpr bool alarm_is_overflow = false;
  static constexpr word alarm_bits = layout::sign;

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

  /// As `residual_product` does for one row, and for the modes that look at ties too.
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
    const vec<F> a = load_lanes<F, A>(x);
    const vec<F> b = load_lanes<F, B>(y);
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

/// `short_product`, with zeros, in every lane.
template <class A, class B>
struct step<decimal_lanes<A, B>> {
  using left = A;
  using right = B;
  using lane = word;
  using bits = vec<word>;

  static constexpr bool alarm_is_overflow = false;
  static constexpr word alarm_bits = ~word{0};
  static constexpr std::size_t count = lanes_of<word>;

  struct two_vectors {
    bits first;
    bits second;
  };

  template <std::size_t Index>
  TRUEMUL_INLINE static word lane_at(bits first, bits second) noexcept {
    return Index < count ? first[Index % count] : second[Index % count];
  }

  /// From rows in memory to a vector of heads and a vector of low words.
  template <std::size_t... Lane>
  TRUEMUL_INLINE static two_vectors unzip(bits x, bits y, std::index_sequence<Lane...>) noexcept {
    return {bits{lane_at<2 * Lane>(x, y)...}, bits{lane_at<2 * Lane + 1>(x, y)...}};
  }

  template <std::size_t... Lane>
  TRUEMUL_INLINE static two_vectors zip(bits x, bits y, std::index_sequence<Lane...>) noexcept {
    return {bits{lane_at<Lane / 2 + Lane % 2 * count>(x, y)...},
            bits{lane_at<(count + Lane) / 2 + Lane % 2 * count>(x, y)...}};
  }

  template <class T>
  TRUEMUL_INLINE static two_vectors load_operand(const std::byte* from) noexcept {
    if constexpr (std::same_as<T, decimal>) {
      return unzip(load_lanes<word>(from), load_lanes<word>(from + vector_bytes),
                   std::make_index_sequence<count>{});
    } else {
      const bits x = as<bits>(load_lanes<integer_of<8, std::is_signed_v<T>>, T>(from));
      const bits sign = std::is_signed_v<T> ? spread_sign<word>(x) : bits{};
      return {sign & decimal_sign_flag, (x ^ sign) - sign};
    }
  }

  TRUEMUL_INLINE static stepped<two_vectors, bits> apply(const std::byte* x,
                                                         const std::byte* y) noexcept {
    const auto [a_head, a] = load_operand<A>(x);
    const auto [b_head, b] = load_operand<B>(y);
    const bits lowest = multiply_halves<false>(a, b);
    const bits first = multiply_halves<false>(a >> 32, b) + (lowest >> 32);
    const bits second = multiply_halves<false>(a, b >> 32) + (first & low_half_mask);
    const bits high = multiply_halves<false>(a >> 32, b >> 32) + (first >> 32) + (second >> 32);
    const bits low = second << 32 | (lowest & low_half_mask);
    const bits flags = (a_head + b_head) & low_half_mask;

    // The scale's byte carries out from 29 on. A zero beside a long coefficient loses its scale.
    constexpr word to_carry = word{255 - max_decimal_scale} << decimal_scale_shift;
    const bits long_zero = (a | b) & as<bits>(low == 0);
    const bits alarm =
        (a_head | b_head | high | long_zero) >> 32 | ((flags + to_carry) & word{1} << 24);
    return {zip(flags | high << 32, low, std::make_index_sequence<count>{}), alarm};
  }
};
