// The vector kernels for formulas. Each interprets the program, divides once, and rounds. Each of
// these files builds on those above it.

// clang-format off
#include <truemul/detail/interpreter/machine.inl>
#include <truemul/detail/interpreter/arithmetics.inl>
#include <truemul/detail/interpreter/narrow.inl>
#include <truemul/detail/interpreter/bounded.inl>
#include <truemul/detail/interpreter/wide.inl>
#include <truemul/detail/interpreter/floats.inl>
// clang-format on

using formula_loop = decltype(vector_kernel<formula_block>::run);

template <class Kernel>
TRUEMUL_INLINE vector_kernel<formula_block> compiled_formula(formula_loop loop,
                                                             const formula_plan& job) noexcept {
  // A float may be tiny, and must not be flushed.
  return {loop,
          Kernel::name,
          Kernel::bits,
          Kernel::bundle,
          Kernel::fallback_cost,
          job.formula.traits.has_float ? float_use::defaults : float_use::estimates};
}

/// Gives a plan each kernel that takes its program, the narrowest first.
template <class Ending>
void choose_formula_kernels(formula_plan& job, tag /*backend*/) noexcept {
  vector_kernel<formula_block>* next = job.kernels.vectors.data();
  if constexpr (std::same_as<Ending, in_range>) {
    if (job.lanes.suits_exact_doubles)
      *next++ = compiled_formula<narrow_formula>(narrow_formula::run<>, job);
    if (job.lanes.suits_exact_doubles && !job.lanes.has_divisor)
      job.add_up = narrow_formula::add_up<>;
    *next = compiled_formula<wide_formula>(bounded_loop<wide_formula>, job);
  } else if constexpr (floating<typename Ending::type>) {
    if (job.result.mode != rounding_mode::exact)
      *next = compiled_formula<float_formula>(bounded_loop<float_formula>, job);
  }
}
