// Takes floats and fixed-point operands into a float, with ties to even.
//
// Each operand becomes a double, exactly or as the rule set casts it, and the hardware multiplies
// them. That is the one rounding of a double result. For a float result both operands are floats,
// so their product is exact and narrowing it rounds once. An operand of 52 bits converts most
// quickly. One of 104 is read as two doubles, for a cast that divides it by its scale. The kernel
// gives up on an operand beyond its bits, on one whose cast it cannot be sure of, and on NaN.

template <kernel_key Key>
  requires(Key.method == kernel_method::nearest_floats)
struct product_kernel<Key> : fixed_kernel<Key> {
  static constexpr std::size_t vectors = Key.bits == 52 ? most_vectors({Key.a, Key.b, Key.out}) : 2;
  static constexpr std::uint8_t fallback_cost = Key.bits == 104 ? 2 : 16;
  static constexpr float_use needs = float_use::defaults;

  double_operand<Key, Key.a> left;
  double_operand<Key, Key.b> right;

  TRUEMUL_INLINE explicit product_kernel(const product_spec& spec) noexcept
      : fixed_kernel<Key>(spec), left(spec.left), right(spec.right) {}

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
