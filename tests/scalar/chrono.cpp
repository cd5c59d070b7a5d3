#include <vector>

#include <truemul/chrono.hpp>

#include "support/catch.hpp"

namespace {

using namespace truemul;
using namespace std::chrono;

template <class T, class U>
constexpr bool is(T actual, U wanted) {
  return std::same_as<T, U> && actual == wanted;
}

TEST_CASE("a duration takes any number and keeps its type") {
  STATIC_REQUIRE(is(multiply(30s, 1.5), 45s));
  STATIC_REQUIRE(is(multiply(0.5_m, 5ms), 3ms));
  STATIC_REQUIRE(is(multiply<rounding::floor>(-5ms, 0.5), -3ms));
  STATIC_REQUIRE(is(multiply(2, 3U, 4min), 24min));
  STATIC_REQUIRE(is(multiply(duration<double>(1.5), 3), duration<double>(4.5)));
  STATIC_REQUIRE(is(multiply(std::optional{2s}, 4), std::optional{8s}));
  STATIC_REQUIRE(!multiply(2s, std::nullopt));
  STATIC_REQUIRE(is(multiply_divide(nanoseconds::max(), 6, 6), nanoseconds::max()));
  STATIC_REQUIRE(is(multiply<milliseconds>(1s, 0.25), 250ms));
  STATIC_REQUIRE(is(multiply<seconds>(1500ms, 3), 5s));
  STATIC_REQUIRE(try_multiply<milliseconds>(1s, 2) == 2000ms);
}

TEST_CASE("a duration overflows as an interval does") {
  STATIC_REQUIRE(multiply<overflow::silent>(seconds::max(), -2) == seconds::min());
  STATIC_REQUIRE(!multiply<overflow::null>(seconds::max(), 2));
  STATIC_REQUIRE(try_multiply(seconds::max(), 2).error() == error_kind::overflow);
  STATIC_REQUIRE(try_multiply_divide(1s, 1, 0).error() == error_kind::division_by_zero);
  CHECK_THROWS_AS(multiply<overflow::unchecked>(seconds::max(), 2), arithmetic_overflow);
}

TEST_CASE("columns of durations", "[columns]") {
  std::vector<milliseconds> waits(100, 5ms);
  multiply_columns(waits, 1.5, waits);
  CHECK(waits == std::vector<milliseconds>(100, 8ms));
  waits[70] = milliseconds::max();
  CHECK(try_multiply_columns(waits, 2, waits).error().row() == 70);
  std::uint8_t bits[13] = {};
  CHECK(multiply_columns<overflow::null>(2, waits, nullable(waits, bits)) == 1);
  CHECK((waits[0] == 32ms && waits[99] == 16ms));
}

TEST_CASE("a duration takes none of an engine's steps") {
  STATIC_REQUIRE(is(multiply<rules::duckdb, rounding::exact>(1500ns, 1.0), 1500ns));
  // Polars would truncate.
  STATIC_REQUIRE(is(multiply<rules::polars>(1ns, 0.7), 1ns));
}

TEST_CASE("every call takes a duration for its result") {
  STATIC_REQUIRE(is(number_cast<seconds, rounding::ceiling>(1001ms), 2s));
  STATIC_REQUIRE(is(number_cast<seconds>(duration<double, std::milli>(2500)), 3s));
  STATIC_REQUIRE(is(multiply_divide<milliseconds>(1s, 2, 3), 667ms));
  STATIC_REQUIRE(is(multiply_divide<seconds, rounding::floor>(5000ms, 2, 3), 3s));
  STATIC_REQUIRE(is(multiply<minutes>(90s, 0.5, 2, 3), 5min));
  STATIC_REQUIRE(number_cast<duration<int, std::ratio<2, 3>>>(3s).count() == 5);
  STATIC_REQUIRE(try_multiply_divide<hours>(1s, 1, 0).error() == error_kind::division_by_zero);
}

}  // namespace
