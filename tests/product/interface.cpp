#include <algorithm>
#include <bit>
#include <cstring>
#include <string>
#include <vector>

#include <truemul/columns.hpp>

#include "support/catch.hpp"

namespace {

using namespace truemul;
using ints = std::vector<int>;

/// The backends that the compiler's own detection finds, from the least.
std::vector<std::string> usable_backends() {
  std::vector<std::string> names{"scalar"};
#if defined(TRUEMUL_X86_VECTORS)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return names;
  names.emplace_back("avx2");
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) {
    names.emplace_back("avx512");
  }
#elif defined(TRUEMUL_ARM_VECTORS)
  names.emplace_back("neon");
#endif
  return names;
}

TEST_CASE("the backend is the best that runs, up to its ceiling", "[ceiling]") {
  const std::vector<std::string> usable = usable_backends();
  const char* const given = std::getenv("TRUEMUL_BACKEND");
  const std::string ceiling = given == nullptr ? usable.back() : given;
  const bool is_usable = std::count(usable.begin(), usable.end(), ceiling) != 0;
  CHECK(backend_name() == (is_usable ? ceiling : usable.back()));
  if (!is_usable) skip_because("this machine or build has no " + ceiling);
}

TEST_CASE("the tail saturates like the vector body", "[columns]") {
  for (std::size_t rows = 0; rows <= 200; ++rows) {
    std::vector<std::uint16_t> a(rows, 60000);
    std::vector<std::uint16_t> out(rows);
    multiply_columns<std::uint16_t, overflow::saturate>(a, a, out);
    multiply_columns<std::uint16_t, overflow::saturate>(a, a, a);
    REQUIRE(out == std::vector<std::uint16_t>(rows, 65535));
    REQUIRE(a == out);
  }
}

TEST_CASE("a value under a null never raises", "[columns]") {
  std::int64_t a[] = {INT64_MIN, 4};
  std::uint8_t bits = 0b10;
  CHECK(multiply_columns(nullable(a, &bits), -1, nullable(a, &bits)) == 1);
  CHECK((bits == 0b10 && a[1] == -4));
}

TEST_CASE("a slice has a bitmap offset", "[columns]") {
  const ints a{5, 0, 6, 0, 7};
  const std::uint8_t a_bits = 0b10101;
  ints out(4);
  std::uint8_t out_bits = 0;
  CHECK(multiply_columns(nullable(std::span(a).subspan(1), &a_bits, 1), 2,
                         nullable(out, &out_bits)) == 2);
  CHECK((out_bits == 0b1010 && out[1] == 12 && out[3] == 14));
}

TEST_CASE("an error names its row and its operands", "[columns]") {
  ints a{1, 2, 1 << 30, 4};
  CHECK(MESSAGE_OF(arithmetic_overflow, multiply_columns(a, 2, a)) ==
        "1073741824 * 2 overflows int32 at row 2");
  CHECK(a == ints{2, 4, 1 << 30, 4});
  const auto failed = try_multiply_columns(a, a, a);
  CHECK((failed.error() == error_kind::overflow && failed.error().row() == 2));
}

TEST_CASE("an error names a scalar as it was, though it was a row of the output", "[columns]") {
  ints a{3, 1 << 30};
  CHECK(MESSAGE_OF(arithmetic_overflow, multiply_columns(a, a[0], a)) ==
        "1073741824 * 3 overflows int32 at row 1");
}

TEST_CASE("what lies under a null stays a valid decimal", "[columns]") {
  std::vector<decimal> tiny(64, 1e-28_m);
  std::vector<decimal> noise(64);
  std::memset(static_cast<void*>(noise.data()), 0xC3, 64 * sizeof(decimal));
  std::uint8_t none[8] = {};
  for (std::vector<decimal>* column : {&tiny, &tiny, &noise}) {
    const auto all = nullable(*column, none);
    CHECK(multiply_columns(all, all, all) == 64);
    for (const decimal x : *column) CHECK(decimal::from_bits(x.to_bits()).scale() <= 28);
  }
}

