#include <truemul/multiply.hpp>

#include "support/catch.hpp"

namespace {

using namespace truemul;

constexpr day_time_interval days(std::string_view text) { return parse<day_time_interval>(text); }
constexpr year_month_interval years(std::string_view text) {
  return parse<year_month_interval>(text);
}

TEST_CASE("the specification's two examples") {
  CHECK(to_string(days("INTERVAL '1' DAY") * 10) == "INTERVAL '10 00:00:00' DAY TO SECOND");
  CHECK(to_string(days("INTERVAL '10' DAY") * .1) == "INTERVAL '1 00:00:00' DAY TO SECOND");
  CHECK(to_string(.1_m * days("INTERVAL '10' DAY")) == "INTERVAL '1 00:00:00' DAY TO SECOND");
}

TEST_CASE("a product is rounded once, before it is split into fields") {
  STATIC_REQUIRE(days("'10' DAY") * 0.3 == days("'3' DAY"));
  const auto ages = day_time_interval::from_seconds(315537897599.999_m);
  CHECK(try_multiply(ages, 10000).error() == error_kind::overflow);
  CHECK((ages * 100).total_seconds() == 31553789759999.9_m);
  CHECK(to_string(years("'1' YEAR") * 1.5F) == "INTERVAL '1-06' YEAR TO MONTH");
  CHECK((years("'1' MONTH") * -2.5).total_months() == -3);
  CHECK(to_string(multiply<promoted, overflow::silent>(ages, -10000)) ==
        "INTERVAL '-999999999 23:59:59.999999999' DAY TO SECOND");
  CHECK(to_string(multiply<promoted, overflow::saturate>(years("'2' YEAR"), 1e9)) ==
        "INTERVAL '999999999-11' YEAR TO MONTH");
  CHECK_THROWS_AS(ages * std::numeric_limits<float>::infinity(), not_finite_operand);
}

TEST_CASE("every qualifier, in any letter case") {
  const std::pair<const char*, decimal> cases[] = {
      {"interval '2' day", 172800},
      {"INTERVAL '100' HOUR(3)", 360000},
      {"Interval '90' Minute", 5400},
      {"INTERVAL '1.25' SECOND(2, 3)", 1.25_m},
      {"INTERVAL '.5' SECOND", 0.5_m},
      {"INTERVAL '1:2:3.' HOUR TO SECOND", 3723},
      {"INTERVAL '1 2' DAY TO HOUR", 93600},
      {"INTERVAL '1 2:03' DAY TO MINUTE", 93780},
      {" INTERVAL '-1 02:03:04.5' DAY(9) TO SECOND(9)\n", -93784.5_m},
      {"INTERVAL -'25:30' HOUR TO MINUTE", -91800},
      {"INTERVAL -'-1:00:01' HOUR TO SECOND", 3601},
      {"INTERVAL '61:01' minute to second", 3661},
      {"INTERVAL '0.0000000005' SECOND", 1e-9_m},
      {"INTERVAL '0.00000000049999999999999999999999' SECOND", 0},
  };
  for (const auto& [text, seconds] : cases) CHECK(days(text).total_seconds() == seconds);
  CHECK(years("interval '1-6' year to month").total_months() == 18);
  CHECK(years("INTERVAL '-30' MONTH") < years("INTERVAL '-2' YEAR"));
  CHECK(to_string(days("'-0.250' SECOND")) == "INTERVAL '-0 00:00:00.25' DAY TO SECOND");
}

TEST_CASE("a bad literal gets its cause") {
  const std::pair<const char*, const char*> cases[] = {
      {"INTERVAL '1:75' HOUR TO MINUTE", "minute is not from 0 to 59, at position 12"},
      {"INTERVAL '1 24' DAY TO HOUR", "hour is not"},
      {"INTERVAL '1' FORTNIGHT", "unknown qualifier"},
      {"INTERVAL '1' DAYS", "unknown qualifier"},
      {"INTERVAL '1' HOUR TO DAY", "unknown qualifier"},
      {"INTERVAL '1' MONTH TO DAY", "unknown qualifier"},
      {"INTERVAL '1' YEAR", "year_month_interval"},
      {"INTERVAL '1.5' DAY", "only seconds"},
      {"INTERVAL '1' DAY TO HOUR", "expected a space and the hour"},
      {"INTERVAL '1 2' DAY", "more than its qualifier"},
      {"INTERVAL '' DAY", "expected a digit"},
      {"INTERVAL '.' SECOND", "expected a digit"},
      {"INTERVAL '1 DAY", "closing quote"},
      {"INTERVAL '1' DAY(", "precision"},
      {"INTERVAL '1' DAY x", "unexpected"},
      {"10", "expected a literal"},
  };
  for (const auto& one : cases) {
    CAPTURE(one.first);
    CHECK(contains(MESSAGE_OF(parse_error, days(one.first)), one.second));
  }
  CHECK(contains(MESSAGE_OF(parse_error, years("'1-12' YEAR TO MONTH")), "month is not"));
  CHECK_THROWS_AS(days("'1000000000' DAY"), arithmetic_overflow);
  CHECK_THROWS_AS(years("'18446744073709551617' MONTH"), arithmetic_overflow);
}

TEST_CASE("the clock of an interval of three fields is PostgreSQL's") {
  using span = month_day_nano_interval;
  STATIC_REQUIRE(parse<span>("1:30.5") == span{0, 0, 90'500'000'000});
  STATIC_REQUIRE(parse<span>("2 days -1:30.") == span{0, 2, -90'000'000'000});
  STATIC_REQUIRE(parse<span>("1:30") == span{0, 0, 5'400'000'000'000});
  STATIC_REQUIRE(parse<span>("1:30:00.5") == span{0, 0, 5'400'500'000'000});
  CHECK(contains(MESSAGE_OF(parse_error, parse<span>("60:30.5")), "minute is not"));
  CHECK(contains(MESSAGE_OF(parse_error, parse<span>("1:60.5")), "second is not"));
  for (const char* huge : {"83333333333333333 years -2000000000000000000 months",
                           "142857142857142857 weeks -3000000000000000000 days",
                           "-277777777777777 hours 9000000000000000000 seconds"}) {
    CHECK_THROWS_AS(parse<span>(huge), arithmetic_overflow);
  }
}

}  // namespace
