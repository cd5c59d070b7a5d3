// Every way to get a number honours its policies.
#include <sstream>

#include <truemul/chrono.hpp>
#include <truemul/dotnet.hpp>
#include <truemul/iostream.hpp>

#include "support/catch.hpp"

namespace {

using namespace truemul;

template <class T, class Rounding>
using rounded_by = number<T, overflow::error, Rounding>;

TEST_CASE("policies come in either order") {
  STATIC_REQUIRE(multiply_divide<std::int8_t, rounding::floor, overflow::saturate>(-7, 1, 2) == -4);
  STATIC_REQUIRE(multiply_divide<std::int8_t, rounding::floor, overflow::saturate>(-700, 1, 2) ==
                 -128);
  STATIC_REQUIRE(multiply_divide<rounding::ceiling, overflow::saturate>(INT32_MAX, 3, 2) ==
                 INT32_MAX);
  STATIC_REQUIRE(multiply<std::int8_t, rounding::ceiling, overflow::null>(0.5, 3) == 2);
  STATIC_REQUIRE(!number_cast<std::int8_t, rounding::ceiling, overflow::null>(127.5));
}

TEST_CASE("a number's cast to or from a decimal honours them") {
  constexpr decimal largest = std::numeric_limits<decimal>::max();
  CHECK(static_cast<decimal>(number<double, overflow::saturate>{1e300}) == largest);
  CHECK(static_cast<decimal>(number<float, overflow::silent, rounding::floor>{-1e30F}) == -largest);
  CHECK_THROWS_AS(static_cast<decimal>(number{1e300}), arithmetic_overflow);
  CHECK_THROWS_AS(static_cast<decimal>(rounded_by<double, rounding::exact>{1.0 / 3}),
                  inexact_result);
  CHECK(static_cast<decimal>(rounded_by<double, rounding::exact>{0.375}) == 0.375_m);
  CHECK(static_cast<decimal>(number{0.1}) == 0.1_m);
  // The double 0.1 is 0.10000000000000000555111512312578...
  CHECK(static_cast<decimal>(rounded_by<double, rounding::floor>{0.1}) ==
        0.1000000000000000055511151231_m);
  CHECK(static_cast<decimal>(rounded_by<double, rounding::ceiling>{0.1}) ==
        0.1000000000000000055511151232_m);
  CHECK(static_cast<double>(rounded_by<decimal, rounding::floor>{0.1_m}) == 0x1.9999999999999p-4);
  CHECK(static_cast<float>(rounded_by<decimal, rounding::truncate>{-0.1_m}) == -0x1.999998p-4F);
  CHECK_THROWS_AS(static_cast<double>(rounded_by<decimal, rounding::exact>{0.1_m}), inexact_result);
  CHECK_THROWS_AS(static_cast<long double>(rounded_by<decimal, rounding::exact>{0.1_m}),
                  inexact_result);
}

TEST_CASE("so does one from an integer or from text") {
  using upward = rounded_by<float, rounding::ceiling>;
  CHECK(static_cast<float>(rounded_by<int, rounding::ceiling>{16777217}) == 16777218);
  CHECK(upward{16777217}.value() == 16777218);
  // An operator converts its operand as `multiply` does.
  CHECK((upward{1} * 16777217).value() == 16777216);
  std::istringstream in("0.7 0.00000000000000000000000000001 0.1");
  upward seven_tenths;
  rounded_by<decimal, rounding::ceiling> tiny;
  rounded_by<double, rounding::exact> tenth;
  CHECK((in >> seven_tenths >> tiny).good());
  CHECK((seven_tenths == 0x1.666668p-1F && tiny == 1e-28_m && (in >> tenth).fail()));
  dotnet::nullable<int> count = 1;
  CHECK((count += 1e30) == INT32_MAX);
}

#ifdef __SIZEOF_INT128__
TEST_CASE("a 128-bit number beside a decimal keeps its value") {
  constexpr auto huge = __int128_t{1} << 100;  // 1267650600228229401496703205376
  using saturating = number<__int128_t, overflow::saturate>;
  STATIC_REQUIRE((checked<__int128_t>{huge} > 1_m && 1_m != checked<__int128_t>{-huge}));
  CHECK(static_cast<decimal>(saturating{huge}) == std::numeric_limits<decimal>::max());
  CHECK(number<decimal, overflow::saturate>{-huge} == std::numeric_limits<decimal>::lowest());
  CHECK(saturating{huge} * 0.001_m == 1267650600228229401496703205.376_m);
  CHECK(saturating{huge} / 1000_m == 1267650600228229401496703205.376_m);
  CHECK((saturating{huge} % 1000_m == 376 && 1.5_m % saturating{huge} == 1.5_m));
  CHECK(checked<__int128_t>{huge / 16} - 1_m == std::numeric_limits<decimal>::max());
  CHECK(!(number<__int128_t, overflow::null>{huge} + 1_m));
  CHECK(to_string((checked<__int128_t>{3} + 1.50_m).value()) == "4.50");
}
#endif

TEST_CASE("an engine's steps on an interval serve its own rounding alone") {
  using nanos = month_day_nano_interval;
  CHECK(multiply<rules::duckdb>(nanos{0, 0, 1000}, 0.75) == nanos{0, 0, 1000});
  CHECK(multiply<rules::duckdb, rounding::floor>(nanos{0, 0, 1000}, 0.75) == nanos{});
  CHECK(multiply<rules::duckdb, rounding::ceiling>(nanos{0, 0, 1000}, 0.25) == nanos{0, 0, 1000});
  CHECK(try_multiply<rules::duckdb, rounding::exact>(nanos{0, 0, 1500}, 1.0).error() ==
        error_kind::inexact);
  CHECK(multiply<rules::duckdb, rounding::exact>(nanos{1, 0, 2000}, 0.5) == nanos{0, 15, 1000});

  const auto micro = day_time_interval::from_seconds(0.000001_m);
  CHECK(try_multiply<rules::spark, rounding::exact>(micro, 0.25).error() == error_kind::inexact);
  CHECK(multiply<rules::spark, rounding::ceiling>(micro, 0.25) == micro);
  CHECK(multiply<rules::duckdb, rounding::floor>(micro, 0.75).total_seconds() == 0);
  // In doubles, 10 * 0.7 is 7. The double 0.7 is a little less than seven tenths.
  const auto ten = year_month_interval::from_months(10);
  CHECK(multiply<rules::polars>(ten, 0.7).total_months() == 7);
  CHECK(multiply<rules::polars, rounding::floor>(ten, 0.7).total_months() == 6);
  CHECK(multiply<rules::spark, overflow::saturate>(micro, 1e300) ==
        std::numeric_limits<day_time_interval>::max());
}

}  // namespace
