// The plan for types that are values. Binding compiles every kernel with readers and writers that
// take their layouts from the spec at run time, and again for the layouts that engines hold most.
#pragma once

#include <truemul/detail/product/typed_plan.hpp>

namespace TRUEMUL_DETAIL {

template <class Backend>
inline constexpr bound_key_list bound_keys = list_bound_kernels(product_methods(Backend{}));

template <class Backend>
inline constexpr auto bound_kernels = []<std::size_t... Index>(std::index_sequence<Index...>) {
  return table_of<vector_kernel<product_block>, sizeof...(Index) + 1>{
      {compiled_kernel<bound_keys<Backend>.keys[Index]>(Backend{})...}};
}(std::make_index_sequence<bound_keys<Backend>.count>{});

/// Whether a kernel that was compiled for one key does what another asks.
constexpr bool serves(const kernel_key& compiled, const kernel_key& wanted) noexcept {
  const auto reads = [](layout known, layout stored) {
    return known == layout::any || known == stored;
  };
  return compiled.method == wanted.method && compiled.bits == wanted.bits &&
         compiled.on_overflow == wanted.on_overflow && compiled.mode == wanted.mode &&
         reads(compiled.a, wanted.a) && reads(compiled.b, wanted.b) &&
         reads(compiled.out, wanted.out);
}

using scalar_kernel = decltype(plan<product_block>::scalar);

/// The scalar kernel for two operands of the result's type `T`, with its policy compiled in.
template <class T, std::size_t... Policy>
scalar_kernel same_type_kernel(const result_spec& result,
                               std::index_sequence<Policy...> /*policies*/) noexcept {
  if constexpr (floating<T>) {
    static constexpr scalar_kernel by_mode[] = {
        scalar_rows<same_type_row<T, reaction::raise, static_cast<rounding_mode>(Policy + 1)>>...};
    return by_mode[static_cast<std::size_t>(result.mode) - 1];
  } else {
    // A row reports its overflow under `null` as it does under `raise`, and the loop makes it null.
    // `null` is the last reaction, so the modulus turns it into `raise`, the first.
    static constexpr scalar_kernel by_reaction[] = {
        scalar_rows<same_type_row<T, static_cast<reaction>(Policy), rounding_mode::exact>>...};
    return by_reaction[static_cast<std::size_t>(result.on_overflow) % sizeof...(Policy)];
  }
}

TRUEMUL_ON_DEMAND
scalar_kernel bound_scalar_kernel(const product_spec& spec) noexcept {
  scalar_kernel found = scalar_rows<any_row<>>;
  if (suits_fixed_row(spec)) found = scalar_rows<fixed_row<>>;
  if (suits_decimal_row(spec)) found = scalar_rows<decimal_row<>>;
  const auto try_type = [&]<class T>(T) {
    constexpr auto policies = floating<T> ? static_cast<std::size_t>(last_mode)
                                          : static_cast<std::size_t>(reaction::null);
    const auto is_t = [](data_type type) { return as_counted(type) == data_type_of<T>; };
    if (is_t(spec.a.type) && is_t(spec.b.type) && is_t(spec.result.type) && casts_nothing(spec))
      found = same_type_kernel<T>(spec.result, std::make_index_sequence<policies>{});
  };
  [&](auto... types) { (try_type(types), ...); }(float{}, double{}, std::int8_t{}, std::int16_t{},
                                                 std::int32_t{}, std::int64_t{}, std::uint8_t{},
                                                 std::uint16_t{}, std::uint32_t{}, std::uint64_t{});
  return found;
}

template <class Void = void>
TRUEMUL_COLD product_plan bound_plan(const product_spec& spec) noexcept {
  product_plan made{spec, {bound_scalar_kernel<Void>(spec)}};
  from_backend([&]<class Backend>(Backend backend) {
    const key_list<most_kernels> chosen = choose_kernels(spec, product_methods(backend));
    std::size_t served = 0;
    for (std::size_t i = 0; i < chosen.count; ++i) {
      std::size_t at = 0;
      while (at < bound_keys<Backend>.count &&
             !serves(bound_keys<Backend>.keys[at], chosen.keys[i]))
        ++at;
      if (at < bound_keys<Backend>.count)
        made.kernels.vectors[served++] = bound_kernels<Backend>.at[at];
    }
  });
  return made;
}

}  // namespace TRUEMUL_DETAIL
