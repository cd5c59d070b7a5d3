// From two layouts to the kernels for their sum.
#pragma once

#include <truemul/detail/simd/backend.hpp>
#include <truemul/detail/aggregate/scalar.hpp>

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

/// With the sign.
constexpr int most_bits_in(layout stored) noexcept {
  return stored == layout::any ? 256 : 8 * bytes_in(stored) + int{!has_sign(stored)};
}

/// `A` and `B` are the layouts, or `any` for a fixed-point one.
template <class Backend, layout A, layout B>
constexpr sum_plan sum_plan_with(layout a, layout b) noexcept {
  constexpr bool has_decimal = A == layout::decimal || B == layout::decimal;
  sum_plan plan{a, b, sum_any_rows<>};
  if constexpr (!is_float(A) && !is_float(B)) {
    if constexpr (!has_decimal) plan.scalar = sum_fixed_rows<A, B>;
    plan.vectors[0] = compiled_sum<32, A, B>(Backend{});
    // A kernel is left out where the one before it takes every value.
    constexpr int widest = larger(most_bits_in(A), most_bits_in(B));
    if constexpr (widest > 32) plan.vectors[1] = compiled_sum<52, A, B>(Backend{});
    if constexpr (has_decimal) {
      plan.vectors[2] = compiled_sum<104, A, B>(Backend{});
    } else if constexpr (widest > 52) {
      plan.vectors[2] = compiled_sum<78, A, B>(Backend{});
      if constexpr (widest > 78) plan.vectors[3] = compiled_sum<104, A, B>(Backend{});
    }
  } else if constexpr (!has_decimal) {
    plan.scalar = sum_binary_rows<summand_kind(A), summand_kind(B)>;
    plan.vectors[0] = compiled_sum<52, summand_kind(A), summand_kind(B)>(Backend{});
  }
  return plan;
}

/// A constant, because a plan that was stored at run time could point into an unloaded plugin.
template <class Backend, layout A, layout B>
inline constexpr sum_plan constant_sum_plan = sum_plan_with<Backend, A, B>(A, B);

template <layout A, layout B>
TRUEMUL_INLINE const sum_plan& typed_sum_plan() noexcept {
  return *from_backend([]<class Backend>(Backend) { return &constant_sum_plan<Backend, A, B>; });
}

/// Calls `use<A, B>()` with what a sum's kernels are compiled for, given layouts that are values.
/// It settles one after the other.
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
sum_plan bound_sum_plan(layout a, layout b) noexcept {
  return with_summand_layouts(a, b, [=]<layout A, layout B>() {
    return from_backend([=]<class Backend>(Backend) { return sum_plan_with<Backend, A, B>(a, b); });
  });
}

}  // namespace TRUEMUL_DETAIL
