// The vector kernels for sums. Each has its own loop, since it keeps subtotals in registers.

#include <truemul/detail/aggregate/fixed.inl>
#include <truemul/detail/aggregate/floats.inl>

template <class Kernel>
inline constexpr vector_kernel<sum_block> as_sum_kernel{Kernel::run, Kernel::group,
                                                        Kernel::fallback_cost, Kernel::needs};

template <int Bits, layout A, layout B>
consteval vector_kernel<sum_block> compiled_sum(tag /*backend*/) noexcept {
  if constexpr (is_float(A) || is_float(B)) {
    return as_sum_kernel<float_sum<A, B>>;
  } else {
    return as_sum_kernel<fixed_sum<Bits, A, B>>;
  }
}
