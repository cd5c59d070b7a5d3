// The scalar kernels for sums, which take any row. No row of a sum can fail.
#pragma once

#include <truemul/detail/aggregate/kernel.hpp>

namespace TRUEMUL_DETAIL {

TRUEMUL_ON_DEMAND
scalar_result sum_any_rows(const sum_block& rows, std::size_t first, std::size_t last) noexcept {
  for (std::size_t row = first; row != last; ++row) {
    if (!is_pending(rows, row)) continue;
    sum_of(rows).add(load_factor(rows.a.stored, rows.format.a.scale, rows.a.at(row)),
                     load_factor(rows.b.stored, rows.format.b.scale, rows.b.at(row)));
  }
  return {last};
}

/// Fixed-point layouts, in machine words while both operands fit two.
template <layout A, layout B>
scalar_result sum_fixed_rows(const sum_block& rows, std::size_t first, std::size_t last) noexcept {
  const layout a_layout = A == layout::any ? rows.a.stored : A;
  const layout b_layout = B == layout::any ? rows.b.stored : B;
  wide<3> total{};
  wide<5> long_total{};
  for (std::size_t row = first; row != last; ++row) {
    const wide<4> x = load_fixed(a_layout, rows.a.at(row));
    const wide<4> y = load_fixed(b_layout, rows.b.at(row));
    if (!is_signed_word(x) || !is_signed_word(y)) [[unlikely]] {
      if (!is_signed_pair(x) || !is_signed_pair(y)) {
        sum_any_rows(rows, row, row + 1);
      } else if (is_pending(rows, row)) {
        const wide<4> product =
            negate_if(resize<2>(x), top_bit(x)) * negate_if(resize<2>(y), top_bit(y));
        long_total = long_total + negate_if(resize<5>(product), top_bit(x) != top_bit(y));
      }
      continue;
    }
    const word_pair product =
        multiply_signed_words(static_cast<std::int64_t>(x[0] & mask_if(is_pending(rows, row))),
                              static_cast<std::int64_t>(y[0]));
    total = total + wide<3>{product.low, product.high, mask_if(product.high >> 63 != 0)};
  }
  add_subtotal(rows, long_total + sign_extended<5>(total));
  return {last};
}

/// An operand with at most a double's digits. Any other is marked as not finite.
template <layout Stored>
TRUEMUL_INLINE binary load_short_binary(layout stored, const std::byte* at) noexcept {
  if constexpr (Stored == layout::float32 || Stored == layout::float64) {
    return to_binary(load<value_in_layout<Stored>>(at));
  } else {
    const wide<4> x = load_fixed(stored, at);
    const word magnitude = magnitude_of(static_cast<std::int64_t>(x[0]));
    return {magnitude, 0, top_bit(x),
            is_signed_word(x) && magnitude >> 53 == 0 ? binary_kind::finite : binary_kind::nan};
  }
}

/// A float by a float or a fixed-point layout. Each product goes into a bucket of two words for
/// every eight exponents: 106 bits, a shift of 7, a sign and 12 for a block's rows fit there
/// without a carry.
template <layout A, layout B>
scalar_result sum_binary_rows(const sum_block& rows, std::size_t first, std::size_t last) noexcept {
  constexpr std::size_t bucket_count = 512;
  if (last - first < bucket_count / 16) return sum_any_rows(rows, first, last);
  const bool has_gaps = rows.pending.has_gaps;
  const int lowest = rows.format.exponent;
  const layout a_layout = rows.a.stored;
  const layout b_layout = rows.b.stored;
  const std::size_t a_stride = rows.a.stride;
  const std::size_t b_stride = rows.b.stride;
  const std::byte* a = rows.a.at(first);
  const std::byte* b = rows.b.at(first);
  wide<2> buckets[bucket_count] = {};
  unsigned signs = 0;
  for (std::size_t row = first; row != last; ++row, a += a_stride, b += b_stride) {
    if (has_gaps && !is_pending(rows, row)) continue;
    const binary x = load_short_binary<A>(a_layout, a);
    const binary y = load_short_binary<B>(b_layout, b);
    if (x.kind != binary_kind::finite || y.kind != binary_kind::finite) [[unlikely]] {
      sum_any_rows(rows, row, row + 1);
      continue;
    }
    const bool negative = x.negative != y.negative;
    const auto shift = static_cast<unsigned>(x.exponent + y.exponent - lowest);
    const word_pair product = multiply_signed_words(
        static_cast<std::int64_t>(x.significand << shift % 8),
        static_cast<std::int64_t>(negate_if(wide<1>{y.significand}, negative)[0]));
    wide<2>& bucket = buckets[shift / 8];
    const wide<2> sum = bucket + wide<2>{product.low, product.high};
    bucket = {pinned(sum[0]), pinned(sum[1])};
    signs |= sum_tally::positive + unsigned{negative};
  }
  rows.tally.seen |= static_cast<std::uint8_t>(signs);
  for (std::size_t i = 0; i < bucket_count; ++i) {
    const wide<2>& bucket = buckets[i];
    if (!is_zero(bucket))
      sum_of(rows).add_bits(negate_if(bucket, top_bit(bucket)), top_bit(bucket),
                            static_cast<int>(8 * i));
  }
  return {last};
}

}  // namespace TRUEMUL_DETAIL
