// The vector kernels for sums. Each has its own loop, since it keeps subtotals in registers.

#include <truemul/detail/aggregate/fixed.inl>
#include <truemul/detail/aggregate/floats.inl>

template <class Kernel>
concept sum_kernel = requires {
  vector_kernel<sum_block>{Kernel::run,    Kernel::name,          0,
                           Kernel::bundle, Kernel::fallback_cost, Kernel::needs};
};

template <int Bits, layout A, layout B,
          sum_kernel Kernel = std::conditional_t<is_float(A) || is_float(B), float_sum<A, B>,
                                                 fixed_sum<Bits, A, B>>>
consteval vector_kernel<sum_block> compiled_sum(tag /*backend*/) noexcept {
  return {Kernel::run, Kernel::name, Bits, Kernel::bundle, Kernel::fallback_cost, Kernel::needs};
}
