// What a vector kernel for products is, and the parts that several share.

/// A kernel does a bundle of rows at a time, which is `vectors` vectors of `lane`s. It must
/// declare its own constructor: GCC compiles an inherited one without the backend's instruction
/// sets.
// clang-format off
template <class Kernel>
concept product_kernel = requires(const Kernel work, const product_spec& spec, const std::byte* in, std::byte* out,
                                  typename Kernel::result_lanes (&done)[Kernel::vectors]) {
  typename Kernel::lane;
  Kernel(spec);
  work.apply(in, in, done);  // reads both operands, multiplies them and fits the products
  work.write(out, done);
  // A lane whose `fallback` has one of `fallback_bits` holds no usable product. Where `done` has a
  // cheaper `screen`, its `screen_bits` say only whether there is such a lane.
  done[0].fallback;
  word{Kernel::fallback_bits};
  Kernel::discard(done[0]);            // gives such lanes some valid value
  bool{Kernel::can_fail};              // whether there can be such lanes at all
  bool{Kernel::fallback_is_overflow};  // whether they are just the rows that overflow
  std::uint8_t{Kernel::fallback_cost};  // this and `needs` are those of `vector_kernel`
  float_use{Kernel::needs};
};
// clang-format on

template <class Bits>
struct checked_lanes {
  Bits value;
  Bits fallback;
};

/// The base of the kernels that work in lanes of the result's own type. `Product::of` multiplies
/// one vector.
template <kernel_key Key, class Product>
struct result_type_kernel : Product {
  using T = value_in_layout<Key.out>;
  using result_lanes = decltype(Product::of(vec<T>{}, vec<T>{}));

  static constexpr std::size_t vectors =
      smaller<std::size_t>(Product::vectors_at_once, 64 / lanes_of<T>);

  layout a_layout;
  layout b_layout;

  TRUEMUL_INLINE explicit result_type_kernel(const product_spec& spec) noexcept
      : a_layout(spec.a.stored), b_layout(spec.b.stored) {}

  TRUEMUL_INLINE void apply(const std::byte* x, const std::byte* y,
                            result_lanes (&done)[vectors]) const noexcept {
    vec<T> a[vectors];
    vec<T> b[vectors];
    widening_reader<Key.out>::template read<Key.a>(a_layout, x, a);
    widening_reader<Key.out>::template read<Key.b>(b_layout, y, b);
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) done[i] = Product::of(a[i], b[i]);
  }

  /// A null row's result needs no clearing, since every pattern of bits is a valid value.
  TRUEMUL_INLINE static void discard(result_lanes& /*done*/) noexcept {}

  TRUEMUL_INLINE static void write(std::byte* to, const result_lanes (&done)[vectors]) noexcept {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) store_lanes(to + i * vector_bytes, done[i].value);
  }
};

/// The base of the kernels that work in lanes of words: the limits of a result, and writing it.
template <kernel_key Key>
struct fixed_kernel {
  using lane = word;
  using result_lanes = fixed_lanes;

  static constexpr bool fallback_is_overflow = false;
  static constexpr word fallback_bits = ~word{0};
  static constexpr bool can_fail = true;

  layout a_layout;
  layout b_layout;
  std::size_t result_bytes;
  words least;
  words most;

  /// `bound` narrows the limits to what the kernel is sure of.
  TRUEMUL_INLINE explicit fixed_kernel(const product_spec& spec,
                                       std::int64_t bound = highest_of<std::int64_t>) noexcept
      : a_layout(spec.a.stored),
        b_layout(spec.b.stored),
        result_bytes(static_cast<std::size_t>(spec.result.type.bytes)),
        least(splat<word>(to_word(larger(spec.least, -bound)))),
        most(splat<word>(to_word(smaller(spec.most, bound)))) {}

