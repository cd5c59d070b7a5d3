#include "support/catch.hpp"
#include "support/column_harness.hpp"

namespace {

using namespace truemul;
using rounding::native;

TEST_CASE("decimal columns equal multiply", "[columns]") {
  check_typed_columns<promoted, overflow::error, native, decimal>();
  check_typed_columns<promoted, overflow::null, rounding::ceiling, decimal>();
  check_typed_columns<promoted, overflow::saturate, rounding::exact, decimal, std::int64_t>();
  check_typed_columns<promoted, overflow::error, native, std::uint8_t, decimal>();
  check_typed_columns<decimal, overflow::null, native, double, decimal>();
}

TEST_CASE("SQL decimal columns equal multiply", "[columns]") {
  using cents = sql_decimal<9, 2>;
  using large = sql_decimal<18, 2>;
  check_typed_columns<promoted, overflow::error, native, cents>();
  check_typed_columns<promoted, overflow::error, native, sql_decimal<4, 1>, std::int8_t>();
  check_typed_columns<promoted, overflow::error, native, sql_decimal<12, 2>, sql_decimal<5, 4>>();
  check_typed_columns<promoted, overflow::error, native, large, sql_decimal<18, 4>>();
  check_typed_columns<promoted, overflow::error, native, large, double>();
  check_typed_columns<large, overflow::null, rounding::floor, large, sql_decimal<18, 8>>();
  check_typed_columns<rules::substrait, overflow::saturate, native, sql_decimal<38, 10>>();
  check_typed_columns<sql_decimal<38, 18>, overflow::null, native, sql_decimal<38, 18>>();
}

}  // namespace
