// Adding columns' products to a sum: the scalar kernels, the choice of kernels, and the loop.
#pragma once

#include <truemul/columns/loop.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

TRUEMUL_ON_DEMAND
stop sum_any_rows(const block& rows, std::size_t first, std::size_t last,
                  std::byte* /*to*/) noexcept {
  for (std::size_t row = first; row != last; ++row) {
    if (!is_valid(rows, row)) continue;
    target_of(rows).sum.add(load_factor(rows.task->a, rows.a + row * rows.a_step),
                            load_factor(rows.task->b, rows.b + row * rows.b_step));
  }
  return {last};
}

/// Whole layouts, in machine words while both operands fit two.
template <layout A, layout B>
stop sum_whole_rows(const block& rows, std::size_t first, std::size_t last,
                    std::byte* to) noexcept {
  const layout a_layout = A == layout::any ? rows.task->left.stored : A;
  const layout b_layout = B == layout::any ? rows.task->right.stored : B;
  wide<3> total{};
  wide<5> long_total{};
  for (std::size_t row = first; row != last; ++row) {
    const wide<4> x = load_whole(a_layout, rows.a + row * rows.a_step);
    const wide<4> y = load_whole(b_layout, rows.b + row * rows.b_step);
    if (!is_signed_word(x) || !is_signed_word(y)) [[unlikely]] {
      const auto is_short = [](const wide<4>& z) {
        return ((z[2] ^ mask_if(z[1] >> 63 != 0)) | (z[2] ^ z[3])) == 0;
      };
      if (!is_short(x) || !is_short(y)) {
        sum_any_rows(rows, row, row + 1, to);
      } else if (is_valid(rows, row)) {
        const wide<4> product =
            negate_if(resize<2>(x), top_bit(x)) * negate_if(resize<2>(y), top_bit(y));
        long_total = long_total + negate_if(resize<5>(product), top_bit(x) != top_bit(y));
      }
      continue;
    }
    const word_pair product =
        multiply_signed_words(static_cast<std::int64_t>(x[0] & mask_if(is_valid(rows, row))),
                              static_cast<std::int64_t>(y[0]));
    total = total + wide<3>{product.low, product.high, mask_if(product.high >> 63 != 0)};
  }
  target_of(rows).add(long_total + resize<5>(total, mask_if(top_bit(total))), rows.task->drop);
  return {last};
}

/// An operand with at most a double's digits. Any other is marked as not finite.
template <layout Stored>
TRUEMUL_INLINE binary load_short_binary(layout stored, const std::byte* at) noexcept {
  if constexpr (Stored == layout::float32 || Stored == layout::float64) {
    return to_binary(load<value_in_layout<Stored>>(at));
  } else {
    const wide<4> x = load_whole(stored, at);
    const word magnitude = magnitude_of(static_cast<std::int64_t>(x[0]));
    return {magnitude, 0, top_bit(x),
            is_signed_word(x) && magnitude >> 53 == 0 ? binary_kind::finite : binary_kind::nan};
  }
}

/// A float by a float or a whole layout. Each product goes into a bucket of two words for every
/// eight exponents: 106 bits, a shift of 7, a sign and 12 for a block's rows fit there without a
/// carry.
template <layout A, layout B>
stop sum_binary_rows(const block& rows, std::size_t first, std::size_t last,
                     std::byte* to) noexcept {
  constexpr std::size_t bucket_count = 512;
  if (last - first < bucket_count / 16) return sum_any_rows(rows, first, last, to);
  const sum_target& target = target_of(rows);
  const bool has_nulls = target.has_nulls;
  const int least_exponent = target.sum.format.exponent;
  const layout a_layout = rows.task->left.stored;
  const layout b_layout = rows.task->right.stored;
  const std::size_t a_step = rows.a_step;
  const std::size_t b_step = rows.b_step;
  const std::byte* a = rows.a + first * a_step;
  const std::byte* b = rows.b + first * b_step;
  wide<2> buckets[bucket_count] = {};
  unsigned signs = 0;
  for (std::size_t row = first; row != last; ++row, a += a_step, b += b_step) {
    if (has_nulls && !is_valid(rows, row)) continue;
    const binary x = load_short_binary<A>(a_layout, a);
    const binary y = load_short_binary<B>(b_layout, b);
    if (x.kind != binary_kind::finite || y.kind != binary_kind::finite) [[unlikely]] {
      sum_any_rows(rows, row, row + 1, to);
      continue;
    }
    const bool negative = x.negative != y.negative;
    const auto shift = static_cast<unsigned>(x.exponent + y.exponent - least_exponent);
    const word_pair product = multiply_signed_words(
        static_cast<std::int64_t>(x.significand << shift % 8),
        static_cast<std::int64_t>(negate_if(wide<1>{y.significand}, negative)[0]));
    wide<2>& bucket = buckets[shift / 8];
    const wide<2> sum = bucket + wide<2>{product.low, product.high};
    bucket = {pinned(sum[0]), pinned(sum[1])};
    signs |= sum_tally::positive + unsigned{negative};
  }
  target.sum.tally.seen |= static_cast<std::uint8_t>(signs);
  for (std::size_t i = 0; i < bucket_count; ++i) {
    const wide<2>& bucket = buckets[i];
    if (!is_zero(bucket))
      target.sum.add_bits(negate_if(bucket, top_bit(bucket)), top_bit(bucket),
                          static_cast<int>(8 * i));
  }
  return {last};
}

