#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include <truemul/sum.hpp>

#include "support/catch.hpp"

namespace {

using namespace truemul;
using std::int64_t;

TEST_CASE("only the end of a sum must fit", "[columns]") {
  const std::vector<int64_t> a{int64_t{1} << 62, int64_t{1} << 62, 6};
  CHECK(sum_of_products(a, std::vector<int64_t>{4, -4, 7}) == 42);
  CHECK(MESSAGE_OF(arithmetic_overflow, sum_of_products(a, 1)) ==
        "the sum of 3 products overflows int64");
  CHECK(sum_of_products<overflow::saturate>(a, -2) == INT64_MIN);
  CHECK(sum_of_products<overflow::silent>(a, 2) == 12);
  CHECK(!sum_of_products<overflow::null>(a, 2));
  const std::vector<int> many(100'000, INT32_MIN);
  CHECK(to_string(sum_of_products<sql_decimal<24, 0>>(many, many)) == "461168601842738790400000");
}

TEST_CASE("no order changes a float sum", "[columns]") {
  std::array terms{-1e16, 1.0, 1e16};
  do {
    CHECK(sum_of_products(terms, 1) == 1);
  } while (std::next_permutation(terms.begin(), terms.end()));
  std::vector<double> huge(1001, 1e308);
  std::vector<double> signs(1001, 1e308);
  std::fill_n(signs.begin(), 500, -1e308);
  huge.back() = 0x1p-1074;
  signs.back() = 0.25;
  CHECK(sum_of_products(huge, signs) == 0);
  CHECK(sum_of_products<rounding::ceiling>(huge, signs) == 0x1p-1074);
}

TEST_CASE("a float sum has IEEE's zeros, infinities and NaN", "[columns]") {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const auto with = [](double first, double last, double others = 1) {
    std::vector<double> terms(100, others);
    terms.front() = first;
    terms.back() = last;
    return terms;
  };
  CHECK(sum_of_products(with(infinity, -1e308), -2) == -infinity);
  CHECK(std::isnan(sum_of_products(with(infinity, -infinity), 1)));
  CHECK(std::isnan(sum_of_products(with(infinity, 1), with(0, 1))));
  CHECK(sum_of_products(with(1e308, 1e308), 1) == infinity);
  CHECK_THROWS_AS((sum_of_products<sql_decimal<9, 2>>(with(infinity, 1), 1)), not_finite_operand);
  CHECK(std::signbit(sum_of_products(with(0, 0, 0), -1.0)));
  CHECK(!std::signbit(sum_of_products(with(3, -3, 0), 1.0)));
  CHECK(std::signbit(sum_of_products<rounding::floor>(with(3, -3, 0), 1.0)));
}

TEST_CASE("nulls are skipped, and a sum of none is empty", "[columns]") {
  const std::vector a{2, INT32_MAX, 4};
  const std::uint8_t some = 0b101;
  const std::uint8_t none = 0;
  CHECK(sum_of_products(nullable(a, &some), a) == 20);
  CHECK(sum_of_products(nullable(a, &none), a) == std::nullopt);
  CHECK(sum_of_products(a, std::optional<int>{}) == std::nullopt);
  CHECK(sum_of_products(std::vector<int>{}, 3) == 0);
  product_sum<int, int> total;
  total.add(nullable(a, &some), 10);
  total.add(std::nullopt, 1);
  CHECK_THROWS_AS(total.add(a, std::vector{1}), argument_error);
  CHECK_THROWS_AS(total.add(1, int64_t{1} << 40), arithmetic_overflow);
  CHECK((total.count() == 2 && total.value() == 60 && total.try_value<std::int8_t>() == 60));
}

TEST_CASE("a sum of decimals keeps the scale of its finest product", "[columns]") {
  constexpr auto total = [] {
    product_sum<decimal, int> sum;
    sum.add(19.99_m, 3);
    sum.add(-0.005_m, 1);
    return sum += sum;
  }();
  STATIC_REQUIRE(total.value<sql_decimal<18, 1>, overflow::error, rounding::tie_to_even>() ==
                 119.9_m);
  CHECK(to_string(total.value()) == "119.930");
  std::vector<decimal> prices(1000, 19.99_m);
  prices[500] = -0.001_m;
  CHECK(to_string(sum_of_products(prices, std::vector(1000, 1.5_m))) == "29955.0135");
}

TEST_CASE("a SQL decimal sum gets ten more digits, up to the cap") {
  using price = sql_decimal<15, 2>;
  const product_sum<price, price> total;
  STATIC_REQUIRE(std::same_as<decltype(total.value()), sql_decimal<40, 4>>);
  STATIC_REQUIRE(std::same_as<decltype(total.value<rules::spark>()), sql_decimal<38, 4>>);
  STATIC_REQUIRE(std::same_as<decltype(total.value<rules::duckdb>()), sql_decimal<38, 4>>);
  STATIC_REQUIRE(std::same_as<decltype(total.value<rules::sql_38>()), sql_decimal<38, 4>>);
}

TEST_CASE("under an engine's rule set, a sum has the type of that engine's SUM") {
  const std::vector<std::int8_t> tens(3, 10);
  const std::vector<int> large(2, 40000);
  STATIC_REQUIRE(std::same_as<decltype(sum_of_products<rules::arrow>(tens, tens)), int64_t>);
  STATIC_REQUIRE(std::same_as<decltype(sum_of_products<rules::polars>(large, large)), int>);
  STATIC_REQUIRE(std::same_as<decltype(product_sum<float, float>{}.value<rules::spark>()), double>);
  CHECK(sum_of_products<rules::arrow>(tens, tens) == 300);
  CHECK(sum_of_products<rules::arrow>(large, large) == 3'200'000'000);
  CHECK((sum_of_products<rules::duckdb>(large, large) == 3'200'000'000));
}

// Laid out from docs/sums.md with Python's struct and zlib.
constexpr std::string_view stored_state =
    "544d5053010000060d090200040000000200000000000000"
    "c5e8ffffffffffffffffffffffffffffffffffffffffffff"
    "ffffffffffffffffffffffffffffffffffffffffffffffff"
    "727d4523";

std::vector<std::uint8_t> stored_bytes() {
  std::vector<std::uint8_t> bytes;
  for (std::size_t i = 0; i < stored_state.size(); i += 2) {
    bytes.push_back(
        static_cast<std::uint8_t>(std::stoi(std::string(stored_state.substr(i, 2)), nullptr, 16)));
  }
  return bytes;
}

using stored_sum = product_sum<sql_decimal<9, 2>, int>;

TEST_CASE("a sum's state has the documented bytes") {
  stored_sum total;
  total.add(sql_decimal<9, 2>(19.99_m), -3);
  total.add(sql_decimal<9, 2>(0.5_m), 1);
  CHECK(std::ranges::equal(total.to_bytes(), stored_bytes()));
  const auto wider = product_sum<sql_decimal<9, 2, 16>, int>::from_bytes(stored_bytes());
  CHECK((wider.count() == 2 && wider.value() == -59.47_m));
}

TEST_CASE("a state that is damaged, or of another type or version, is refused") {
  const std::vector<std::uint8_t> good = stored_bytes();
  for (std::size_t bit = 0; bit < 8 * good.size(); ++bit) {
    std::vector<std::uint8_t> bytes = good;
    bytes[bit / 8] ^= static_cast<std::uint8_t>(1U << bit % 8);
    const char* const cause = bit < 32 ? "do not start" : (bit < 40 ? "its version is" : "damaged");
    EXPECT(contains(stored_sum::try_from_bytes(bytes).error().message(), cause), bit);
  }
  CHECK(MESSAGE_OF(argument_error, stored_sum::from_bytes(std::span(good).first(30))) ==
        "cannot read a product_sum: it is damaged: it has 30 bytes, not 76");
  CHECK_THROWS_AS(stored_sum::from_bytes({}), argument_error);
  CHECK(MESSAGE_OF(argument_error, product_sum<sql_decimal<9, 3>, int>::from_bytes(good)) ==
        "cannot read a product_sum: its type is DECIMAL(9,2) * int32, not DECIMAL(9,3) * int32");
}

TEST_CASE("a state with more than its rows can have made is refused") {
  const auto with_count = [](auto sum, std::uint8_t count) {
    auto bytes = sum.to_bytes();
    bytes[16] = count;
    const std::size_t checked = bytes.size() - 4;
    detail::put_little_endian(&bytes[checked], detail::crc32_of(bytes.data(), checked), 4);
    return decltype(sum)::try_from_bytes(bytes);
  };
  product_sum<std::uint8_t, std::uint8_t> bytes;
  bytes.add(std::vector<std::uint8_t>(9, 255), std::uint8_t{255});
  CHECK(with_count(bytes, 9).has_value());
  CHECK(contains(with_count(bytes, 0).error().message(), "count of rows"));
  CHECK(!with_count(bytes, 8));
  product_sum<float, float> infinite;
  infinite.add(std::numeric_limits<float>::infinity(), 1.0F);
  CHECK(!with_count(infinite, 0));
}

TEST_CASE("a sum holds 2^63 rows of its largest product") {
  product_sum<int64_t, int64_t> total;
  total.add(INT64_MIN, INT64_MIN);
  for (int doubling = 0; doubling < 63; ++doubling) total += total;
  CHECK((total.count() == std::uint64_t{1} << 63 && total.value<double>() == 0x1p189));
  CHECK_THROWS_AS(total.add(1, 1), arithmetic_overflow);
}

TEST_CASE("under rules::substrait a sum is as wide as Substrait's", "[columns]") {
  const auto bytes =
      sum_of_products<rules::substrait>(std::vector<std::int8_t>{100, 100}, std::int8_t{1});
  const auto floats = sum_of_products<rules::substrait>(std::vector{0x1p24F, 1.0F}, 1.0F);
  using money = sql_decimal<5, 2>;
  STATIC_REQUIRE(std::same_as<decltype(product_sum<money, money>().value<rules::substrait>()),
                              sql_decimal<38, 4>>);
  STATIC_REQUIRE((std::same_as<decltype(bytes), const std::int64_t> &&
                  std::same_as<decltype(floats), const double>));
  CHECK((bytes == 200 && floats == 16777217));
}

}  // namespace
