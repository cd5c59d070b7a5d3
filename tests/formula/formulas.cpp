// Formulas, powers, means and shares: the contract's examples, the edges, and the errors.
#include <array>
#include <cmath>
#include <list>
#include <ranges>
#include <sstream>

#include <truemul/dynamic_formula.hpp>
#include <truemul/truemul.hpp>

#include "support/catch.hpp"

namespace {

using namespace truemul;
using std::int16_t, std::int64_t, std::uint64_t;
using enum rounding_mode;

constexpr double inf = std::numeric_limits<double>::infinity();
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

template <class T>
std::string listed(const std::vector<T>& parts) {
  std::string text;
  for (const T& part : parts) text += (text.empty() ? "" : " ") + to_string(dynamic_decimal(part));
  return text;
}

constexpr auto line = unrounded(19.99_m) * 3 * (1 - 0.05_m) * (1 + 0.0825_m);  // 61.67164875
static_assert(round(line, 2) == 61.67_m && round_to_multiple(line, 0.05_m) == 61.65_m);
static_assert(number_cast<double>(unrounded(0.1) * 10 - 1) == 0x1p-54);
static_assert(power(3, 19) == 1162261467 && power(1.005_m, 360) > 6);

TEST_CASE("a formula is rounded once") {
  CHECK(to_string(round(unrounded(1.000000000000001_m) * 0.004999999999999995_m, 2,
                        tie_away_from_zero)) == "0.00");
  CHECK(try_number_cast<uint64_t>(unrounded(UINT64_MAX / 8) * 8 + 16).error() ==
        error_kind::overflow);
  CHECK(number_cast<uint64_t, overflow::silent>(unrounded(UINT64_MAX / 8) * 8 + 16) == 8);
  CHECK(!number_cast<int, overflow::null>(unrounded(INT32_MAX) + 1).has_value());
  CHECK(number_cast<int16_t, overflow::saturate, rounding::tie_toward_positive>(
            unrounded(int16_t{-32768}) * int16_t{-32768} / 32768) == 32767);
  CHECK(to_string(round(line, 10)) == "61.6716487500");
  CHECK(to_string(round<rounding::ceiling>(line, -1)) == "70");
  CHECK(to_string(round(line, INT32_MIN)) == "0");
  CHECK(try_round(line, -40, ceiling).error() == error_kind::overflow);
  CHECK(try_round(line, 28).error() == error_kind::overflow);
  CHECK(!round(-line / 1000000, 2).is_negative());
  CHECK(to_string(number_cast<decimal>(unrounded(1.50_m) * 2 / 3)) == "1.00");
  CHECK(to_string(number_cast<decimal>(unrounded(100) / 0.08_m)) == "1250");
  CHECK(number_cast<sql_decimal<5, 2>>(unrounded(as_printed(0.575)) * 1) == 0.58_m);
  CHECK(try_number_cast<std::int8_t>(300).error() == error_kind::overflow);
}

TEST_CASE("the four modes that complete Substrait's ten") {
  CHECK(round(-5.1_m, 0, away_from_zero) == -6);
  CHECK((round(0.5_m, 0, tie_toward_positive) == 1 && round(-0.5_m, 0, tie_toward_positive) == 0));
  CHECK(round(sql_decimal<3, 1>(-0.5_m), 0, tie_toward_negative) == -1);
  CHECK(round(parse<dynamic_decimal>("2.5"), 0, tie_to_odd) == 3);
  CHECK(multiply<rounding::tie_toward_negative>(1e308, 10.0) == inf);
  // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange)
  const auto no_mode = static_cast<rounding_mode>(12);
  CHECK(MESSAGE_OF(argument_error, round(line, 2, no_mode)) == "12 is not a rounding_mode");
  CHECK_THROWS_AS(round(1.5_m, 0, no_mode), argument_error);
  CHECK_THROWS_AS(round(sql_decimal<3, 1>(1), 0, no_mode), argument_error);
  CHECK(try_round_to_multiple(line, 1, no_mode).error() == error_kind::bad_argument);
}

TEST_CASE("a multiple has its step's type and scale") {
  CHECK(to_string(round_to_multiple(1.024_m, -0.050_m, ceiling)) == "1.050");
  CHECK((round_to_multiple(25, 10) == 20 &&
         round_to_multiple<rounding::ceiling>(4097u, 4096u) == 8192));
  CHECK(round_to_multiple(0.125, sql_decimal<3, 2>(0.25_m)) == 0.25_m);
  CHECK(to_string(round_to_multiple(line, parse<dynamic_decimal>("0.05"))) == "61.65");
  CHECK(MESSAGE_OF(arithmetic_overflow, round_to_multiple(line * 2, sql_decimal<3, 2>(0.05_m))) ==
        "round_to_multiple(19.99 * 3 * 0.95 * 1.0825 * 2, 0.05) overflows DECIMAL(3,2)");
  CHECK_THROWS_AS(round_to_multiple(line, 0), division_by_zero);
}

TEST_CASE("errors arise where a formula ends") {
  const auto broken = unrounded(1) / (unrounded(2) / (unrounded(3) - 3));
  CHECK(MESSAGE_OF(division_by_zero, number_cast<double>(broken)) ==
        "1 / (2 / (3 - 3)) divides by zero in double");
  CHECK(MESSAGE_OF(division_by_zero, broken < 1) == "1 / (2 / (3 - 3)) <=> 1 divides by zero");
  CHECK(try_number_cast<double>(unrounded(1.0) / 0.0).error() == error_kind::division_by_zero);
  CHECK(MESSAGE_OF(inexact_result, round(abs(unrounded(1) - 2) / 3, 2, exact)) ==
        "round(abs(1 - 2) / 3, 2) is not exact in decimal");
  CHECK(MESSAGE_OF(division_by_zero, number_cast<int>(-(unrounded(5) + 1) / 0)) ==
        "-(5 + 1) / 0 divides by zero in int32");
  CHECK(number_cast<int>(-(unrounded(5) + 1) * 2) == -12);
  CHECK(MESSAGE_OF(argument_error, round(line, 29)) == "a decimal has at most 28 places");
  CHECK_THROWS_AS(round(line * not_a_number, 2), not_finite_operand);
  CHECK(try_number_cast<int>(unrounded(1) / inf).error() == error_kind::not_finite);
  CHECK(try_number_cast<decimal>(unrounded(1) / inf + 1).error() == error_kind::not_finite);
}

TEST_CASE("NaN, infinities and zeros follow IEEE 754 into a float") {
  const double values[] = {0.0, -0.0, 2, -2, inf, -inf, not_a_number};
  const auto same = [](double a, double b) {
    return std::isnan(b) ? std::isnan(a) : a == b && std::signbit(a) == std::signbit(b);
  };
  for (const double a : values) {
    for (const double b : values) {
      INFO(a << ", " << b);
      CHECK(same(number_cast<double>(unrounded(a) + b), a + b));
      CHECK(same(number_cast<double>(unrounded(a) - b), a - b));
      CHECK(same(number_cast<double>(-abs(unrounded(a)) * b), -std::abs(a) * b));
      if (b != 0) CHECK(same(number_cast<double>(unrounded(a) / b), a / b));
      CHECK(((unrounded(a) <=> b) == (a <=> b)));
    }
  }
  CHECK(std::signbit(number_cast<double, rounding::floor>(unrounded(2) - 2)));
  CHECK(std::signbit(number_cast<double, rounding::floor>(unrounded(2.0) - 2)));
  CHECK(std::signbit(multiply(0.0, inf, -not_a_number)));
  CHECK(number_cast<double>(unrounded(1e308) * 1e308 / 1e308) == 1e308);
  CHECK((unrounded(0.1) * 3 < 0.1 * 3 && 0.3_m < unrounded(0.1) * 3));
}

TEST_CASE("powers") {
  CHECK(power<int64_t>(3, 39) == 4052555153018976267);
  CHECK(MESSAGE_OF(arithmetic_overflow, power(3, 20)) == "power(3, 20) overflows int32");
  CHECK((power(-2, 31) == INT32_MIN && power<overflow::saturate>(-3, 21) == INT32_MIN));
  CHECK(power<uint64_t, overflow::silent>(3, 41) == 18026252303461234787U);
  CHECK(to_string(power(1.005_m, 360)).ends_with("468089"));
  CHECK(to_string(power(1.15_m, 360)).starts_with("709"));
  CHECK(to_string(pow(1.10_m, 3)) == "1.331000");
  CHECK(to_string(power(2.0_m, -2)) == "0.25");
  CHECK((power(0, 0) == 1 && power(not_a_number, 0) == 1 && power(-inf, 3) == -inf &&
         power(inf, -1) == 0));
  CHECK(std::signbit(power(-0.0, 3)));
  CHECK(try_power(0.0, -1).error() == error_kind::division_by_zero);
  CHECK(try_power<decimal>(inf, -1).error() == error_kind::not_finite);
  CHECK((power(-1, INT64_MAX) == -1 && power(-1.00_m, INT64_MIN) == 1 &&
         power(0.5_m, INT64_MAX) == 0));
  CHECK((power(1.0000001, UINT64_MAX) == inf &&
         power<rounding::ceiling>(0.3, INT64_MAX) == 0x1p-1074));
  CHECK(try_power(1.005_m, INT64_MAX).error() == error_kind::overflow);
}

struct order_line {
  decimal price;
  int quantity;
};

TEST_CASE("sums take any input range") {
  std::list<order_line> lines;
  for (int i = 1; i <= 512; ++i) lines.push_back({i * 0.01_m, 2});
  const auto prices = lines | std::views::transform(&order_line::price);
  const std::vector<int> twos(512, 2);
  CHECK(sum_of_products(prices, lines | std::views::transform(&order_line::quantity)) == 2626.56_m);
  CHECK(sum_of_products(twos, prices) == 2626.56_m);
  CHECK(sum_of_products(
            std::views::iota(0, 1000) | std::views::filter([](int x) { return x % 2 != 0; }), 1) ==
        250000);
  struct {
    int count : 12;
  } packed{3};
  CHECK(sum_of_products(twos, packed.count) == 3072);
  std::istringstream in("1 2 3");
  CHECK(sum_of_products(std::views::istream<int>(in), std::array{4, 5, 6}) == 32);
  std::vector<std::optional<int>> some(512);
  CHECK(!sum_of_products(some, twos).has_value());
  some[3] = some[300] = some[511] = 1;
  std::vector<std::uint8_t> bits(65, 0xFF);
  bits[64] = 0;
  CHECK(sum_of_products(some, nullable(twos, bits.data(), 1)) == 4);

  product_sum<decimal, int> total;
  CHECK(MESSAGE_OF(argument_error, (total.add(prices, std::views::iota(0)), 0)) ==
        "the ranges have unequal lengths");
  CHECK(total.count() == 0);
  total.add(prices, 1);
  CHECK(round(unrounded(total) / total.count() * (1 + 0.2_m), 3) == 3.078_m);
}

TEST_CASE("a weighted mean lies among its values") {
  CHECK(weighted_mean(std::array{0.8, 0.8, 0.0}, std::array{0.6, 0.1, 0.0}) == 0.8);
  CHECK(weighted_mean(std::array{0.00000012345678_m}, std::array{0.000000000000000123_m}) ==
        0.00000012345678_m);
  const std::array values{1, 2, 4};
  CHECK(weighted_mean(values, std::list{1, 1, 2}) == 2.75);
  CHECK(weighted_mean<sql_decimal<2, 1>, rounding::floor>(values, std::array{1, 1, 2}) == 2.7_m);
  const std::uint8_t first_two = 0b011;
  const std::uint8_t last_two = 0b110;
  CHECK(weighted_mean(nullable(values, &first_two), values) == 5.0 / 3);
  CHECK(weighted_mean(nullable(values, &first_two), nullable(values, &last_two)) == 2);
  CHECK(!weighted_mean(std::vector<std::optional<int>>(3), values).has_value());
  CHECK(contains(MESSAGE_OF(division_by_zero, weighted_mean(values, std::array{1, -1, 0})),
                 "add up to 0"));
  CHECK(try_weighted_mean(values, std::array{1, 2}).error() == error_kind::bad_argument);
  CHECK(try_weighted_mean<int>(std::array{inf}, std::array{1}).error() == error_kind::not_finite);
}

TEST_CASE("a whole float divides as the integer does, and adds no places") {
  const auto quotient = [](auto x, auto y) {
    return to_string(number_cast<decimal>(unrounded(x) / y));
  };
  product_sum<double, int> sum;
  sum.add(256.0, 4);
  CHECK(quotient(1000, 8.0) == "125");
  CHECK(quotient(600, 24.0F) == "25");
  CHECK(quotient(10.0_m, 8.0) == "1.25");
  CHECK(quotient(1024.00_m, sum) == "1.00");
  CHECK(quotient(sum, 4096.0) == "0.25");
  CHECK(to_string(weighted_mean(std::array{5.00_m, -5.00_m}, std::array{50.0, 50.0})) == "0.00");
  CHECK(quotient(unrounded(100) / 8.0, 0.5_m) == "25");
  CHECK(to_string(number_cast<decimal>(unrounded(1) / sum + unrounded(1023) / sum)) == "1");
  // These are rounded, and lose their trailing zeros.
  CHECK(quotient(1, 0x1p38) == "0.000000000003637978807091713");
  CHECK(to_string(weighted_mean(std::array{1e-28_m, 1_m}, std::array{1.0, 7.0})) == "0.875");
}

TEST_CASE("shares add up") {
  CHECK(listed(allocate(100.00_m, 3)) == "33.34 33.33 33.33");
  CHECK(listed(allocate(-100_m, 3, 0.01_m)) == "-33.34 -33.33 -33.33");
  CHECK(listed(allocate(1.15_m, {1, 1, 1}, 0.05_m)) == "0.40 0.40 0.35");
  CHECK(listed(allocate(613, {98, 92, 98, 123, 102, 92})) == "99 93 99 125 104 93");
  CHECK(listed(allocate(5, {0, 7, 3})) == "0 4 1");
  CHECK(listed(allocate(INT64_MIN, 1)) == "-9223372036854775808");
  CHECK(listed(allocate(sql_decimal<4, 2>(10), std::views::iota(1, 4), 1)) == "2.00 3.00 5.00");
  CHECK(MESSAGE_OF(argument_error, allocate(5, {1, -1})) ==
        "cannot allocate 5: the weights add up to zero");
  const auto cause = [](const auto& parts) { return std::string(parts.error().cause()); };
  CHECK(cause(try_allocate(5, {0, 0})) == "the weights add up to zero");
  CHECK(cause(try_allocate(5, std::vector<int>{})) == "the weights add up to zero");
  CHECK(cause(try_allocate(5, -1)) == "the count of parts is not positive");
  CHECK(cause(try_allocate(5, UINT64_MAX)) == "the count of parts is beyond any memory");
  CHECK(cause(try_allocate(1.01_m, 2, 0.05_m)) == "the total is not a multiple of the step");
  CHECK(cause(try_allocate(5, 2, 0)) == "the step is not positive");
  CHECK(cause(try_allocate(5, 2, 0.5_m)) == "the total's type does not hold the step");
  CHECK(try_allocate(1e28_m, 2, 0.01_m).error() == error_kind::overflow);
  CHECK(try_allocate(5, {1.0, inf}).error() == error_kind::not_finite);
}

template <number_format Format>
decimal read_as(const char* text) {
  return parse<decimal>(text, Format);
}

TEST_CASE("a currency symbol stands before or after") {
  constexpr number_format dollars{.currency = "$"};
  for (const char* text :
       {"-$5", "$-5", "($5)", "$(5)", "$ 5-", "-5$", "(5) $", "5- $", " -$ 5 "}) {
    CHECK(try_parse<decimal>(text, dollars) == -5_m);
  }
  CHECK(parse<decimal>("1.234,50\xC2\xA0\xE2\x82\xAC", {',', '.', "\xE2\x82\xAC"}) == 1234.50_m);
  CHECK(parse<decimal>("5EUR", {.currency = "EUR"}) == 5);
  for (const char* text : {"$", "$5$", "$$5", "5$5", "-$-5"})
    CHECK(!try_parse<decimal>(text, dollars));
  CHECK(contains(MESSAGE_OF(parse_error, parse<decimal>("-$5")), ".currency"));
  CHECK(contains(MESSAGE_OF(parse_error, parse<decimal>("Rs.500", {.currency = "Rs"})),
                 "may belong"));
  CHECK((parse<decimal>("Rs.500", {.currency = "Rs."}) == 500 &&
         parse<decimal>("$.5", dollars) == 0.5_m));
  CHECK_THROWS_AS(parse<decimal>("5 kr", {.currency = " kr"}), argument_error);
  const auto [point, separator] = number_format{',', '.'};
  CHECK((point == ',' && separator == '.' && read_as<number_format{',', '.'}>("1,5") == 1.5_m));
  CHECK_THROWS_AS(parse<decimal>("15", {.currency = "1"}), argument_error);
}

TEST_CASE("a formula from data is built in linear time, up to its limit") {
  const dynamic_formula cent(0.01_m);
  dynamic_formula leftward = cent;
  dynamic_formula rightward = cent;
  for (std::size_t terms = 1; terms < dynamic_formula::max_operands; ++terms) {
    leftward = leftward + cent;
    rightward = cent - rightward;
  }
  CHECK((to_string(leftward.round(2)) == "1000.00" && to_string(rightward.round(2)) == "0.00"));
  CHECK(MESSAGE_OF(arithmetic_overflow, leftward.value(type_id::int8)) ==
        "a formula of 100000 operands overflows int8");
  CHECK(contains(MESSAGE_OF(argument_error, leftward + cent), "at most 100000 operands"));
  dynamic_formula doubled = cent;
  for (int i = 0; i < 16; ++i) doubled = doubled + doubled;
  CHECK_THROWS_AS(doubled = doubled + doubled, argument_error);
  CHECK(to_string(doubled.round(2)) == "655.36");
}

TEST_CASE("a formula from data") {
  const auto of = [](const dynamic_value& x) { return dynamic_formula(x); };
  const dynamic_formula f = of(19.99_m) * of(3) * (of(1) - of(sql_decimal<3, 2>(0.05_m))) / of(7.0);
  CHECK(to_string(f.round(2)) == "8.14");
  CHECK(to_string(f.round(2, {{"rounding", {"FLOOR"}}})) == "8.13");
  CHECK(to_string(f.value(type_id::int8)) == "8");
  CHECK((f + of(std::nullopt)).round(2).is_null());
  CHECK((f * of(100)).value(type_id::int8, {{"overflow", {"NULL"}}}).is_null());
  CHECK(MESSAGE_OF(division_by_zero, (of(1) / (of(2) - of(2))).round(0)) ==
        "1 / (2 - 2) divides by zero in decimal");
  dynamic_formula vast = of(1e300);
  for (int i = 0; i < 4; ++i) vast = vast * vast;
  CHECK_THROWS_AS(vast.round(0), arithmetic_overflow);
  CHECK(to_string((vast / vast).round(2)) == "1.00");
  dynamic_formula zero = of(0);
  for (int i = 1; i <= 12; ++i) {
    zero = zero * of(1e300) / of(1e300);
    const dynamic_formula broken = of(1) / zero + of(1);
    CHECK_THROWS_AS(broken.value(type_id::float64), division_by_zero);
  }
  CHECK_THROWS_AS(of("1"), argument_error);
  CHECK_THROWS_AS(f.value(type_id::string), argument_error);
}

}  // namespace
