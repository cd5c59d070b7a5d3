// The arguments of `round`: a count of places, and a mode.
#pragma once

#include <truemul/data_type.hpp>
#include <truemul/policies.hpp>

namespace truemul::detail {

/// Takes what an `int` would, but drops no fraction and no high bit: 0.05 is a step, not 0 places.
struct place_count {
  static constexpr int most = 1'000'000'000;  // far beyond every scale

  int value = 0;

  TRUEMUL_TAGGED constexpr place_count() noexcept = default;

  template <std::convertible_to<int> T>
  TRUEMUL_TAGGED constexpr place_count(T count) {
    if constexpr (integer<T> && sizeof(T) < sizeof(int) + std::size_t{is_signed<T>}) {
      value = count;
    } else if constexpr (integer<T>) {
      const bool is_far = is_negative(count) ? count < static_cast<T>(-most) : count > T{most};
      value = is_far ? (is_negative(count) ? -most : most) : static_cast<int>(count);
    } else {
      const auto given = static_cast<long double>(count);
      const bool is_near = given >= -most && given <= most;
      value = is_near ? static_cast<int>(given) : (given < 0 ? -most : most);
      if (is_near ? value != given : given - given != 0) {
        raise_cause({error_kind::bad_argument,
                     "places are a whole number; for a step such as 0.05, use round_to_multiple"});
      }
    }
  }

  template <class T>
    requires(!std::convertible_to<T, int> && data_type_of<T>.is_number())
  TRUEMUL_TAGGED constexpr place_count(const T& /*step*/) noexcept {
    static_assert(never<T>,
                  "truemul: places are an int; for a step such as 0.05_m, use round_to_multiple");
  }
};

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

constexpr bool is_mode(rounding_mode mode) noexcept { return mode <= last_mode; }

TRUEMUL_ON_DEMAND
[[noreturn]] TRUEMUL_COLD void raise_bad_mode(rounding_mode mode) {
  raise_bad_argument({shown(static_cast<int>(mode)), " is not a rounding_mode"});
}

}  // namespace TRUEMUL_DETAIL
