// From a job's route to compiled kernels. A template compiles just its own steps, with readers and
// writers for its types. Binding compiles every step, with readers and writers that ask the job.
#pragma once

#include <truemul/columns/backend.hpp>
#include <truemul/columns/rows.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

template <class Kernels, step_key Key>
constexpr vector_kernel kernel_for() noexcept {
  if constexpr (Key.kind == step_kind::none) {
    return {};
  } else {
    return Kernels::template product<Key>;
  }
}

template <class Kernels, const job& Task, class Row>
inline constexpr column_plan plan_with = [] {
  constexpr route way = route_of(Task);
  return column_plan{Task,
                     scalar_rows<Row>,
                     {kernel_for<Kernels, way.steps[0]>(), kernel_for<Kernels, way.steps[1]>(),
                      kernel_for<Kernels, way.steps[2]>()}};
}();

template <const job& Task, class Row>
TRUEMUL_INLINE const column_plan& typed_plan() noexcept {
  return *from_backend([]<class Kernels>(Kernels) { return &plan_with<Kernels, Task, Row>; });
}

/// A step with readers and writers that ask the job. One that works in lanes of the result's type
/// keeps that layout.
constexpr step_key for_any_layouts(step_key key) noexcept {
  key.a = key.b = layout::any;
  if (key.kind >= step_kind::same_scale) key.out = layout::any;
  return key;
}

/// The steps that binding compiles. Those with fixed layouts are short and quick, and serve what
/// engines hold most. A step that is here in neither form only speeds up a wider one that is.
template <class = void>
inline constexpr auto bound_steps = [] {
  using enum step_kind;
  using enum layout;
  using enum reach;
  struct {
    step_key keys[104];
    std::size_t count = 0;
  } all;
  const auto add = [&all](step_key key) { all.keys[all.count++] = key; };
  for (const layout out : {int8, int16, int32, int64, uint8, uint16, uint32, uint64}) {
    for (const reaction on_overflow : {reaction::raise, reaction::saturate, reaction::wrap}) {
      add({integers, one_word, any, any, out, on_overflow});
    }
  }
  for (const layout out : {float32, float64}) {
    add({plain_floats, one_word, out, out, out});
    for (int mode = 1; mode <= static_cast<int>(last_mode); ++mode)
      add({floats, one_word, any, any, out, reaction::raise, static_cast<rounding_mode>(mode)});
  }
  add({decimals, one_word, decimal, decimal, decimal});
  add({decimals, one_word, any, any, decimal});
  for (const step_key key : {step_key{same_scale, half_word},
                             {same_scale},
                             {rescaled},
                             {rescaled, two_words},
                             {estimated, two_words},
                             {nearest_floats},
                             {nearest_floats, two_words},
                             {any_numbers}}) {
    add(key);
  }
  for (const step_key key : {step_key{same_scale, half_word},
                             {same_scale},
                             {same_scale, two_words},
                             {rescaled, half_word},
                             {rescaled},
                             {estimated, two_words}}) {
    add({key.kind, key.operands, int128, int128, int128});
  }
  add({same_scale, half_word, int32, int32, int64});
  add({same_scale, half_word, int64, int64, int32});
  add({same_scale, half_word, int64, int64, int64});
  add({same_scale, half_word, int128, int32, int128});
  add({same_scale, one_word, int64, int64, int128});
  add({same_scale, one_word, int256, int256, int256});
  for (const layout other : {int32, int64, float32}) {
    add({nearest_floats, half_word, other, float64, float64});
    add({nearest_floats, half_word, float64, other, float64});
  }
  return all;
}();

/// The scalar kernel of a step whose operands both have the layout of its result, if it has its
/// own.
template <step_key Key>
constexpr scalar_kernel same_type_kernel() noexcept {
  if constexpr (Key.kind < step_kind::decimals) {
    using T = value_in_layout<Key.out>;
    constexpr rounding_mode mode =
        Key.kind == step_kind::plain_floats ? rounding_mode::tie_to_even : Key.mode;
    return scalar_rows<typed_row<T, T, T, T, Key.on_overflow, mode>>;
  }
  return nullptr;
}

TRUEMUL_ON_DEMAND
scalar_kernel run_time_kernel(const job& task) noexcept {
  if (suits_whole_row(task)) return scalar_rows<whole_row<>>;
  return suits_decimal_row(task) ? scalar_rows<decimal_row<>> : scalar_rows<any_row<>>;
}

template <class Kernels, class Void, std::size_t... Index>
constexpr auto table_of_kernels(std::index_sequence<Index...> /*steps*/) noexcept {
  return table_of<vector_kernel, sizeof...(Index)>{
      {Kernels::template product<bound_steps<Void>.keys[Index]>...}};
}

template <class Void, std::size_t... Index>
constexpr auto table_of_scalar_kernels(std::index_sequence<Index...> /*steps*/) noexcept {
  return table_of<scalar_kernel, sizeof...(Index)>{
      {same_type_kernel<bound_steps<Void>.keys[Index]>()...}};
}

template <class Void = void>
TRUEMUL_COLD column_plan bound_plan(const job& task) noexcept {
  constexpr auto& all = bound_steps<Void>;
  using every_step = std::make_index_sequence<all.count>;
  static constexpr auto scalars = table_of_scalar_kernels<Void>(every_step{});
  const vector_kernel* const vectors = from_backend([]<class Kernels>(Kernels) {
    static constexpr auto table = table_of_kernels<Kernels, Void>(every_step{});
    return +table.at;
  });
  const auto place_of = [](step_key key) {
    std::size_t at = 0;
    while (at < all.count && all.keys[at] != key) ++at;
    return at;
  };
  column_plan plan{task, run_time_kernel<Void>(task), {}};
  const route way = route_of(task);
  for (std::size_t i = 0, found = 0; i < way.count; ++i) {
    const step_key wanted = way.steps[i];
    const std::size_t at =
        place_of(wanted) < all.count ? place_of(wanted) : place_of(for_any_layouts(wanted));
    if (at == all.count) continue;
    plan.vectors[found++] = vectors[at];
    if (wanted.a == wanted.out && wanted.b == wanted.out && scalars.at[at] != nullptr)
      plan.scalar = scalars.at[at];
  }
  return plan;
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
