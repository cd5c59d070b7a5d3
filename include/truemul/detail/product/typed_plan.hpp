// The plan of a template call, which compiles just its own kernels, for its own layouts.
#pragma once

#include <truemul/detail/product/choice.hpp>
#include <truemul/detail/product/scalar.hpp>
#include <truemul/detail/simd/backend.hpp>

#define TRUEMUL_VECTOR_CODE "truemul/detail/product/vector_loop.inl"
#include <truemul/detail/simd/each_backend.inl>

namespace TRUEMUL_DETAIL {

constexpr std::tuple<> product_methods(scalar_tag /*backend*/) noexcept { return {}; }

template <class Backend, const product_spec& Spec, class Row,
          key_list<most_kernels> Chosen = choose_kernels(Spec, product_methods(Backend{}))>
inline constexpr product_plan plan_with = []<std::size_t... Index>(std::index_sequence<Index...>) {
  return product_plan{Spec,
                      {scalar_rows<Row>, {compiled_kernel<Chosen.keys[Index]>(Backend{})...}}};
}(std::make_index_sequence<Chosen.count>{});

template <const product_spec& Spec, class Row>
TRUEMUL_INLINE const product_plan& typed_plan() noexcept {
  return *from_backend([]<class Backend>(Backend) { return &plan_with<Backend, Spec, Row>; });
}

}  // namespace TRUEMUL_DETAIL
