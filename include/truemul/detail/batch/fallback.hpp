// The hand-over from a narrow kernel to a wider one, and at last to the scalar kernel.
//
// Say that a 32-bit kernel does 16 rows at once, at a fallback cost of 24, so that its budget is
// 144. It stops at the bundle of row 70, which is too large. That row is redone in scalar, which
// spends 24, and the kernel goes on from row 80. Each row that it does earns 1 back, so rare large
// rows never use up the budget. But if rows 64 to 79 are all large, they would spend 384. Then the
// next kernel is handed 64 rows from row 64 on. While the first keeps failing, that becomes 256,
// 1,024 and 4,096, so hard data runs at the speed of the kernel that suits it. A kernel that fails
// within its first 64 rows hands over 4,096 at once.
#pragma once

#include <truemul/detail/base/float_control.hpp>
#include <truemul/detail/base/word.hpp>
#include <truemul/detail/batch/plan.hpp>

namespace TRUEMUL_DETAIL {

template <class Block>
scalar_result run_from(const vector_kernel<Block>* kernel, const plan<Block>& kernels,
                       const Block& rows, std::size_t first, std::size_t last) noexcept;

/// Has the scalar kernel do the rows that a vector kernel left in one bundle. A kernel that writes
/// a column has held that bundle back, so that a failing row and those after it stay untouched.
/// Those rows join it there, and it is then released up to any error.
template <class Block>
TRUEMUL_INLINE scalar_result redo_in_scalar(const plan<Block>& kernels, const Block& rows,
                                            vector_result at, std::size_t bundle) noexcept {
  constexpr bool holds_back = requires { rows.held_back; };
  scalar_result reached{at.row + bundle};
  if constexpr (holds_back) rows.held_row = at.row;
  for (word left = at.fallback_rows; left != 0 && reached.error == error_kind::none;
       left &= left - 1) {
    const std::size_t row = at.row + static_cast<std::size_t>(trailing_zeros(left));
    if (const scalar_result redone = kernels.scalar(rows, row, row + 1);
        redone.error != error_kind::none)
      reached = redone;
  }
  if constexpr (holds_back) rows.release(reached.row);
  return reached;
}

/// Goes on from where a kernel stopped.
template <class Block>
TRUEMUL_NOINLINE scalar_result fall_back(const vector_kernel<Block>* kernel,
                                         const plan<Block>& kernels, const Block& rows,
                                         vector_result at, std::size_t first,
                                         std::size_t last) noexcept {
  constexpr std::size_t least_handed = 64;
  constexpr std::size_t most_handed = 4096;
  const std::size_t bundle = kernel->bundle;
  const std::size_t budget = 6 * larger<std::size_t>(kernel->fallback_cost, bundle);
  std::size_t handed = least_handed;
  // Until it has done some rows, a kernel has only a third of its budget.
  std::size_t spent = budget - smaller(budget, budget / 3 + (at.row - first));
  while (at.fallback_rows != 0) {
    for (word left = at.fallback_rows; left != 0; left &= left - 1) spent += kernel->fallback_cost;
    scalar_result reached{};
    if (spent <= budget) {
      reached = redo_in_scalar(kernels, rows, at, bundle);
    } else {
      if (at.row - first < least_handed) handed = most_handed;
      reached =
          run_from(kernel + 1, kernels, rows, at.row, at.row + smaller(handed, last - at.row));
      spent = budget;
      handed = smaller(4 * handed, most_handed);
    }
    if (reached.row == last || reached.error != error_kind::none) return reached;
    at = kernel->run(rows, reached.row, last);
    spent -= smaller(spent, at.row + bundle - reached.row);
    if (spent == 0) handed = least_handed;
  }
  // The rows after the last whole bundle.
  return at.row == last ? scalar_result{last} : run_from(kernel + 1, kernels, rows, at.row, last);
}

TRUEMUL_INLINE bool allows(const float_control& unit, float_use needs) noexcept {
  if (needs == float_use::defaults) return unit.is_default();
  return needs == float_use::estimates ? unit.rounds_quietly() : unit.has_no_traps();
}

/// Runs the first kernel from this one on that suits the rows and the floating-point environment.
/// A kernel that may raise what `multiply` would not has its flags taken back.
template <class Block>
scalar_result run_from(const vector_kernel<Block>* kernel, const plan<Block>& kernels,
                       const Block& rows, std::size_t first, std::size_t last) noexcept {
  const auto run = [&] {
    const vector_result at = kernel->run(rows, first, last);
    return at.row == last ? scalar_result{last} : fall_back(kernel, kernels, rows, at, first, last);
  };
  for (; kernel->run != nullptr; ++kernel) {
    if (last - first < kernel->bundle) continue;
    if (kernel->needs == float_use::none ||
        (kernel->needs == float_use::as_multiply_does && !rows.has_hidden_rows())) {
      return run();
    }
    const float_control unit;
    if (!allows(unit, kernel->needs)) continue;
    const scalar_result reached = run();
    unit.restore_flags();
    return reached;
  }
  return kernels.scalar(rows, first, last);
}

template <class Block>
TRUEMUL_INLINE scalar_result run_plan(const plan<Block>& kernels, const Block& rows,
                                      std::size_t count) noexcept {
  return run_from(kernels.vectors.data(), kernels, rows, 0, count);
}

}  // namespace TRUEMUL_DETAIL
