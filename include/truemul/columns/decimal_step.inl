// A vector of decimal rows. See vector_rows.inl.

/// `short_product`, with zeros, in every lane.
template <class A, class B>
struct step<decimal_lanes<A, B>> {
  using left = A;
  using right = B;
  using lane = word;
  using bits = vec<word>;

  static constexpr bool alarm_is_overflow = false;
  static constexpr word alarm_bits = ~word{0};
  static constexpr bool can_fail = true;
  static constexpr std::size_t vectors_at_once = 1;
  static constexpr std::size_t count = lanes_of<word>;
  static constexpr std::make_index_sequence<count> every_lane{};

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
  TRUEMUL_INLINE static two_vectors unzip(two_vectors rows, std::index_sequence<Lane...>) noexcept {
    const auto [x, y] = rows;
    return {bits{lane_at<2 * Lane>(x, y)...}, bits{lane_at<2 * Lane + 1>(x, y)...}};
  }

  template <std::size_t... Lane>
  TRUEMUL_INLINE static two_vectors zip(bits x, bits y, std::index_sequence<Lane...>) noexcept {
    return {bits{lane_at<Lane / 2 + Lane % 2 * count>(x, y)...},
            bits{lane_at<(count + Lane) / 2 + Lane % 2 * count>(x, y)...}};
  }

  TRUEMUL_INLINE static two_vectors load_rows(const std::byte* from) noexcept {
    return {hide(load_lanes<word>(from)), hide(load_lanes<word>(from + vector_bytes))};
  }

  template <class T>
  TRUEMUL_INLINE static two_vectors load_integers(const std::byte* from) noexcept {
    using widened = std::conditional_t<std::is_signed_v<T>, std::int64_t, std::uint64_t>;
    const bits x = as<bits>(load_lanes<widened, T>(from));
    const bits sign = std::is_signed_v<T> ? spread_sign<word>(x) : bits{};
    return {sign & decimal_sign_flag, (x ^ sign) - sign};
  }

  /// Raises the alarm where the summed scale is above 28, which makes its byte carry.
  TRUEMUL_INLINE static bits scale_alarm(bits flags) noexcept {
    return (flags + (word{255 - max_decimal_scale} << decimal_scale_shift)) & word{1} << 24;
  }

  /// Rows whose coefficients are all below 2^32, multiplied as they lie in memory.
  TRUEMUL_INLINE static bits short_rows(bits x, bits y) noexcept {
    const bits is_head = zip(~bits{}, bits{}, every_lane).first;
    return ((x + y) & (is_head & low_half_mask)) | (multiply_halves<false>(x, y) & ~is_head);
  }

  /// The low and high words of the product. A high word of 2^32 or more need only be about right.
  template <class Bits>
  TRUEMUL_INLINE static two_vectors multiply_coefficients(Bits a, Bits b) noexcept {
    if constexpr (has_estimates) {
      const bits low = a * b;
      return {low, estimate_high_words(a, b, low)};
    } else {
      const bits lowest = multiply_halves<false>(a, b);
      const bits first = multiply_halves<false>(a >> 32, b) + (lowest >> 32);
      const bits second = multiply_halves<false>(a, b >> 32) + (first & low_half_mask);
      return {second << 32 | (lowest & low_half_mask),
              multiply_halves<false>(a >> 32, b >> 32) + (first >> 32) + (second >> 32)};
    }
  }

  TRUEMUL_INLINE static stepped<two_vectors, bits> long_rows(two_vectors x,
                                                             two_vectors y) noexcept {
    const auto [a_head, a] = x;
    const auto [b_head, b] = y;
    const auto [low, high] = multiply_coefficients(a, b);
    const bits flags = (a_head + b_head) & low_half_mask;
    // A zero beside a long coefficient loses its scale.
    const bits long_zero = low == 0 ? a | b : bits{};
    return {zip(flags | high << 32, low, every_lane),
            ((a_head | b_head | high | long_zero) & ~low_half_mask) | scale_alarm(flags)};
  }

  TRUEMUL_INLINE static stepped<two_vectors, bits> apply(const std::byte* x,
                                                         const std::byte* y) noexcept {
    if constexpr (integer<A> && integer<B>) {
      return long_rows(load_integers<A>(x), load_integers<B>(y));
    } else if constexpr (integer<A>) {
      return long_rows(load_integers<A>(x), unzip(load_rows(y), every_lane));
    } else if constexpr (integer<B>) {
      return long_rows(unzip(load_rows(x), every_lane), load_integers<B>(y));
    } else {
      const two_vectors a = load_rows(x);
      const two_vectors b = load_rows(y);
      if (any_set(a.first | a.second | b.first | b.second, splat<word>(~low_half_mask))) {
        return long_rows(unzip(a, every_lane), unzip(b, every_lane));
      }
      const two_vectors rows{short_rows(a.first, b.first), short_rows(a.second, b.second)};
      return {rows, scale_alarm(unzip(rows, every_lane).first)};
    }
  }
};