/// What a sum's kernels must know of a layout when they are compiled.
constexpr layout summand_kind(layout stored) noexcept {
  return is_whole(stored) ? layout::any : stored;
}

/// A backend's kernels for two layouts, either of which may be `any` whole one.
template <class Kernels, layout A, layout B>
constexpr column_plan sum_plan_with(data_type a, data_type b) noexcept {
  constexpr auto is_float = [](layout stored) {
    return stored == layout::float32 || stored == layout::float64;
  };
  constexpr bool has_decimal = A == layout::decimal || B == layout::decimal;
  column_plan plan{{a, b}, sum_any_rows<>};
  plan.task.left.stored = layout_of(a);
  plan.task.right.stored = layout_of(b);
  plan.task.drop = a.scale + b.scale;
  if constexpr (!is_float(A) && !is_float(B)) {
    if constexpr (!has_decimal) plan.scalar = sum_whole_rows<A, B>;
    // A wide `out` lets wide operands stay in the order that is quickest to read.
    constexpr layout out = has_decimal ? layout::decimal : layout::int128;
    plan.vectors[0] =
        Kernels::template sum<step_key{step_kind::same_scale, reach::half_word, A, B, out}>;
    plan.vectors[1] =
        Kernels::template sum<step_key{step_kind::same_scale, reach::one_word, A, B, out}>;
  } else if constexpr (!has_decimal) {
    plan.scalar = sum_binary_rows<summand_kind(A), summand_kind(B)>;
    plan.vectors[0] = Kernels::template sum<step_key{step_kind::floats, reach::half_word,
                                                     summand_kind(A), summand_kind(B)}>;
  }
  return plan;
}

template <layout A, layout B>
column_plan sum_plan(data_type a, data_type b) noexcept {
  return from_backend([=]<class Kernels>(Kernels) { return sum_plan_with<Kernels, A, B>(a, b); });
}

/// A constant, because a plan that was stored at run time could point into an unloaded plugin.
template <class Kernels, class A, class B>
inline constexpr column_plan typed_sum_plan =
    sum_plan_with<Kernels, layout_of(data_type_of<A>), layout_of(data_type_of<B>)>(data_type_of<A>,
                                                                                   data_type_of<B>);

/// The same for types that are values.
template <layout... Known>
column_plan bound_sum_plan(data_type a, data_type b) noexcept {
  if constexpr (sizeof...(Known) == 0) {
    constexpr layout usual = layout::int128;
    if (layout_of(a) == usual && layout_of(b) == usual) return sum_plan<usual, usual>(a, b);
  }
  if constexpr (sizeof...(Known) == 2) {
    return sum_plan<Known...>(a, b);
  } else {
    switch (summand_kind(layout_of(sizeof...(Known) == 0 ? a : b))) {
      case layout::float32: return bound_sum_plan<Known..., layout::float32>(a, b);
      case layout::float64: return bound_sum_plan<Known..., layout::float64>(a, b);
      case layout::decimal: return bound_sum_plan<Known..., layout::decimal>(a, b);
      default: return bound_sum_plan<Known..., layout::any>(a, b);
    }
  }
}

/// The rows that count: those with a bit in both bitmaps, either of which may be absent.
struct row_filter {
  bit_view<const std::uint8_t> bits[2];
};

/// Adds and counts the rows that are not null and pass the filter. After an error, some may have
/// been.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE error_info sum_columns(const column_plan& plan, const input_column& a,
                                        const input_column& b, std::size_t rows,
                                        const row_filter& filter, const sum_view& sum,
                                        decoding* encoded = nullptr) noexcept {
  // Beside a null scalar nothing is added, but the indices are still checked.
  const bool all_null = a.all_null || b.all_null;
  if (all_null && encoded == nullptr) return {};
  if (!all_null && !sum.has_room_for(rows)) return too_many_rows;
  const auto add = [&](block& part, std::size_t first, std::size_t count) {
    if (count == 0 || all_null) return stop{count};
    for (const bit_view<const std::uint8_t> bits : filter.bits) {
      if (bits.bytes != nullptr)
        read_bits<scalar_kernels::chunk>(part.valid, {bits.bytes, bits.offset + first}, count,
                                         true);
    }
    const bool may_lack_rows = has_nulls(a) || has_nulls(b) || filter.bits[0].bytes != nullptr;
    const std::size_t present =
        may_lack_rows ? chosen_bitmap_kernels().count(part.valid, count) : count;
    sum.tally.count += present;
    sum_target target{sum, present != count};
    part.out = reinterpret_cast<std::byte*>(&target);
    return run_block(plan, part, count);
  };
  return for_each_block(plan.task, a, b, rows, true, encoded, add);
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
