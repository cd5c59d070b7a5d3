// The operators are compared with System.Decimal in tests/dotnet.
#include <cstring>
#include <unordered_set>

#include "support/catch.hpp"
#include "support/generate.hpp"

namespace {

using namespace truemul;
using limits = std::numeric_limits<decimal>;
using bits = std::array<std::uint32_t, 4>;

template <class Rounding>
std::string times(decimal a, decimal b) {
  return to_string(multiply<decimal, overflow::error, Rounding>(a, b));
}

constexpr decimal add_percent(decimal x, double percent) {
  return x * decimal(1.0 + percent / 100.0);
}

TEST_CASE("the specification's AddPercent, with its cast") {
  STATIC_REQUIRE(add_percent(200_m, 7.5) == 215);
  STATIC_REQUIRE(!std::is_convertible_v<double, decimal>);
  STATIC_REQUIRE(std::is_convertible_v<std::uint64_t, decimal>);
}

TEST_CASE("the layout is .NET's: flags, high 32, low 64") {
  struct dotnet {
    std::uint32_t flags, high;
    std::uint64_t low;
  };
  const auto fields = std::bit_cast<dotnet>(decimal::from_bits({1, 2, 3, 0x80040000}));
  CHECK(fields.flags == 0x80040000);
  CHECK(fields.high == 3);
  CHECK(fields.low == 0x200000001);
}

TEST_CASE("stored forms keep their bytes, and invalid ones are refused") {
  const std::array<std::uint8_t, 16> bytes{0xCF, 7, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0x80};
  CHECK((-19.99_m).to_bytes() == bytes);
  CHECK(to_string(decimal::from_bytes(bytes)) == "-19.99");
  CHECK((-19.99_m).to_protobuf().sign_scale == 5);
  CHECK(to_string(decimal::from_protobuf({1999, 0, 5})) == "-19.99");
  CHECK(contains(MESSAGE_OF(argument_error, decimal::from_bits({0, 0, 0, 29 << 16})), "scale 29"));
  CHECK(contains(MESSAGE_OF(argument_error, decimal::from_bits({0, 0, 0, 1})), "reserved"));
  CHECK_THROWS_AS(decimal::from_bits({0, 0, 0, 1 << 24}), argument_error);
  CHECK_THROWS_AS(decimal::from_protobuf({0, 0, 58}), argument_error);
}

TEST_CASE("scales that add past 28") {
  constexpr decimal x = 2.1234567890123456789012345678_m;
  CHECK(to_string(x * x) == "4.5090687348026215523554336227");
  STATIC_REQUIRE(x * x == 4.5090687348026215523554336227_m);
}

TEST_CASE("the scale and sign of a zero") {
  CHECK(to_string(0 * 4294.000000_m) == "0.000000");
  CHECK(to_string(0 * 4295.000000_m) == "0");
  CHECK((0 * -1.5_m).to_bits() == bits{0, 0, 0, 0x80010000});
  CHECK((-1e-24_m * 1e-23_m).to_bits() == bits{0, 0, 0, 0x801C0000});
  CHECK((-1e-24_m * 1e-24_m).to_bits() == bits{});
  CHECK(times<rounding::floor>(-1e-24_m, 1e-24_m) == "-0.0000000000000000000000000001");
  CHECK_THROWS_AS(times<rounding::exact>(1e-24_m, 1e-24_m), inexact_result);
}

TEST_CASE("a decimal overflow under each policy") {
  const decimal most = limits::max();
  CHECK(MESSAGE_OF(arithmetic_overflow, most * 2) ==
        "79228162514264337593543950335 * 2 overflows decimal");
  CHECK(multiply<decimal, overflow::saturate>(most, -2) == limits::lowest());
  CHECK(multiply<decimal, overflow::silent>(most, 2) == most);
  CHECK_THROWS_AS((multiply<decimal, overflow::unchecked>(most, 2)), arithmetic_overflow);
  CHECK(!multiply<decimal, overflow::null>(most, 2));
}

TEST_CASE("operators, in constant expressions too") {
  STATIC_REQUIRE(1_m / 3 == 0.3333333333333333333333333333_m);
  STATIC_REQUIRE(7.5_m % 2 + 1'000_m - 0.25_m == 1001.25_m);
  STATIC_REQUIRE(static_cast<int>(-7.9_m) == -7);
  STATIC_REQUIRE(static_cast<double>(0.5_m) == 0.5);
  decimal x = 10;
  ((((x += 2) -= 0.5_m) *= 4) /= 8) %= 2;
  CHECK(to_string(x++) == "1.75");
  CHECK(to_string(--x) == "1.75");
  CHECK(MESSAGE_OF(division_by_zero, x / 0) == "1.75 / 0 divides by zero in decimal");
  CHECK_THROWS_AS(x % 0, division_by_zero);
  CHECK(MESSAGE_OF(arithmetic_overflow, static_cast<std::uint8_t>(256_m)) == "256 overflows uint8");
  CHECK_THROWS_AS(decimal(std::numeric_limits<double>::quiet_NaN()), not_finite_operand);
}

TEST_CASE("a remainder never overflows") {
  // .NET 10 throws here. With 10^28 = -1 modulo 10^28 + 1, the remainder is 8 * (10^28 + 1) - a.
  CHECK(79228162514264337593543950331_m % 1.0000000000000000000000000001_m ==
        0.0771837485735662406456049677_m);
}

TEST_CASE("rounding functions") {
  CHECK(to_string(round(2.345_m, 2)) == "2.34");
  CHECK(to_string(round<rounding::tie_away_from_zero>(2.345_m, 2)) == "2.35");
  CHECK(to_string(round<rounding::tie_toward_zero>(2.355_m, 2)) == "2.35");
  CHECK(to_string(round(2.5_m, 4)) == "2.5");
  CHECK_THROWS_AS(round<rounding::exact>(2.5_m), inexact_result);
  CHECK_THROWS_AS(round(2.5_m, 29), argument_error);
  CHECK_THROWS_AS(round(2.5_m, -1), argument_error);
  CHECK((floor(-2.5_m) == -3 && ceil(-2.5_m) == -2 && trunc(-2.5_m) == -2 && abs(-2_m) == 2));
  CHECK(to_string(remove_trailing_zeros(1200.500000000000000000_m)) == "1200.5");
  CHECK(to_string(remove_trailing_zeros(100.00_m)) == "100");
}

TEST_CASE("the correctly rounded conversions give the .NET 11 documentation's answers") {
  CHECK(to_string(decimal::nearest_to(1.23)) == "1.2299999999999999822364316060");
  CHECK(to_string(decimal::nearest_to(100.5)) == "100.5");
  CHECK(decimal::nearest_to(-0.0).to_bits() == decimal{}.to_bits());
  CHECK(decimal::nearest_to(-1e-30).to_bits() == decimal{}.to_bits());
  CHECK(to_string(decimal::nearest_to(0.1)) == "0.1000000000000000055511151231");
  CHECK((10000000000000.099609375_m).to_nearest<double>() == 10000000000000.099609375);
  CHECK(static_cast<double>(10000000000000.099609375_m) == 10000000000000.09765625);
  CHECK((95.00000000000000000000_m).to_nearest<double>() == 95.0);
}

TEST_CASE("equal values hash alike") {
  const std::unordered_set<decimal> set{1_m, 1.0_m,   1.0000000000000000000000000000_m,
                                        0_m, -0.00_m, 10_m};
  CHECK(set.size() == 3);
  CHECK(std::hash<decimal>{}(1.0_m) == std::hash<decimal>{}(1.00_m));
  CHECK(std::hash<decimal>{}(1.0_m) != std::hash<decimal>{}(-1.0_m));
  CHECK(1 + limits::epsilon() == 1.0000000000000000000000000001_m);
}

}  // namespace