TEST_CASE("a template views an engine's wider storage, and trusts no precision", "[columns]") {
  using price = sql_decimal<15, 2, 16>;
  STATIC_REQUIRE(sizeof(price) == 16);
  STATIC_REQUIRE(
      std::same_as<promote_t<sql_decimal<4, 2, 16>, std::int8_t>, sql_decimal<7, 2, 16>>);
  std::vector<price> prices(50, price(19.99_m));
  std::vector<sql_decimal<30, 4, 32>> squares(50);
  multiply_columns(prices, prices, squares);
  CHECK(squares[49] == 399.6001_m);
  prices[20] = std::bit_cast<price>(unscaled_integer<128>(1'000'000'000'000'000'000));
  CHECK(try_multiply_columns(prices, prices, squares).error().row() == 20);
  const std::vector beyond(3, std::bit_cast<sql_decimal<3, 1>>(123456));
  std::vector<sql_decimal<6, 2>> out(3);
  CHECK(MESSAGE_OF(arithmetic_overflow, multiply_columns(beyond, beyond, out)) ==
        "12345.6 * 12345.6 overflows DECIMAL(6,2) at row 0");
}

TEST_CASE("bad arguments are refused before anything is written", "[columns]") {
  ints a{1, 2, 3, 4};
  const std::span<int> all(a);
  std::uint8_t bits[2] = {0xFF, 0xFF};
  CHECK(MESSAGE_OF(argument_error, multiply_columns(all.first(3), 2, a)) ==
        "the columns have unequal lengths: 3 rows * a scalar into 4 rows");
  CHECK(contains(MESSAGE_OF(argument_error, multiply_columns(all.first(3), 2, all.last(3))),
                 "overlaps"));
  CHECK_THROWS_AS(multiply_columns(2, all.last(3), all.first(3)), argument_error);
  CHECK_THROWS_AS(multiply_columns(nullable(a, bits), 2, nullable(a, bits, 1)), argument_error);
  CHECK_THROWS_AS(
      multiply_columns(nullable(a, bits), 2, nullable(a, static_cast<std::uint8_t*>(nullptr))),
      argument_error);
  CHECK(try_multiply_columns(a, ints{1}, a).error() == error_kind::bad_argument);
  CHECK(a == ints{1, 2, 3, 4});
}

TEST_CASE("a scalar may be null, a string, or a row of the output", "[columns]") {
  ints a(100, 3);
  multiply_columns(a, a[0], a);
  CHECK(a == ints(100, 9));
  std::uint8_t bits[13] = {};
  CHECK(multiply_columns(nullable(a, nullptr), std::optional{2}, nullable(a, bits)) == 0);
  CHECK((bits[0] == 0xFF && a[99] == 18));
  CHECK(multiply_columns(std::optional<int>{}, a, nullable(a, bits)) == 100);
  CHECK(multiply_columns(a, std::nullopt, nullable(a, bits)) == 100);
  CHECK(bits[0] == 0);

  std::vector<sql_decimal<6, 2>> prices(3, 10);
  multiply_columns(prices, "1.0825", prices);
  CHECK(prices[2] == 10.83_m);
  CHECK(MESSAGE_OF(parse_error, multiply_columns(std::string("x"), prices, prices)) ==
        "cannot read 'x' as DECIMAL(6,2): expected a digit, at position 0 at row 0");
  const error_info error = try_multiply_columns(prices, "1,5", prices).error();
  CHECK((error.row() == 0 && error.position() == 1 && contains(error.cause(), "decimal comma")));
  CHECK(multiply_columns(nullable(prices, bits), "x", nullable(prices, bits)) == 3);
}

TEST_CASE("interval and dynamic_decimal columns", "[columns]") {
  std::vector<day_time_interval> shifts(2, day_time_interval::from_seconds(60));
  multiply_columns(std::array{0.5, 1.5}, shifts, shifts);
  CHECK((shifts[0].total_seconds() == 30 && shifts[1].total_seconds() == 90));
  std::vector<year_month_interval> terms(2, year_month_interval::from_months(6));
  multiply_columns(terms, 2.5_m, terms);
  CHECK(terms[1].total_months() == 15);
  std::vector<dynamic_decimal> read{parse<dynamic_decimal>("1.5"), parse<dynamic_decimal>("0.25")};
  multiply_columns(read, read, read);
  CHECK(to_string(read[1]) == "0.0625");
}

}  // namespace
