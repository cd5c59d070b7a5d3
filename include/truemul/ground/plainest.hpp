// For code that another library calls under one name, whatever the -m flags: a formatter. The
// linker keeps one copy of that caller, perhaps from a file built for AVX, and TRUEMUL_TARGET
// cannot rename it. So each file offers its own copy of what is called as the program loads, and
// the copy that was built with the fewest flags runs.
#pragma once

#include <cstddef>

#include <truemul/ground/compiler.hpp>

namespace truemul::detail {

/// There is one for each signature in the whole program.
template <class Function>
struct plainest_copy {
  static inline Function function = nullptr;
  static inline std::size_t demands = static_cast<std::size_t>(-1);
};

inline namespace TRUEMUL_TARGET {

template <auto Own>
struct offered_copy {
  using best = plainest_copy<decltype(Own)>;

  static bool offer() noexcept {
    if (target_demands < best::demands) best::function = Own;
    best::demands = smaller(best::demands, target_demands);
    return true;
  }
  static inline const bool is_offered = offer();
};

/// Calls `Own`, or the function with its signature from a file that asks less of the processor.
template <auto Own, class... Arguments>
TRUEMUL_INLINE auto call_plainest(Arguments&&... arguments) {
  static_cast<void>(&offered_copy<Own>::is_offered);
  const auto best = plainest_copy<decltype(Own)>::function;
  return (best != nullptr ? best : Own)(arguments...);
}

}  // namespace TRUEMUL_TARGET
}  // namespace truemul::detail
