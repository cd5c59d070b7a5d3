#include "support/catch.hpp"
#include "support/column_harness.hpp"

namespace {

using namespace truemul;
using rounding::native;

TEST_CASE("integer columns equal multiply", "[columns]") {
  for_each(integer_types{}, []<class T>(T) {
    for_each(type_list<overflow::error, overflow::saturate, overflow::silent, overflow::null>{},
             []<class Overflow>(Overflow) { check_typed_columns<T, Overflow, native, T>(); });
  });
}

TEST_CASE("columns of mixed integers equal multiply", "[columns]") {
  check_typed_columns<promoted, overflow::error, native, std::int8_t>();
  check_typed_columns<promoted, overflow::error, native, std::uint16_t>();
  check_typed_columns<promoted, overflow::error, native, std::uint32_t, std::int32_t>();
  check_typed_columns<promoted, overflow::saturate, native, std::int16_t, std::int64_t>();
  check_typed_columns<std::int8_t, overflow::saturate, native, std::int8_t, int>();
  check_typed_columns<std::uint64_t, overflow::error, native, std::int64_t, std::uint64_t>();
}

}  // namespace
