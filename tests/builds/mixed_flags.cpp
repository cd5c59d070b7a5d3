// Compiled twice, with and without -mavx512f and friends: see tests/builds/mixed_flags.
#include <truemul/arrow.hpp>
#include <truemul/dotnet.hpp>
#include <truemul/truemul.hpp>

using namespace truemul;

/// Uses every family. The decimal shows that public types pass between the two files.
bool FUNCTION(decimal third) {
  std::array<int, 100> ints{};
  std::array<double, 100> doubles{};
  std::array<decimal, 100> decimals{};
  std::array<std::uint8_t, 13> bits{};
  for (std::size_t i = 0; i < 100; ++i) {
    ints[i] = 3;
    doubles[i] = 0.1;
    decimals[i] = third;
  }
  try {
    return multiply<std::int8_t>(ints[0], 100) == 0;
  } catch (const arithmetic_overflow& error) {
    if (error.row() != no_row) return false;
  }
  multiply_columns<int, overflow::null>(ints, ints, nullable(ints, bits.data()));
  multiply_columns<double, overflow::error, rounding::ceiling>(doubles, doubles, doubles);
  multiply_columns(decimals, decimals, decimals);
  const auto price = parse<sql_decimal<20, 2>>("1,234.50");
  const auto shift = parse<day_time_interval>("INTERVAL '1' DAY") * 0.5;
  return ints[99] == 9 && doubles[99] == 0x1.47ae147ae147cp-7 && round(decimals[99], 2) == 0.11_m &&
         to_string(price * price) == "1523990.2500" && shift.total_seconds() == 43200 &&
         !try_multiply(INT32_MAX, 2) && checked<int>{7} / 2 == 3 && decimal(0.5) + 1 == 1.5_m &&
         multiply_values(6, 7).get<int>() == 42 && sum_of_products(ints, ints) == 8100 &&
         dotnet::to_string(third, "P1") == "33.3 %";
}

#ifndef __AVX512F__
bool on_new_processors(decimal third);

// NOLINTNEXTLINE(bugprone-exception-escape): an escaped exception fails the check, as it should
int main(int argc, char** /*argv*/) {
  const decimal third = 1_m / 3;
  return (argc > 1 ? on_new_processors(third) : FUNCTION(third)) ? 0 : 1;
}
#endif
