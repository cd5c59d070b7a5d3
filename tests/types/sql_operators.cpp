// SQL decimals as values: their operators, rounding, and the growth of a dynamic_decimal.
#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>
#include <vector>

#include <truemul/dotnet.hpp>
#include <truemul/truemul.hpp>

#include "support/catch.hpp"

namespace {

using namespace truemul;

template <class T>
std::string typed(const T& x) {
  return to_string(x) + ' ' + to_string(dynamic_decimal(x).type());
}

TEST_CASE("SQL decimals are values") {
  const sql_decimal<4, 2> discount(0.05_m);
  sql_decimal<9, 2> x(19.99_m);
  CHECK(typed(1 - discount) == "0.95 DECIMAL(13,2)");
  CHECK(typed(x + std::uint8_t{1}) == "20.99 DECIMAL(10,2)");
  CHECK(typed(x * 2U) == "39.98 DECIMAL(19,2)");
  CHECK(typed(UINT64_MAX * discount) == "922337203685477580.75 DECIMAL(24,2)");
  CHECK(typed(x * 0.05_m) == "0.9995 DECIMAL(11,4)");
  CHECK(typed(x - x * 0.05_m) == "18.9905 DECIMAL(12,4)");
  CHECK(typed(1.5_m + x) == "21.49 DECIMAL(10,2)");
  CHECK(typed(x * (1 - discount) * (1 + discount)) == "19.940025 DECIMAL(35,6)");
  STATIC_REQUIRE(std::same_as<decltype(sql_numeric<5, 1>{} * 2U), sql_numeric<5, 1>>);

  CHECK(to_string(x *= 2) == "39.98");
  CHECK(to_string(x *= 1.125_m) == "44.98");
  CHECK(to_string(x += 0.02_m) == "45.00");
  CHECK_THROWS_AS(x -= 0.001_m, inexact_result);
  CHECK_THROWS_AS(x *= 1'000'000, arithmetic_overflow);
  CHECK(x == 45);

  const sql_decimal<7, 4> y(-125.125_m);
  CHECK(to_string(round(y, 2)) == "-125.1300");
  CHECK(to_string(round<rounding::tie_to_even>(y, 2)) == "-125.1200");
  CHECK((round(y, -1) == -130 && round(y, INT32_MIN) == 0 && round(y, INT32_MAX) == y));
  CHECK((floor(y) == -126 && ceil(y) == -125 && trunc(y) == -125 && abs(y) == 125.125_m));
  CHECK(typed(abs(round(y * 0.5_m, 1))) == "62.60000 DECIMAL(8,5)");
  CHECK(MESSAGE_OF(arithmetic_overflow, round(sql_decimal<3, 2>(9.99_m), 1)) ==
        "round(9.99, 1) overflows DECIMAL(3,2)");
  CHECK_THROWS_AS(round<rounding::exact>(y, 2), inexact_result);
  CHECK_THROWS_AS(round<rounding::floor>(y, -500), arithmetic_overflow);

  const std::vector<sql_decimal<9, 2>> prices{x, discount};
  CHECK(std::accumulate(prices.begin(), prices.end(), sql_decimal<18, 2>{}) == 45.05_m);
  CHECK(std::ranges::min(prices) == discount);
  auto span = day_time_interval::from_seconds(90);
  CHECK((span *= 1.5).total_seconds() == 135);
}

TEST_CASE("a dynamic_decimal grows only as its value does") {
  auto x = parse<dynamic_decimal>("0.1234567891");
  for (int i = 0; i < 7; ++i) x *= 1;
  CHECK(typed(x) == "0.1234567891 DECIMAL(10,10)");
  auto y = parse<dynamic_decimal>("0.00000149");
  for (int i = 0; i < 100; ++i) y += 0;
  CHECK(to_string(y * 1) == "0.00000149");
  CHECK(typed(y -= 120.5_m) == "-120.49999851 DECIMAL(11,8)");
  CHECK(typed(y *= 0.5_m) == "-60.249999255 DECIMAL(12,9)");
  CHECK(typed(ceil(parse<dynamic_decimal>("0.5"))) == "1.0 DECIMAL(2,1)");
  CHECK(typed(round(parse<dynamic_decimal>("9.5"))) == "10.0 DECIMAL(3,1)");
  CHECK(floor(-parse<dynamic_decimal>("0." + std::string(76, '9'))) == -1);

  // (1 - 10^-40)^2 is 1 - 2 * 10^-40 + 10^-80.
  auto nines = parse<dynamic_decimal>("0." + std::string(40, '9'));
  CHECK(to_string(nines *= nines) == "0." + std::string(39, '9') + '8' + std::string(36, '0'));
  CHECK_THROWS_AS(nines += parse<dynamic_decimal>("1e50"), inexact_result);
  auto most = std::numeric_limits<dynamic_decimal>::max();
  CHECK_THROWS_AS(most += 1, arithmetic_overflow);
  CHECK_THROWS_AS(most *= 2, arithmetic_overflow);
}

TEST_CASE("an exact operator sheds no place") {
  const sql_decimal<60, 10> x(1.0000000001_m);
  CHECK(typed(x * std::uint64_t{1}) == "1.0000000001 DECIMAL(76,10)");
  CHECK(std::uint64_t{1} * dynamic_decimal(x) == x);
  CHECK(x * 1.0000000000000000000000000001_m ==
        parse<dynamic_decimal>("1.00000000010000000000000000010000000001"));
  CHECK_THROWS_AS((std::numeric_limits<sql_decimal<60, 10>>::max() * UINT64_MAX),
                  arithmetic_overflow);
  CHECK_THROWS_AS(std::numeric_limits<dynamic_decimal>::min() * 0.5_m, inexact_result);
}

TEST_CASE("a count of places is a whole number") {
  const sql_decimal<6, 3> x(123.456_m);
  CHECK(contains(MESSAGE_OF(argument_error, round(123.456_m, 0.05)), "round_to_multiple"));
  CHECK_THROWS_AS(round(x, 0.05F), argument_error);
  CHECK_THROWS_AS(round(dynamic_decimal(x), 1.5L), argument_error);
  CHECK_THROWS_AS(dotnet::round(123.456_m, 0.5), argument_error);
  CHECK_THROWS_AS(round(x, std::numeric_limits<double>::quiet_NaN()), argument_error);
  CHECK_THROWS_AS(round(123.456_m, (std::int64_t{1} << 32) + 2), argument_error);
  STATIC_REQUIRE((round(123.456_m, 2.0) == 123.46_m && dotnet::round(123.456_m, 1.0F) == 123.5_m));
  CHECK((round(x, -1.0) == 120 && round(x, 1e300) == x && round(x, UINT64_MAX) == x));
}

TEST_CASE("negating more digits than the type has overflows") {
  const auto beyond = std::bit_cast<sql_decimal<5, 2>>(-100000);
  CHECK_THROWS_AS(-beyond, arithmetic_overflow);
  CHECK_THROWS_AS(abs(beyond), arithmetic_overflow);
}

TEST_CASE("a dynamic_decimal that is full of places still takes a deposit") {
  auto padded = parse<dynamic_decimal>("1.5");
  for (int i = 0; i < 80; ++i) padded *= 1.0_m;
  CHECK(padded + 100 == 101.5_m);
  auto balance = parse<dynamic_decimal>("100");
  for (int i = 0; i < 360; ++i) balance *= 1.005_m;
  balance += 1000;
  CHECK(round(balance, 20) == 1602.25752122632161840540_m);
  auto vast = parse<dynamic_decimal>("1e75");
  CHECK_THROWS_AS(vast += 0.001_m, inexact_result);
}

}  // namespace