  /// Reads a bundle, and keeps `work.product_of` each vector. Readers that need not ask the spec go
  /// one vector at a time, which spares registers.
  template <std::size_t Count, class Product, class Kernel>
  TRUEMUL_INLINE void combine(const std::byte* x, const std::byte* y, Product (&done)[Count],
                              const Kernel& work) const noexcept {
    using reader = fixed_reader<Key.bits, order_for({Key.a, Key.b, Key.out})>;
    constexpr std::size_t at_once = Key.a == layout::any ? Count : 1;
    TRUEMUL_UNROLL
    for (std::size_t first = 0; first < Count; first += at_once) {
      fixed_lanes a[at_once];
      fixed_lanes b[at_once];
      read_any<reader, Key.a>(a_layout, x + first * lanes_of<word> * bytes_in(Key.a), a,
                              with_fixed_point<>{});
      read_any<reader, Key.b>(b_layout, y + first * lanes_of<word> * bytes_in(Key.b), b,
                              with_fixed_point<>{});
      TRUEMUL_UNROLL
      for (std::size_t i = 0; i < at_once; ++i) done[first + i] = work.product_of(a[i], b[i]);
    }
  }

  /// A result of one word, checked against the limits.
  [[nodiscard]] TRUEMUL_INLINE fixed_lanes fit(words value, words fallback) const noexcept {
    return {value, negative_lanes(value),
            fallback | greater_lanes(value, most) | greater_lanes(least, value)};
  }

  TRUEMUL_INLINE static void discard(fixed_lanes& x) noexcept {
    const auto kept = as<words>(x.fallback == 0);
    x.low &= kept;
    x.high &= kept;
  }

  template <std::size_t Count>
  TRUEMUL_INLINE void write(std::byte* to, const fixed_lanes (&done)[Count]) const noexcept {
    write_fixed<Key.out, order_for({Key.a, Key.b, Key.out})>(result_bytes, to, done);
  }
};

/// An operand as a double, after the rule set's cast if there is one.
/// It is a float, fixed point, or one of `More`.
template <kernel_key Key, layout Known, layout... More>
struct double_operand {
  static constexpr bool has_tail = Key.bits == 104;
  static constexpr bool may_be_fixed = Known == layout::any || is_fixed_point(Known);

  operand_conversion how;
  bool has_limit;

  TRUEMUL_INLINE explicit double_operand(const operand_conversion& given) noexcept
      : how(given),
        has_limit(bits_of(given.limit) != float_layout<double>::infinity &&
                  bytes_in(given.stored) > (bits_of(given.limit) < bits_of(0x1p32) ? 2 : 4) &&
                  !(has_tail && given.applies_scale && given.scale > 0)) {}

  TRUEMUL_INLINE void apply_scale(double_lanes& x) const noexcept {
    if (how.scale < 0) {
      x.value *= how.times;
    } else if constexpr (!has_tail) {
      x.value /= pinned(splat_double(how.over));
    } else {
      // The residual corrects an estimate. If a slightly larger or smaller correction gave another
      // double, the quotient would be too near to a tie to say.
      const doubles inverse = splat_double(how.inverse);
      const doubles rough = pinned(x.value * inverse);
      const doubles correction =
          pinned(pinned(fused(-rough, splat_double(how.over), x.value) + x.tail) * inverse);
      x.value = fused(correction, splat_double(1 + 0x1p-40), rough);
      x.fallback |=
          as<words>(x.value) ^ as<words>(fused(correction, splat_double(1 - 0x1p-40), rough));
    }
  }

  template <std::size_t Count>
  TRUEMUL_INLINE void read(const std::byte* from, double_lanes (&to)[Count]) const noexcept {
    using enum layout;
    read_any<double_reader<Key.bits>, Known>(how.stored, from, to,
                                             with_fixed_point<float64, float32, More...>{});
    // The narrowest kernel is for operands that need no cast, and stops short of any limit.
    if constexpr (Key.bits == 52) return;
    if (has_limit) {
      TRUEMUL_UNROLL
      for (double_lanes& x : to)
        x.fallback |= greater_lanes(magnitude_bits(x.value), splat<word>(bits_of(how.limit)));
    }
    if (may_be_fixed && how.applies_scale) {
      TRUEMUL_UNROLL
      for (double_lanes& x : to) {
        apply_scale(x);
        // A quotient that was rounded to halfway between two floats would be rounded twice.
        if (how.narrows) x.fallback |= as<words>(as<words>(x.value) << 35 == word{1} << 63);
      }
    }
    if (how.narrows) {
      TRUEMUL_UNROLL
      for (double_lanes& x : to) x.value = through_floats(x.value);
    }
  }
};
