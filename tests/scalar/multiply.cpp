#include <truemul/multiply.hpp>

#include "support/catch.hpp"
#include "support/environment.hpp"

namespace {

using namespace truemul;

TEST_CASE("the contract's examples are constant expressions") {
  STATIC_REQUIRE(std::same_as<decltype(multiply(std::uint32_t{3}, -2)), std::int64_t>);
  STATIC_REQUIRE(multiply(std::uint32_t{3}, -2) == -6);
  STATIC_REQUIRE(multiply<std::int8_t, overflow::saturate>(13, 10) == 127);
  STATIC_REQUIRE(multiply<double, overflow::error, rounding::ceiling>(0.1, 0.1) ==
                 0x1.47ae147ae147cp-7);
  STATIC_REQUIRE(multiply<double, overflow::error, rounding::floor>(0.1, 0.1) ==
                 0x1.47ae147ae147bp-7);
  STATIC_REQUIRE(multiply(19.99_m, 3) == 59.97_m);
  STATIC_REQUIRE(!multiply(std::optional<int>{}, 2));
}

TEST_CASE("null goes ahead of NaN and of any error") {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  CHECK(!multiply(std::nullopt, nan));
  CHECK(!multiply(std::nullopt, std::nullopt));
  CHECK(!multiply<rules::sql>(std::nullopt, 1U));
  CHECK(!multiply<std::int8_t>(1000, std::optional<int>{}));
  CHECK(!multiply(std::optional<sql_decimal<5, 2>>{}, nan));
  CHECK(multiply(std::optional{3}, std::optional{2.5}) == 7.5);
  STATIC_REQUIRE(std::same_as<decltype(multiply<int, overflow::null>(std::optional{1}, 2)),
                              std::optional<int>>);
  CHECK(try_multiply(std::nullopt, 2).value() == std::nullopt);
  CHECK(try_multiply(std::optional{INT32_MAX}, 2).error() == error_kind::overflow);
}

TEST_CASE("exceptions are standard ones, and name the operands and the type") {
  CHECK(MESSAGE_OF(std::overflow_error, multiply<std::int8_t>(13, 10)) == "13 * 10 overflows int8");
  CHECK(MESSAGE_OF(std::range_error, multiply<double, overflow::null, rounding::exact>(0.1, 0.3)) ==
        "0.1 * 0.3 is not exact in double");
  CHECK_THROWS_AS(parse<decimal>("x"), std::invalid_argument);
  CHECK_THROWS_AS(1_m / 0, std::domain_error);
}

TEST_CASE("a result is shaped like std::expected") {
  constexpr result<int> good = try_multiply(6, 7);
  STATIC_REQUIRE((good && good.has_value() && *good == 42 && good.value() == 42 && good == 42));
  constexpr result<std::int8_t> bad = try_multiply<std::int8_t>(13, 10);
  STATIC_REQUIRE((!bad && bad.error() == error_kind::overflow && bad.value_or(1) == 1));
  CHECK_THROWS_AS(bad.value(), arithmetic_overflow);
  STATIC_REQUIRE((good == try_multiply(7, 6) && good != result<int>{} &&
                  bad == try_multiply<std::int8_t>(99, 9)));
  STATIC_REQUIRE(noexcept(try_multiply(1.5_m, 2)));
}

TEST_CASE("multiply_wide<T> names the halves, and converts no operand") {
  using std::int8_t, std::uint16_t, std::uint32_t;
  STATIC_REQUIRE(multiply_wide<uint32_t>((std::uint64_t{1} << 32) + 2, 3U) ==
                 wide_product<uint32_t>{6, 3});
  STATIC_REQUIRE(multiply_wide<uint16_t>(65535, 65535) == wide_product<uint16_t>{1, 65534});
  STATIC_REQUIRE(multiply_wide<int8_t>(-256, 128U) == wide_product<int8_t>{0, -128});
  STATIC_REQUIRE(multiply_wide<uint16_t>(-1, 0) == wide_product<uint16_t>{});
  STATIC_REQUIRE(multiply_wide<std::int64_t>(UINT64_MAX, -1) == wide_product<std::int64_t>{1, -1});
  STATIC_REQUIRE(multiply_wide<uint16_t, uint16_t>(2, 3) == wide_product<int>{6, 0});
  CHECK(MESSAGE_OF(arithmetic_overflow, multiply_wide<int8_t>(256, 128)) ==
        "256 * 128 overflows two halves of int8");
  CHECK_THROWS_AS(multiply_wide<uint32_t>(-1, 1), arithmetic_overflow);
}

TEST_CASE("a printed float has no fewer than no places") {
  CHECK(to_string(multiply<decimal>(as_printed(100.0), 1.50_m)) == "150.00");
  CHECK(to_string(multiply<decimal>(as_printed(1e20F), 0.50_m)) == "50000000000000000000.00");
  STATIC_REQUIRE(multiply<decimal>(as_printed(100.0), 1.50_m).scale() == 2);
}

TEST_CASE("a message shows a subnormal under flush-to-zero") {
  const hostile_environment flushing(FE_TONEAREST);
  CHECK(MESSAGE_OF(inexact_result, multiply<rounding::exact>(5e-324, 0.5)) ==
        "5e-324 * 0.5 is not exact in double");
  CHECK(MESSAGE_OF(inexact_result, number_cast<int, rounding::exact>(-1.25e-40F)) ==
        "-1.25e-40 * 1 is not exact in int32");
}

TEST_CASE("a string operand is not copied") {
  struct only_one : std::string {
    using std::string::string;
    only_one(const only_one& other) : std::string(other) { FAIL("it was copied"); }
  };
  const only_one text = "1.5";
  CHECK(multiply<rules::sql>(text, 2.0) == 3);
  CHECK(try_multiply<rules::sql>(2.0, text) == 3);
  CHECK(multiply<rules::sql>(std::optional<only_one>("2"), text) == 3);
}

}  // namespace
