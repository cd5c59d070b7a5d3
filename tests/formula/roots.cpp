// Powers, roots, significant digits and the products of ranges, inside a formula.
#include <cmath>
#include <limits>
#include <list>
#include <numeric>
#include <optional>
#include <ranges>
#include <vector>

#include <truemul/allocate.hpp>
#include <truemul/dynamic_formula.hpp>
#include <truemul/power.hpp>
#include <truemul/sum.hpp>

#include "support/catch.hpp"
#include "support/environment.hpp"

namespace roots_test {
namespace {

using namespace truemul;

constexpr double infinity = std::numeric_limits<double>::infinity();

constexpr auto two_months = 1350.00_m * power(1 + unrounded(0.04_m) / 12, 2);
static_assert(round(two_months, 2) == 1359.02_m);
static_assert(round(nth_root(unrounded(1.05_m), 12) - 1, 12) == 0.004074123784_m);

TEST_CASE("a base is not rounded first, and a tiny rate does not cancel") {
  CHECK(round(two_months, 2, rounding_mode::tie_away_from_zero) == 1359.02_m);
  CHECK(round(two_months, 2, rounding_mode::tie_toward_zero) == 1359.01_m);
  const auto i = unrounded(0.00001_m) * 600 / 31536000;
  CHECK(round(3'000'000'000 * i / (1 - pow(1 + i, -3)) - 1'000'000'000, 20) ==
        0.38051750382930729983_m);
}

TEST_CASE("no factor underflows alone") {
  CHECK(round(1e30 * power(unrounded(0.5), 100), 2) == 0.79_m);
  CHECK(product_of(std::vector{1e200, 1e200, 1e-300, 1e-100}) == 1.0);
}

TEST_CASE("a rational root is exact") {
  CHECK(number_cast<int, rounding::exact>(power(sqrt(unrounded(4)), 5)) == 32);
  CHECK(to_string(number_cast<decimal>(sqrt(unrounded(1.21_m)))) == "1.1");
  CHECK(to_string(number_cast<decimal>(truemul::sqrt(unrounded(4)) - 2)) == "0");
  CHECK(to_string(round_to_digits(sqrt(unrounded(4)) - 2, 3)) == "0.00");
  CHECK(power<double>(unrounded(1) / 2, 3) == 0.125);
  CHECK(round(sqrt(unrounded(6.25)), 0) == 2);
  CHECK(nth_root(unrounded(-8) / 27, 3) == unrounded(-2) / 3);
  CHECK(try_number_cast<double, rounding::exact>(sqrt(unrounded(2))).error() ==
        error_kind::inexact);
  CHECK(number_cast<double>(sqrt(unrounded(2))) == std::sqrt(2.0));
  CHECK(to_string(sqrt(dynamic_formula(2)).round(5)) == "1.41421");
}

TEST_CASE("roots and powers of what is not a finite number above zero") {
  CHECK(std::isnan(number_cast<double>(sqrt(unrounded(-1)))));
  CHECK(std::isnan(number_cast<double>(sqrt(1 - sqrt(unrounded(2))))));
  CHECK(try_round(sqrt(unrounded(-1)), 2).error() == error_kind::not_finite);
  CHECK(std::signbit(number_cast<double>(sqrt(unrounded(-0.0)))));
  CHECK(number_cast<double>(sqrt(unrounded(infinity))) == infinity);
  CHECK(number_cast<double>(-sqrt(unrounded(2)) * infinity) == -infinity);
  CHECK(number_cast<double>(sqrt(unrounded(2)) / infinity) == 0);
  CHECK(number_cast<int, rounding::exact>(sqrt(unrounded(2)) *
                                          (unrounded(1) / 3 - unrounded(2) / 6)) == 0);
  CHECK(number_cast<int, rounding::exact>(power(sqrt(unrounded(2)), 0)) == 1);
  CHECK(try_round(power(unrounded(0), -1)).error() == error_kind::division_by_zero);
  CHECK(try_round(power(unrounded(1) / 0, 0)).error() == error_kind::division_by_zero);
  CHECK(try_round(sqrt(unrounded(2)) / (unrounded(1) - 1)).error() == error_kind::division_by_zero);
  CHECK(try_round(nth_root(unrounded(2), -2)).error() == error_kind::bad_argument);
  CHECK_THROWS_WITH(round(nth_root(unrounded(2), 0)),
                    "nth_root(2, 0) has a root of a degree below 1");
  CHECK_THROWS_AS(nth_root(dynamic_formula(2), 0), argument_error);
}

TEST_CASE("vast exponents and degrees") {
  constexpr auto most = std::numeric_limits<std::uint64_t>::max();
  CHECK(round(1 - power(unrounded(0.5_m), most), 2) == 1);
  CHECK(round(power(unrounded(0.5_m), most), 2, rounding_mode::ceiling) == 0.01_m);
  CHECK(number_cast<int, overflow::saturate>(power(unrounded(-3), most)) ==
        std::numeric_limits<int>::min());
  CHECK(number_cast<double>(power(unrounded(3), 1'000'000) / power(unrounded(3), 999'998)) == 9);
  // 2^(1/k) is 1 + ln(2) / k, to 39 places.
  CHECK(round(nth_root(unrounded(2), most), 23) == 1.00000000000000000003758_m);
  CHECK(number_cast<std::uint8_t, overflow::unchecked>(power(unrounded(3), 400)) ==
        power<std::uint8_t, overflow::unchecked>(3, 400));
}

TEST_CASE("what cannot be settled is an error") {
  const auto two = sqrt(unrounded(2)) * sqrt(unrounded(2));
  CHECK(to_string(round(two, 2)) == "2.00");
  CHECK(try_round(two, 2, rounding_mode::floor).error() == error_kind::bad_argument);
  CHECK(try_number_cast<int, rounding::exact>(two - 2).error() == error_kind::bad_argument);
  CHECK(try_round(1 / (two - 2)).error() == error_kind::bad_argument);
  CHECK_THROWS_AS(two == 2, argument_error);
  CHECK_THROWS_WITH(number_cast<int>(two),
                    "nth_root(2, 2) * nth_root(2, 2) cannot be settled: it has an irrational root "
                    "or is too long to be exact, and its bounds round differently");
  CHECK(round((two - 2) * 0, 2, rounding_mode::floor) == 0);
  CHECK_THROWS_AS((number_cast<int, overflow::unchecked>(power(unrounded(3), 100'000))),
                  argument_error);
}

TEST_CASE("a long formula of doubles compiles, and is exact") {
  const auto cube = [](double x) { return unrounded(x) * x * x; };
  CHECK(number_cast<double>(cube(0x1p900) * cube(3) * cube(0x1p-901) + 1) == 4.375);
  CHECK(cube(1e300) * cube(1e300) + cube(1e-300) * cube(1e-300) > 0);
  CHECK(cube(0.1) * cube(0.3) * cube(0.7) == cube(0.7) * cube(0.1) * cube(0.3));
}

TEST_CASE("a subnormal operand counts, even where the processor takes it for zero") {
  const volatile double tiny = 5e-324;
  const volatile double one = 1;
  const hostile_environment environment(FE_TONEAREST);
  const auto sum = unrounded(double{tiny}) + double{one};
  CHECK(number_cast<int, rounding::ceiling>(sum) == 2);
  CHECK(try_number_cast<double, rounding::exact>(sum).error() == error_kind::inexact);
  CHECK(sum > 1.0);
}

TEST_CASE("significant digits") {
  CHECK(to_string(round_to_digits(unrounded(1) / 1.95583_m, 6)) == "0.511292");
  CHECK(to_string(round_to_digits(0.0999999951_m, 7)) == "0.1000000");
  CHECK(to_string(round_to_digits(12350, 3)) == "12400");
  CHECK(to_string(round_to_digits(2, 4)) == "2.000");
  CHECK(to_string(round_to_digits(0.0, 3)) == "0.00");
  CHECK(round_to_digits<rounding::floor>(-1.5e-27_m, 6) == -1.5e-27_m);
  CHECK(try_round_to_digits(1e29, 1).error() == error_kind::overflow);
  CHECK(try_round_to_digits(1, 0).error() == error_kind::bad_argument);
  CHECK_THROWS_WITH(round_to_digits(1, 30), "a decimal has from 1 to 29 significant digits");
}

TEST_CASE("the product of a range") {
  CHECK(product_of(std::vector<int>{}) == 1);
  CHECK(product_of(std::list<std::optional<int>>{3, std::nullopt, -4}) == -12);
  CHECK(product_of(std::vector{1 << 30, 1 << 30, 1 << 30, 0}) == 0);
  CHECK(try_product_of(std::vector{1 << 30, 2}).error() == error_kind::overflow);
  CHECK(product_of<std::uint8_t, overflow::unchecked>(std::vector{255, 255, 7}) == 7);
  CHECK(to_string(product_of(std::vector{1.10_m, 2.0_m})) == "2.200");
  CHECK(std::isnan(product_of(std::vector{infinity, 0.0})));
  CHECK(product_of<sql_decimal<9, 4>>(
            std::vector{1 + unrounded(0.04_m) / 12, 1 + unrounded(0.08_m) / 12}) == 1.0100_m);

  CHECK(product_of<std::int64_t>(std::views::iota(1, 21)) == 2432902008176640000);
}

TEST_CASE("a sum adds and ends as a formula does, and a cast takes its mode at run time") {
  std::vector<product_sum<decimal, int>> parts(3);
  for (auto& part : parts) part.add(0.415_m, 1);
  const auto sum = std::reduce(parts.begin(), parts.end());
  CHECK(sum.count() == 3);
  CHECK(round(sum, 2) == 1.24_m);
  CHECK(try_round(sum, 2, rounding_mode::ceiling) == 1.25_m);
  CHECK(round_to_digits(sum, 2) == 1.2_m);
  CHECK(number_cast<sql_decimal<9, 2>>(sum) == 1.25_m);
  CHECK(try_number_cast<int>(sum) == 1);
  CHECK(number_cast<int>(sum, rounding_mode::ceiling) == 2);
  CHECK(number_cast<std::int8_t, overflow::saturate>(unrounded(1000) / 3, rounding_mode::floor) ==
        127);
  CHECK(try_number_cast<int>(1.5, static_cast<rounding_mode>(99)).error() ==
        error_kind::bad_argument);
  CHECK(round(as_printed(2.675), 2) == 2.68_m);
}

TEST_CASE("a credit note is split") {
  CHECK(allocate(-10.00_m, {-30.00_m, -70.00_m}) == std::vector{-3.00_m, -7.00_m});
  CHECK(allocate(5, {-3, 7}) == std::vector{-4, 9});
  CHECK(allocate(0, {0, 0}) == std::vector{0, 0});
  CHECK(try_allocate(5, {-1, 1}).error() == error_kind::bad_argument);
  CHECK(try_allocate(5U, {-3, 7}).error() == error_kind::overflow);
  CHECK(try_allocate(1, {1e300, -1e300, 1e-300}).error() == error_kind::overflow);
}

TEST_CASE("the remainder of SQL decimals") {
  const sql_decimal<2, 1> x(-7.5_m);
  STATIC_REQUIRE(std::same_as<decltype(x % 2), sql_decimal<2, 1>>);
  CHECK(to_string(x % 2) == "-1.5");
  CHECK(to_string(100 % x) == "2.5");
  CHECK(to_string(x % 0.04_m) == "-0.02");
  CHECK(to_string(parse<dynamic_decimal>("1e75") % parse<dynamic_decimal>("7e-76")) ==
        "0." + std::string(75, '0') + "3");
  CHECK_THROWS_WITH(x % 0, "-7.5 % 0 divides by zero");
  auto y = x;
  CHECK((y %= 2) == -1.5_m);
  CHECK_THROWS_AS(y %= 0.04_m, inexact_result);
}

}  // namespace
}  // namespace roots_test
