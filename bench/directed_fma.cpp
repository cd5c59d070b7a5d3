// Compiled with -mfma.
#include "directed.hpp"

void bench::add_directed_rounding_with_fma() {
  add_directed<truemul::rounding::ceiling>("double, ceiling, -mfma", FE_UPWARD, 15);
  add_directed<truemul::rounding::floor>("double, floor, -mfma", FE_DOWNWARD, 15);
}
