// From two layouts to the kernels for their sum.
#pragma once

#include <truemul/detail/aggregate/scalar.hpp>
#include <truemul/detail/simd/backend.hpp>

#define TRUEMUL_VECTOR_CODE "truemul/detail/aggregate/vector.inl"
#include <truemul/detail/simd/each_backend.inl>

namespace TRUEMUL_DETAIL {

template <int Bits, layout A, layout B>
consteval vector_kernel<sum_block> compiled_sum(scalar_tag /*backend*/) noexcept {
  return {};
}

/// What a sum's kernels must know of a layout when they are compiled.
constexpr layout summand_kind(layout stored) noexcept {
  return is_fixed_point(stored) ? layout::any : stored;
}

/// `A` and `B` are the layouts, or `any` for a fixed-point one.
template <class Backend, layout A, layout B>
consteval plan<sum_block> choose_sum_kernels() noexcept {
  constexpr bool has_decimal = A == layout::decimal || B == layout::decimal;
  plan<sum_block> chosen{sum_any_rows<>};
  if constexpr (!is_float(A) && !is_float(B)) {
    if constexpr (!has_decimal) chosen.scalar = sum_fixed_rows<A, B>;
    chosen.vectors[0] = compiled_sum<32, A, B>(Backend{});
    // A kernel is left out where the one before it takes every value.
    constexpr int widest = larger(most_bits_in(A), most_bits_in(B));
    if constexpr (widest > 32) chosen.vectors[1] = compiled_sum<52, A, B>(Backend{});
    if constexpr (has_decimal) {
      chosen.vectors[2] = compiled_sum<104, A, B>(Backend{});
    } else if constexpr (widest > 52) {
      chosen.vectors[2] = compiled_sum<78, A, B>(Backend{});
      if constexpr (widest > 78) chosen.vectors[3] = compiled_sum<104, A, B>(Backend{});
    }
  } else if constexpr (!has_decimal) {
    chosen.scalar = sum_binary_rows<summand_kind(A), summand_kind(B)>;
    chosen.vectors[0] = compiled_sum<52, summand_kind(A), summand_kind(B)>(Backend{});
  }
  return chosen;
}

/// A constant, because a plan that was stored at run time could point into an unloaded plugin.
template <class Backend, layout A, layout B>
inline constexpr plan<sum_block> sum_plan = choose_sum_kernels<Backend, A, B>();

template <layout A, layout B>
TRUEMUL_INLINE const plan<sum_block>* sum_plan_for() noexcept {
  return from_backend([]<class Backend>(Backend) { return &sum_plan<Backend, A, B>; });
}

/// Turns two layouts that are values into template arguments, and calls `use<A, B>()`. Two int64 or
/// two int128 stay as they are, and any other fixed-point layout becomes `any`. `Known` holds the
/// first while the second is being settled.
template <layout... Known, class Use>
auto with_summand_layouts(layout a, layout b, Use use) noexcept {
  using enum layout;
  if constexpr (sizeof...(Known) == 2) {
    return use.template operator()<Known...>();
  } else {
    if (a == int128 && b == int128) return use.template operator()<int128, int128>();
    if (a == int64 && b == int64) return use.template operator()<int64, int64>();
    switch (sizeof...(Known) == 0 ? a : b) {
      case float32: return with_summand_layouts<Known..., float32>(a, b, use);
      case float64: return with_summand_layouts<Known..., float64>(a, b, use);
      case decimal: return with_summand_layouts<Known..., decimal>(a, b, use);
      default: return with_summand_layouts<Known..., any>(a, b, use);
    }
  }
}

TRUEMUL_ON_DEMAND
const plan<sum_block>* bound_sum_plan(layout a, layout b) noexcept {
  return with_summand_layouts(a, b, []<layout A, layout B>() { return sum_plan_for<A, B>(); });
}

}  // namespace TRUEMUL_DETAIL
