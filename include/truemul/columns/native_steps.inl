// Vectors in lanes of the result's own type, which holds both operands. See vector_rows.inl.

template <class Bits>
struct checked_lanes {
  Bits value;
  Bits alarm;
};

/// What integers and floats share. `Product::of` multiplies one vector.
template <step_key Key, class Product>
struct native_step : Product {
  using T = value_in_layout<Key.out>;
  using stepped = decltype(Product::of(vec<T>{}, vec<T>{}));

  static constexpr std::size_t vectors =
      smaller<std::size_t>(Product::vectors_at_once, 64 / lanes_of<T>);

  layout a_layout;
  layout b_layout;

  TRUEMUL_INLINE explicit native_step(const job& task) noexcept
      : a_layout(task.left.stored), b_layout(task.right.stored) {}

  TRUEMUL_INLINE void apply(const std::byte* x, const std::byte* y,
                            stepped (&done)[vectors]) const noexcept {
    vec<T> a[vectors];
    vec<T> b[vectors];
    widening_reader<Key.out>::template read<Key.a>(a_layout, x, a);
    widening_reader<Key.out>::template read<Key.b>(b_layout, y, b);
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) done[i] = Product::of(a[i], b[i]);
  }

  /// Any bits are a value.
  TRUEMUL_INLINE static void discard(stepped& /*done*/) noexcept {}

  TRUEMUL_INLINE static void write(std::byte* to, const stepped (&done)[vectors]) noexcept {
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < vectors; ++i) store_lanes(to + i * vector_bytes, done[i].value);
  }
};

#include <truemul/columns/float_product.inl>
#include <truemul/columns/integer_product.inl>

template <step_key Key>
  requires(Key.kind <= step_kind::plain_floats)
struct step<Key> : native_step<Key, std::conditional_t<Key.kind == step_kind::integers,
                                                       integer_lanes<Key>, float_lanes<Key>>> {
  TRUEMUL_INLINE explicit step(const job& task) noexcept : step::native_step(task) {}
};
