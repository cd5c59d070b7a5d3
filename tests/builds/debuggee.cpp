// Values for a debugger to print: tests/builds/debuggers expects each to show as its comment says.
#include <array>
#include <bit>
#include <cstdint>
#include <limits>

#include <truemul/dotnet.hpp>
#include <truemul/dynamic_value.hpp>
#include <truemul/truemul.hpp>

using namespace truemul;

void stop_here() {}

// NOLINTNEXTLINE(bugprone-exception-escape): an escaped exception fails the check, as it should
int main() {
  // clang-format off
  decimal amount = -1234.56_m;  // => -1234.56
  const decimal& reference = amount;  // => -1234.56
  decimal longest = std::numeric_limits<decimal>::max();  // => 79228162514264337593543950335
  decimal least = 1e-28_m;  // => 0.0000000000000000000000000001
  decimal zero = -0.00_m;  // => 0.00
  auto damaged = std::bit_cast<decimal>(std::array{~0ULL, 0ULL});  // => <invalid decimal with the flags 0xffffffff>
  sql_decimal<9, 2> cents(-0.05_m);  // => -0.05
  sql_decimal<15, 2, 16> arrow(19.99_m);  // => 19.99
  sql_numeric<18, -3> thousands(12000);  // => 12000
  auto wide = parse<sql_decimal<76, 38>>("-12345678901234567890123456789012345678.5");  // => -12345678901234567890123456789012345678.50000000000000000000000000000000000000
  unscaled_integer<128> unscaled = -7;  // => -7
  dynamic_decimal dynamic(-1.5, 9, 3);  // => -1.500
  auto days = parse<day_time_interval>("INTERVAL '-1 02:03:04.05' DAY TO SECOND");  // => INTERVAL '-1 02:03:04.05' DAY TO SECOND
  auto years = parse<year_month_interval>("INTERVAL '18' MONTH");  // => INTERVAL '1-06' YEAR TO MONTH
  month_day_nano_interval split{-1, 2, -90'000'000'000'001};  // => INTERVAL '-1 months 2 days -25:00:00.000000001'
  checked<std::int8_t> byte = -65;  // => -65
  checked<std::uint64_t> size = UINT64_MAX;  // => 18446744073709551615
  unchecked<float> tenth = 0.1F;  // => 0.1
  checked<decimal> price = 19.99_m;  // => 19.99
  dotnet::nullable<decimal> absent;  // => null
  dotnet::nullable<decimal> present = 1.50_m;  // => 1.50
  dotnet::nullable<int> count = -3;  // => -3
  data_type type{type_id::sql_decimal, 9, 2};  // => DECIMAL(9,2)
  data_type last_type = type_id::day_millisecond_interval;  // => interval[days, ms]
  dynamic_value nothing;  // => NULL
  dynamic_value any_cents = cents;  // => -0.05
  dynamic_value any_decimal = amount;  // => -1234.56
  dynamic_value any_unsigned = UINT32_MAX;  // => 4294967295
  dynamic_value any_double = 1e-7;  // => 1e-07
  dynamic_value any_years = years;  // => INTERVAL '1-06' YEAR TO MONTH
  dynamic_value any_text = "1.5";  // => "1.5"
  // clang-format on
  stop_here();
}
