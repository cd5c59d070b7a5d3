// The plan of a template call, which compiles just its own kernels, for its own layouts.
#pragma once

#include <truemul/detail/product/scalar.hpp>
#include <truemul/detail/simd/backend.hpp>

#define TRUEMUL_VECTOR_CODE "truemul/detail/product/vector_loop.inl"
#include <truemul/detail/simd/each_backend.inl>

namespace TRUEMUL_DETAIL {

template <kernel_key Key>
consteval vector_kernel<product_block> compiled_kernel(scalar_tag /*backend*/) noexcept {
  return {};
}

static_assert(most_kernels == 3, "plan_with names each of them");

template <class Backend, const product_spec& Spec, class Row,
          kernel_list Chosen = choose_kernels(Spec)>
inline constexpr product_plan plan_with{
    Spec,
    scalar_rows<Row>,
    {compiled_kernel<Chosen.keys[0]>(Backend{}), compiled_kernel<Chosen.keys[1]>(Backend{}),
     compiled_kernel<Chosen.keys[2]>(Backend{})}};

template <const product_spec& Spec, class Row>
TRUEMUL_INLINE const product_plan& typed_plan() noexcept {
  return *from_backend([]<class Backend>(Backend) { return &plan_with<Backend, Spec, Row>; });
}

}  // namespace TRUEMUL_DETAIL
