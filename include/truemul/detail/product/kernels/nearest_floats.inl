// Takes floats and fixed-point operands into a float, with ties to even.
//
// Each operand becomes a double, exactly or as the rule set casts it, and the hardware multiplies
// them. That is the one rounding of a double result. For a float result both operands are floats,
// so their product is exact and narrowing it rounds once. An operand of 52 bits converts most
// quickly. One of 104 is read as two doubles, for a cast that divides it by its scale. The kernel
// gives up on an operand beyond its bits, on one whose cast it cannot be sure of, and on NaN.

struct nearest_floats {
  static constexpr const char* name = "nearest_floats";

  static constexpr void choose(kernel_choice& choice) noexcept {
    const product_spec& spec = choice.spec;
    const auto fits_float = [](const operand_conversion& x) {
      return x.narrows || x.stored == layout::float32 ||
             (is_fixed_point(x.stored) && bytes_in(x.stored) <= 2);
    };
    const bool rounds_once = choice.out == layout::float64 ||
                             (choice.out == layout::float32 && !choice.suits_float_lanes() &&
                              fits_float(spec.a) && fits_float(spec.b));
    if (!rounds_once || spec.result.mode != rounding_mode::tie_to_even || spec.drop != 0 ||
        choice.a == layout::decimal || choice.b == layout::decimal ||
        !choice.casts_suit_doubles()) {
      return;
    }
    const bool applies_scale = spec.a.applies_scale || spec.b.applies_scale;
    if (!applies_scale && choice.out == layout::float64 && !spec.a.narrows && !spec.b.narrows)
      choice.offer(52);
    choice.offer(64);
    if (applies_scale) choice.offer(104);
  }
  static constexpr void list_bound(bound_key_list& keys) noexcept {
    using enum layout;
    for (const layout other : {int32, int64, float32}) {
      keys.add({52, other, float64, float64});
      keys.add({52, float64, other, float64});
    }
    for (const int bits : {52, 64, 104}) keys.add({bits});
  }

  template <kernel_key Key>
  struct kernel;
};

template <kernel_key Key>
struct nearest_floats::kernel : fixed_kernel<Key> {
  static constexpr std::size_t vectors = Key.bits == 52 ? most_vectors({Key.a, Key.b, Key.out}) : 2;
  static constexpr std::uint8_t fallback_cost = Key.bits == 104 ? 2 : 16;
  static constexpr float_use needs = float_use::defaults;

  double_operand<Key, Key.a> left;
  double_operand<Key, Key.b> right;

  TRUEMUL_INLINE explicit kernel(const product_spec& spec) noexcept
      : fixed_kernel<Key>(spec), left(spec.a), right(spec.b) {}

  TRUEMUL_INLINE void apply(const std::byte* x, const std::byte* y,
                            fixed_lanes (&done)[vectors]) const noexcept {
    double_lanes a[vectors];
    double_lanes b[vectors];
    left.read(x, a);
    right.read(y, b);
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) {
      const doubles product = pinned(pinned(a[i].value) * pinned(b[i].value));
      // Which NaN the hardware passes on is up to the processor.
      const words is_nan =
          greater_lanes(magnitude_bits(product), splat<word>(float_layout<double>::infinity));
      done[i] = {as<words>(product), words{}, a[i].fallback | b[i].fallback | is_nan};
    }
  }

  TRUEMUL_INLINE void write(std::byte* to, const fixed_lanes (&done)[vectors]) const noexcept {
    write_floats<Key.out>(this->result_bytes, to, done);
  }
};
