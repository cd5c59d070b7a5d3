// From a job's route to compiled kernels. A template compiles just its own steps, with readers and
// writers for its types. Binding compiles every step, with readers and writers that ask the job.
#pragma once

#include <truemul/columns/backend.hpp>
#include <truemul/columns/rows.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

template <step_key Key>
vector_kernel kernel_for() noexcept {
  if constexpr (Key.kind == step_kind::none) {
    return {};
  } else {
    return from_backend([]<class Kernels>(Kernels) { return Kernels::template product<Key>; });
  }
}

template <const job& Task, class Row>
const column_plan& typed_plan() noexcept {
  constexpr route way = route_of(Task);
  static const column_plan plan{
      Task,
      scalar_rows<Row>,
      {kernel_for<way.steps[0]>(), kernel_for<way.steps[1]>(), kernel_for<way.steps[2]>()}};
  return plan;
}

/// A step as binding compiles it. One that works in lanes of the result's type keeps that layout.
constexpr step_key for_any_layouts(step_key key) noexcept {
  const bool keeps_operands = key.kind == step_kind::plain_floats ||
                              (key.kind == step_kind::decimals && key.a == key.out && key.b == key.out);
  if (!keeps_operands) key.a = key.b = layout::any;
  if (key.kind >= step_kind::same_scale) key.out = layout::any;
  return key;
}

/// Every step that `route_of` can ask for, as `for_any_layouts` leaves it.
template <class = void>
inline constexpr auto bound_steps = [] {
  using enum step_kind;
  struct {
    step_key keys[64];
    std::size_t count = 0;
  } all;
  const auto add = [&all](step_key key) { all.keys[all.count++] = for_any_layouts(key); };
  const auto in_lanes_of = [](step_kind kind, layout out) {
    return step_key{kind, reach::one_word, out, out, out};
  };
  for (const layout out : {layout::int8, layout::int16, layout::int32, layout::int64, layout::uint8,
                           layout::uint16, layout::uint32, layout::uint64}) {
    step_key key = in_lanes_of(integers, out);
    for (const reaction on_overflow : {reaction::raise, reaction::saturate, reaction::wrap}) {
      key.on_overflow = on_overflow;
      add(key);
    }
  }
  for (const layout out : {layout::float32, layout::float64}) {
    add(in_lanes_of(plain_floats, out));
    step_key key = in_lanes_of(floats, out);
    for (const rounding_mode mode : resolved_modes) {
      key.mode = mode;
      add(key);
    }
  }
  add(in_lanes_of(decimals, layout::decimal));
  add({decimals, reach::one_word, layout::any, layout::any, layout::decimal});
  for (const step_key key : {step_key{same_scale, reach::half_word}, {same_scale},
                             {rescaled, reach::half_word}, {rescaled}, {rescaled, reach::two_words},
                             {nearest_floats}, {nearest_floats, reach::two_words}, {any_numbers}}) {
    add(key);
  }
  return all;
}();

/// The scalar kernel of a step whose operands both have the layout of its result, if it has its own.
template <step_key Key>
constexpr scalar_kernel same_type_kernel() noexcept {
  if constexpr (Key.kind < step_kind::decimals) {
    using T = value_in_layout<Key.out>;
    constexpr rounding_mode mode = Key.kind == step_kind::plain_floats ? rounding_mode::tie_to_even : Key.mode;
    return scalar_rows<typed_row<T, T, T, T, Key.on_overflow, mode>>;
  }
  return nullptr;
}

TRUEMUL_ON_DEMAND
scalar_kernel run_time_kernel(const job& task) noexcept {
  if (suits_whole_row(task)) return scalar_rows<whole_row<>>;
  return suits_decimal_row(task) ? scalar_rows<decimal_row<>> : scalar_rows<any_row<>>;
}

template <class Void = void>
TRUEMUL_COLD column_plan bound_plan(const job& task) noexcept {
  constexpr auto& all = bound_steps<Void>;
  column_plan plan{task, run_time_kernel<Void>(task), {}};
  const route way = route_of(task);
  [&]<std::size_t... Index>(std::index_sequence<Index...>) {
    static constexpr vector_kernel (*vectors[])() noexcept = {kernel_for<all.keys[Index]>...};
    static constexpr scalar_kernel scalars[] = {same_type_kernel<all.keys[Index]>()...};
    for (std::size_t i = 0; i < way.count; ++i) {
      const step_key wanted = way.steps[i];
      for (std::size_t known = 0; known < all.count; ++known) {
        if (all.keys[known] != for_any_layouts(wanted)) continue;
        plan.vectors[i] = vectors[known]();
        if (wanted.a == wanted.out && wanted.b == wanted.out && scalars[known] != nullptr) {
          plan.scalar = scalars[known];
        }
      }
    }
  }(std::make_index_sequence<all.count>{});
  return plan;
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
