// The plan for types that are values. Binding compiles every kernel with readers and writers that
// ask the spec, and again for the layouts that engines hold most.
#pragma once

#include <truemul/detail/product/typed_plan.hpp>

namespace TRUEMUL_DETAIL {

template <class = void>
inline constexpr auto bound_keys = [] {
  using enum kernel_method;
  using enum layout;
  struct {
    kernel_key keys[104];
    std::size_t count = 0;
  } all;
  const auto add = [&all](kernel_key key) { all.keys[all.count++] = key; };
  for (const kernel_form& form : kernel_forms) {
    if (form.open == open_layouts::all) add({form.method, form.bits});
  }
  // These keep the result's layout, and the last two a policy as well.
  add({decimals, 64, any, any, decimal});
  for (const layout out : {int8, int16, int32, int64, uint8, uint16, uint32, uint64}) {
    for (const reaction on_overflow : {reaction::raise, reaction::saturate, reaction::wrap}) {
      add({integers, 64, any, any, out, on_overflow});
    }
  }
  for (const layout out : {float32, float64}) {
    add({plain_floats, 64, out, out, out});
    for (int mode = 1; mode <= static_cast<int>(last_mode); ++mode)
      add({floats, 64, any, any, out, reaction::raise, static_cast<rounding_mode>(mode)});
  }
  // The commonest layouts.
  add({decimals, 64, decimal, decimal, decimal});
  add({long_decimals, 104, decimal, decimal, decimal});
  for (const int bits : {32, 64, 128}) add({same_scale, bits, int128, int128, int128});
  for (const int bits : {32, 64}) add({rescaled, bits, int128, int128, int128});
  for (const layout wide : {int128, int256}) add({long_rescaled, 104, wide, wide, wide});
  add({rescaled, 32, int64, int64, int128});
  add({estimated, 128, int128, int128, int128});
  add({same_scale, 32, int32, int32, int64});
  add({same_scale, 32, int64, int64, int32});
  add({same_scale, 32, int64, int64, int64});
  add({same_scale, 32, int128, int32, int128});
  add({same_scale, 64, int64, int64, int128});
  add({same_scale, 64, int256, int256, int256});
  for (const layout other : {int32, int64, float32}) {
    add({nearest_floats, 52, other, float64, float64});
    add({nearest_floats, 52, float64, other, float64});
  }
  return all;
}();

/// Where the kernel for a key is among `bound_keys`. Only a shortcut may be missing, and a test
/// tries every choice to see that nothing else is.
template <class Void>
constexpr std::optional<std::size_t> place_of_key(kernel_key key) noexcept {
  const open_layouts open = form_of(key.method, key.bits).open;
  const layout out = open == open_layouts::all ? layout::any : key.out;
  const kernel_key opened{key.method, key.bits,        layout::any, layout::any,
                          out,        key.on_overflow, key.mode};
  for (const kernel_key& wanted : {key, opened}) {
    for (std::size_t at = 0; at < bound_keys<Void>.count; ++at) {
      if (bound_keys<Void>.keys[at] == wanted) return at;
    }
  }
  return std::nullopt;
}

/// The scalar kernel for operands that both have the layout of the result, if that has its own.
template <kernel_key Key>
constexpr scalar_kernel same_type_kernel() noexcept {
  using enum kernel_method;
  if constexpr (Key.method == integers || Key.method == floats || Key.method == plain_floats) {
    using T = value_in_layout<Key.out>;
    constexpr rounding_mode mode =
        Key.method == plain_floats ? rounding_mode::tie_to_even : Key.mode;
    return scalar_rows<same_type_row<T, Key.on_overflow, mode>>;
  }
  return nullptr;
}

TRUEMUL_ON_DEMAND
scalar_kernel run_time_kernel(const product_spec& spec) noexcept {
  if (suits_fixed_row(spec)) return scalar_rows<fixed_row<>>;
  return suits_decimal_row(spec) ? scalar_rows<decimal_row<>> : scalar_rows<any_row<>>;
}

template <class Backend, kernel_key... Keys>
inline constexpr vector_kernel<product_block> compiled_kernels[] = {
    compiled_kernel<Keys>(Backend{})...};

template <class Void, std::size_t... Index>
TRUEMUL_COLD product_plan plan_among(const product_spec& spec,
                                     std::index_sequence<Index...> /*keys*/) noexcept {
  static constexpr scalar_kernel scalars[] = {same_type_kernel<bound_keys<Void>.keys[Index]>()...};
  const auto* const vectors = from_backend([]<class Backend>(Backend) {
    return +compiled_kernels<Backend, bound_keys<Void>.keys[Index]...>;
  });
  product_plan plan{spec, run_time_kernel<Void>(spec), {}};
  const kernel_list chosen = choose_kernels(spec);
  for (std::size_t i = 0, found = 0; i < chosen.count; ++i) {
    const kernel_key key = chosen.keys[i];
    const std::optional<std::size_t> at = place_of_key<Void>(key);
    if (!at) continue;
    plan.vectors[found++] = vectors[*at];
    if (key.a == key.out && key.b == key.out && scalars[*at] != nullptr) plan.scalar = scalars[*at];
  }
  return plan;
}

template <class Void = void>
product_plan bound_plan(const product_spec& spec) noexcept {
  return plan_among<Void>(spec, std::make_index_sequence<bound_keys<Void>.count>{});
}

}  // namespace TRUEMUL_DETAIL
