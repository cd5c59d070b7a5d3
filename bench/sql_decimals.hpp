#pragma once

#include <truemul/sql_decimal.hpp>

#include "harness.hpp"

namespace bench {

/// Values of either sign, with 1 to `most_digits` digits.
template <class T>
std::span<T> sql_column(int most_digits) {
  return column_of([most_digits] {
    const T x = truemul::parse<T>(digits(1, most_digits) + "e-" + std::to_string(T::scale));
    return between(0, 1) == 0 ? x : -x;
  });
}

}  // namespace bench
