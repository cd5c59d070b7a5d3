// The loop of every vector kernel for products. A kernel needs base.inl, and no other kernel.

#include <truemul/detail/product/kernels/base.inl>

// The kernels.
#include <truemul/detail/product/kernels/any_numbers.inl>
#include <truemul/detail/product/kernels/short_dotnet.inl>
#include <truemul/detail/product/kernels/estimated.inl>
#include <truemul/detail/product/kernels/floats.inl>
#include <truemul/detail/product/kernels/integers.inl>
#include <truemul/detail/product/kernels/long_dotnet.inl>
#include <truemul/detail/product/kernels/long_rescaled.inl>
#include <truemul/detail/product/kernels/nearest_floats.inl>
#include <truemul/detail/product/kernels/rescaled.inl>
#include <truemul/detail/product/kernels/lossless.inl>

/// Those of the rows with a bit in `flagged`, counted from `first`, that are not null and cannot be
/// made so. A group of more than 32 rows starts on a whole byte.
TRUEMUL_INLINE word rows_to_redo(const product_block& rows, std::size_t first, word flagged,
                                 bool overflowed) noexcept {
  if (rows.valid == nullptr) return flagged;
  std::uint8_t* const at = rows.valid + first / 8;
  const word present = load<word>(at);
  if (!overflowed || rows.spec->on_overflow != reaction::null)
    return present >> first % 8 & flagged;
  store(at, present & ~(flagged << first % 8));
  return 0;
}

template <kernel_key Key>
struct vector_loop {
  using body = product_kernel<Key>;
  using lane = typename body::lane;
  using result_lanes = typename body::result_lanes;

  static constexpr std::size_t lanes = lanes_of<lane>;
  static constexpr std::size_t vectors = body::vectors;
  static constexpr std::size_t group = lanes * vectors;

  TRUEMUL_INLINE static bool needs_fallback(const result_lanes (&done)[vectors]) noexcept {
    words raised{};
    if constexpr (requires { done[0].screen; }) {
      TRUEMUL_UNROLL
      for (const result_lanes& one : done) raised |= as<words>(one.screen);
      return any_set(raised, splat<word>(body::screen_bits));
    } else {
      TRUEMUL_UNROLL
      for (const result_lanes& one : done) raised |= as<words>(one.fallback);
      return any_set(raised, splat<word>(in_each_lane<lane>(body::fallback_bits)));
    }
  }

  static vector_result run(const product_block& rows, std::size_t first,
                           std::size_t last) noexcept {
    const body work(*rows.spec);
    const std::byte* a = rows.a + first * rows.a_stride;
    const std::byte* b = rows.b + first * rows.b_stride;
    std::byte* out = rows.out + first * rows.out_stride;
    const std::size_t a_stride = group * rows.a_stride;
    const std::size_t b_stride = group * rows.b_stride;
    const std::size_t out_stride = group * rows.out_stride;
    vector_result at{last - (last - first) % group};
    for (std::size_t row = first; row < at.row;
         row += group, a += a_stride, b += b_stride, out += out_stride) {
      result_lanes done[vectors];
      work.apply(a, b, done);
      // Validity matters only once a row needs the fallback, and its group is not stored yet.
      if (body::can_fail && needs_fallback(done)) [[unlikely]] {
        word flagged = 0;
        TRUEMUL_UNROLL
        for (std::size_t i = 0; i < vectors; ++i) {
          done[i].fallback &= splat<lane>(body::fallback_bits);
          flagged |= lanes_set<lane>(by_row<order_for({Key.a, Key.b, Key.out})>(done[i].fallback))
                     << (i * lanes);
          body::discard(done[i]);
        }
        if (const word left = rows_to_redo(rows, row, flagged, body::fallback_is_overflow);
            left != 0) {
          at = {row, left};
          out = rows.scratch;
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
  if constexpr (Key.method == kernel_method::none) {
    return {};
  } else {
    return {vector_loop<Key>::run, vector_loop<Key>::group, product_kernel<Key>::fallback_cost,
            product_kernel<Key>::needs};
  }
}
