// A few answers from every family, with no test framework, for builds in which Catch2 cannot work.
// With an argument it overflows instead. See tests/builds/traps.
#include <array>
#include <cstdio>

#include <truemul/arrow.hpp>
#include <truemul/truemul.hpp>

// No public name may clash with the standard library's, or with these engines' namespaces.
namespace arrow {}
namespace duckdb {}
namespace substrait {}
using namespace std;
using namespace truemul;
using namespace arrow;
using namespace duckdb;
using namespace substrait;

namespace {

/// A value that the optimiser cannot know.
template <class T>
T unknown(T value) {
  const volatile T copy = value;
  return copy;
}

template <class Rounding>
uint64_t product_bits(uint64_t a, uint64_t b) {
  const auto x = bit_cast<double>(unknown(a));
  array<double, 40> column{};
  column.fill(bit_cast<double>(b));
  const auto bits = bit_cast<uint64_t>(multiply<double, overflow::error, Rounding>(x, column[0]));
  multiply_columns<double, overflow::error, Rounding>(x, column, column);
  return bit_cast<uint64_t>(column[0]) == bits ? bits : 0;
}

string arrow_failure() {
  const int32_t values[] = {1, INT32_MAX};
  const void* buffers[] = {nullptr, values};
  ArrowSchema schema{};
  schema.format = "i";
  schema.release = [](ArrowSchema*) {};
  ArrowArray column{};
  column.length = column.n_buffers = 2;
  column.buffers = buffers;
  column.release = [](ArrowArray*) {};
  ArrowSchema out_schema{};
  ArrowArray out{};
  return try_multiply_arrow(schema, column, schema, column, &out_schema, &out).error().message();
}

}  // namespace

// NOLINTNEXTLINE(bugprone-exception-escape): an escaped exception fails the check, as it should
int main(int argc, char** /*argv*/) {
  if (argc > 1) return multiply<int8_t>(unknown(13), 10);
  constexpr uint64_t tenth = 0x3FB999999999999A;
  constexpr uint64_t infinity = 0x7FF0000000000000;
  const decimal long_one = 2.1234567890123456789012345678_m * unknown(1);
  const bool answers[] = {
      !try_multiply(unknown(INT64_MIN), int64_t{-1}),
      multiply<int64_t>(unknown(uint64_t{1} << 63), -1) == INT64_MIN,
      multiply_wide(unknown(int64_t{-3}), int64_t{4}).high == -1,
      product_bits<rounding::ceiling>(tenth, tenth) == 0x3F847AE147AE147C,
      product_bits<rounding::floor>(tenth, tenth) == 0x3F847AE147AE147B,
      product_bits<rounding::ceiling>(1, tenth) == 1,
      product_bits<rounding::tie_away_from_zero>(infinity, 0) << 1 > infinity << 1,
      try_multiply(sql_decimal<5, 2>(1), bit_cast<double>(unknown(infinity + 1))).error() ==
          error_kind::not_finite,
      to_string(long_one * long_one) == "4.5090687348026215523554336227",
      to_string(unknown(1) / 3_m) == "0.3333333333333333333333333333",
      decimal(unknown(0.1)) == 0.1_m,
      to_string(multiply_values(parse<sql_decimal<38, 10>>("1.5"), sql_decimal<38, 10>(-3))) ==
          "-4.500000",
      try_bind_multiply(type_id::string, type_id::int32, {.rules = rules::csharp{}}).error() ==
          error_kind::bad_argument,
      arrow_failure() == "2147483647 * 2147483647 overflows int32 at row 1",
  };
  int wrong = 0;
  for (size_t i = 0; i < size(answers); ++i) {
    if (!answers[i]) {
      wrong += static_cast<int>(printf("answer %d is wrong\n", static_cast<int>(i)) > 0);
    }
  }
  printf("%s\n", string(backend_name()).c_str());
  return wrong;
}
