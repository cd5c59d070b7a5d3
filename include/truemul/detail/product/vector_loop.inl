// The loop of every vector kernel for products.
#include <truemul/detail/product/kernels/all.inl>

template <kernel_key Key, product_kernel Kernel>
struct vector_loop {
  using lane = typename Kernel::lane;
  using result_lanes = typename Kernel::result_lanes;

  static constexpr std::size_t lanes = lanes_of<lane>;
  static constexpr std::size_t vectors = Kernel::vectors;
  static constexpr std::size_t bundle = lanes * vectors;

  TRUEMUL_INLINE static bool needs_fallback(const result_lanes (&done)[vectors]) noexcept {
    words raised{};
    if constexpr (requires { done[0].screen; }) {
      TRUEMUL_UNROLL
      for (const result_lanes& one : done) raised |= as<words>(one.screen);
      return any_set(raised, splat<word>(Kernel::screen_bits));
    } else {
      TRUEMUL_UNROLL
      for (const result_lanes& one : done) raised |= as<words>(one.fallback);
      return any_set(raised, splat<word>(in_each_lane<lane>(Kernel::fallback_bits)));
    }
  }

  static vector_result run(const product_block& rows, std::size_t first,
                           std::size_t last) noexcept {
    const Kernel work(*rows.spec);
    const std::byte* a = rows.a.at(first);
    const std::byte* b = rows.b.at(first);
    std::byte* out = rows.out + first * rows.out_stride;
    const std::size_t a_stride = bundle * rows.a.stride;
    const std::size_t b_stride = bundle * rows.b.stride;
    const std::size_t out_stride = bundle * rows.out_stride;
    vector_result at{last - (last - first) % bundle};
    for (std::size_t row = first; row < at.row;
         row += bundle, a += a_stride, b += b_stride, out += out_stride) {
      result_lanes done[vectors];
      work.apply(a, b, done);
      // Validity matters only once a row needs the fallback, and its bundle is not stored yet.
      if (Kernel::can_fail && needs_fallback(done)) [[unlikely]] {
        word flagged = 0;
        TRUEMUL_UNROLL
        for (std::size_t i = 0; i < vectors; ++i) {
          done[i].fallback &= splat<lane>(Kernel::fallback_bits);
          flagged |= lanes_set<lane>(by_row<order_for({Key.a, Key.b, Key.out})>(done[i].fallback))
                     << (i * lanes);
          Kernel::discard(done[i]);
        }
        if (const word left = rows_to_redo(rows, row, flagged, Kernel::fallback_is_overflow);
            left != 0) {
          at = {row, left};
          out = rows.held_back;
        }
      }
      work.write(out, done);
      if (at.fallback_rows != 0) [[unlikely]] {
        break;
      }
    }
    return at;
  }
};

template <kernel_key Key>
consteval vector_kernel<product_block> compiled_kernel(tag /*backend*/) noexcept {
  using method = std::tuple_element_t<Key.method, decltype(product_methods(tag{}))>;
  using kernel = typename method::template kernel<Key>;
  return {vector_loop<Key, kernel>::run,    method::name,          Key.bits,
          vector_loop<Key, kernel>::bundle, kernel::fallback_cost, kernel::needs};
}
