#include "support/catch.hpp"
#include "support/column_harness.hpp"

namespace {

using namespace truemul;

TEST_CASE("float columns equal multiply in every mode", "[columns]") {
  for_each(float_types{}, []<class F>(F) {
    for_each(rounding_policies{}, []<class Rounding>(Rounding) {
      check_typed_columns<F, overflow::error, Rounding, F>();
    });
  });
}

TEST_CASE("columns of mixed floats equal multiply", "[columns]") {
  check_typed_columns<promoted, overflow::error, rounding::native, double, std::int32_t>();
  check_typed_columns<promoted, overflow::error, rounding::native, std::int16_t, float>();
  check_typed_columns<promoted, overflow::error, rounding::native, float, double>();
  check_typed_columns<promoted, overflow::error, rounding::exact, float, std::int64_t>();
  check_typed_columns<float, overflow::error, rounding::floor, float, double>();
}

}  // namespace
