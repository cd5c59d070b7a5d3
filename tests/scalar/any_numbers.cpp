// Concrete results from any numbers, casts, more factors, and quotients. The GMP tests draw the
// rest.
#include <cstdint>
#include <limits>
#include <optional>
#include <string>

#include <truemul/number.hpp>

#include "support/catch.hpp"

namespace {

using namespace truemul;

TEST_CASE("a concrete type takes any numbers") {
  constexpr sql_decimal<12, 2> cent(0.01_m);
  STATIC_REQUIRE(multiply<double>(cent, 0.25) == 0.0025);
  STATIC_REQUIRE(multiply<rules::arrow>(cent, 0.25) == 0.0025);
  STATIC_REQUIRE(multiply<sql_decimal<38, 6>>(cent, 0.3333) == 0.003333_m);
  STATIC_REQUIRE((multiply<int>(-1.5, 3) == -4 && multiply<int, rounding::floor>(-1.5_m, 3) == -5));
  STATIC_REQUIRE(multiply<std::uint8_t, overflow::silent>(0x1p1000, 257) == 0);
  CHECK(to_string(multiply<decimal>(1.50_m, 0.25)) == "0.3750");
  CHECK_THROWS_AS(number_cast<int>(std::numeric_limits<double>::infinity()), not_finite_operand);
  CHECK(MESSAGE_OF(inexact_result, number_cast<int, rounding::exact>(2.5)) ==
        "2.5 * 1 is not exact in int32");
}

TEST_CASE("floats and SQL decimals cast both ways") {
  using cents = sql_decimal<20, 2>;
  STATIC_REQUIRE((number_cast<cents>(as_printed(0.575)) == 0.58_m && cents(0.575) == 0.57_m));
  CHECK(number_cast<cents>(as_printed(0.575F)) == 0.58_m);
  STATIC_REQUIRE(static_cast<double>(cents(0.1_m)) == 0.1);
  STATIC_REQUIRE((!std::is_convertible_v<double, cents> && !std::is_convertible_v<cents, double>));
  CHECK(static_cast<float>(dynamic_decimal(0.1, 9, 3)) == 0.1F);
  CHECK(MESSAGE_OF(arithmetic_overflow, cents(1e18)) == "1e+18 overflows DECIMAL(20,2)");
  // Just above a power of two, the nearest 16 digits do not read back, and the next do.
  STATIC_REQUIRE(number_cast<sql_decimal<16, 29>>(as_printed(0x1p-44)).unscaled() ==
                 5684341886080802);
}

TEST_CASE("a scale may be negative, or above the precision") {
  constexpr sql_decimal<5, -3> thousands(12345678);
  CHECK((to_string(thousands) == "12346000" && thousands.unscaled() == 12346));
  CHECK((to_string(sql_decimal<5, -3>{}) == "0" && static_cast<int>(thousands) == 12346000));
  const auto tiny = parse<sql_decimal<3, 40>>("1.25e-38");
  CHECK(to_string(tiny * thousands) == "0.0000000000000000000000000000001543250");
  CHECK((tiny < thousands && -thousands < tiny &&
         to_string(thousands - sql_decimal<2, 1>(0.5_m)) == "12345999.5"));
  const auto largest = parse<sql_decimal<76, -76>>(std::string(76, '9') + "e76");
  CHECK(to_string(-largest) == '-' + std::string(76, '9') + std::string(76, '0'));
  STATIC_REQUIRE(!promotable<sql_decimal<3, 40>, sql_decimal<3, 40>>);
}

#ifdef __SIZEOF_INT128__
__extension__ using int128 = __int128;
__extension__ using uint128 = unsigned __int128;

TEST_CASE("128-bit integers are one step above the 64-bit ones") {
  constexpr int128 lowest = static_cast<int128>(uint128{1} << 127);
  STATIC_REQUIRE(std::same_as<promote_t<int128, std::uint64_t>, int128>);
  STATIC_REQUIRE((!promotable<uint128, int> && std::same_as<promote_t<uint128, float>, float>));
  STATIC_REQUIRE((multiply<int128>(INT64_MIN, UINT64_MAX) == lowest + (int128{1} << 63)));
  STATIC_REQUIRE((multiply<overflow::saturate>(lowest, -1) == ~lowest));
  CHECK(MESSAGE_OF(arithmetic_overflow, multiply(lowest, 2)) ==
        "-170141183460469231731687303715884105728 * 2 overflows int128");
  STATIC_REQUIRE((multiply_wide(lowest, 6) == wide_product<int128>{0, -3}));
  STATIC_REQUIRE((checked<int128>{lowest} / 3 % 1000 - 1 == -243));
  CHECK_THROWS_AS(checked<int128>{lowest} - 1, arithmetic_overflow);
  constexpr auto wide = sql_decimal<38, 2>::from_unscaled(-(int128{1} << 100));
  CHECK(to_string(wide) == "-12676506002282294014967032053.76");
  STATIC_REQUIRE((static_cast<int128>(wide.unscaled()) == -(int128{1} << 100)));
  CHECK(to_string(multiply(0.5_m, int128{1} << 96)) == "39614081257132168796771975168");
  // As DuckDB 2.0 and Polars 2.2 type them.
  STATIC_REQUIRE(std::same_as<promote_t<uint128, std::int8_t, rules::duckdb>, double>);
  STATIC_REQUIRE(
      std::same_as<promote_t<int128, sql_decimal<4, 1>, rules::duckdb>, sql_decimal<38, 1>>);
  STATIC_REQUIRE(std::same_as<promote_t<uint128, std::int8_t, rules::polars>, int128>);
}
#endif

TEST_CASE("the engines' rule sets, where they have tripped others") {
  const auto product = multiply<rules::duckdb>(sql_decimal<2, 1>(1.5_m), 2);
  STATIC_REQUIRE(std::same_as<decltype(product), const sql_decimal<12, 1>>);
  CHECK(to_string(product) == "3.0");
  const sql_decimal<38, 18> a(0.1234567891011_m);
  const sql_decimal<38, 18> b(1234.1_m);
  CHECK(to_string(multiply<rules::spark>(a, b)) == "152.358023");
  CHECK(contains(MESSAGE_OF(arithmetic_overflow, multiply<rules::spark_keep_scale>(a, b)),
                 "DECIMAL(38,36)"));
  CHECK(multiply<rules::polars>(sql_decimal<2, 1>(0.5_m), sql_decimal<2, 1>(0.5_m)) == 0.2_m);
  CHECK_THROWS_AS(multiply<rules::arrow>(UINT64_MAX, 0), arithmetic_overflow);
  CHECK(multiply<rules::arrow, overflow::saturate>(UINT64_MAX, 0) == 0);
  CHECK_THROWS_AS(multiply<rules::arrow>(INT64_MAX, 1.0), inexact_result);
}

struct whole_cents {
  static constexpr promotion promote(data_type /*a*/, data_type /*b*/) {
    constexpr data_type cents{type_id::sql_decimal, 12, 2};
    return promotion(cents).casting(cents, cents).rounding_by(rounding::floor{});
  }
};

TEST_CASE("a user's rule set says how operands convert, and what native rounding is") {
  STATIC_REQUIRE(multiply<whole_cents>(1.005_m, 0.999) == 1.01_m);
  STATIC_REQUIRE(multiply<whole_cents>(0.19_m, 0.5_m) == 0.09_m);
  STATIC_REQUIRE(multiply<whole_cents, rounding::ceiling>(0.19_m, 0.5_m) == 0.10_m);
}

TEST_CASE("an interval of three fields") {
  using interval = month_day_nano_interval;
  constexpr std::int64_t hour = 3'600'000'000'000;
  STATIC_REQUIRE(parse<interval>("INTERVAL '1 month 2 days 2 hours'") * 0.5 ==
                 interval{0, 16, hour});
  STATIC_REQUIRE(interval{1, 20, 20 * hour} * -2 == interval{-2, -40, -40 * hour});
  CHECK(interval{0, 1000, 0} * as_printed(0.7) == interval{0, 700, 0});
  CHECK(interval{0, 1000, 0} * 0.7 == interval{0, 699, 24 * hour - 4});
  CHECK(interval{0, 10, 0} * 0.3 == interval{0, 3, 0});
  CHECK(multiply<rules::duckdb>(interval{0, 1000, 0}, 0.7) == interval{0, 700, 0});
  const auto days = [](int count) { return day_time_interval::from_seconds(86'400 * count); };
  CHECK((multiply<rules::duckdb>(days(1000), 0.7) == days(700) &&
         days(1000) * as_printed(0.7) == days(700)));
  CHECK(multiply<rules::duckdb>(year_month_interval::from_months(1), 1.5) == interval{1, 15, 0});
  CHECK(multiply<overflow::saturate>(interval{1, -2, 0}, INT32_MAX) ==
        interval{INT32_MAX, INT32_MIN, 0});
  CHECK(to_string(interval{-14, 3, -100 * hour - 500'000'000}) ==
        "INTERVAL '-14 months 3 days -100:00:00.5'");
  CHECK(parse<interval>("-1 year -2 mons +3 days -100:00:00.5") ==
        interval{-14, 3, -100 * hour - 500'000'000});
  CHECK(parse<interval>("INTERVAL '1 12' DAY TO HOUR") == interval{0, 1, 12 * hour});
  CHECK(contains(MESSAGE_OF(parse_error, parse<interval>("1 day 2 days")), "twice, at position 6"));
}

TEST_CASE("three and four factors round once") {
  STATIC_REQUIRE(multiply<std::size_t>(1920, 1080, 4) == 8'294'400);
  STATIC_REQUIRE(multiply(INT32_MAX, INT32_MAX, INT32_MIN, 0) == 0);
  STATIC_REQUIRE(multiply(0x1p1000, 0x1p1000, 0x1p-1000, 0x1p-999) == 2);
  STATIC_REQUIRE(multiply<sql_decimal<9, 2>>(0.05_m, 0.9_m, 1.1_m) == 0.05_m);
  STATIC_REQUIRE(
      std::same_as<decltype(multiply(sql_decimal<5, 2>{}, sql_decimal<3, 2>{}, std::int8_t{})),
                   sql_decimal<11, 4>>);
  CHECK(to_string(multiply(19.99_m, 0.9_m, 1.08_m)) == "19.43028");
  CHECK(MESSAGE_OF(arithmetic_overflow, multiply(65536, 65536, 4)) ==
        "65536 * 65536 * 4 overflows int32");
  CHECK(!multiply(2, 3, std::optional<int>{}));
}

TEST_CASE("multiply_divide needs only its quotient to fit") {
  constexpr std::uint64_t ticks = std::uint64_t{1} << 60;
  STATIC_REQUIRE(multiply_divide<std::uint64_t>(ticks, 1'000'000'000, 2'400'000'000) ==
                 480383960252852906);
  STATIC_REQUIRE(
      (multiply_divide(-7, 1, 2) == -3 && multiply_divide<rounding::tie_to_even>(-7, 1, 2) == -4));
  CHECK(to_string(multiply_divide(100.00_m, 1, 4)) == "25.00");
  CHECK(to_string(multiply_divide(100.00_m, 2, 3)) == "66.666666666666666666666666667");
  CHECK(MESSAGE_OF(division_by_zero, multiply_divide(1, 2, 0)) ==
        "1 * 2 / 0 divides by zero in int32");
  STATIC_REQUIRE(try_multiply_divide(INT32_MIN, 1, -1).error() == error_kind::overflow);
}

}  // namespace
