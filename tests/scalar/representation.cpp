// A program's own types, as operands, results and columns.
#include <array>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include <truemul/dynamic_value.hpp>
#include <truemul/grouped_sum.hpp>
#include <truemul/truemul.hpp>

#include "support/catch.hpp"

namespace own_types {

struct cents {
  std::int64_t count;
  bool operator==(const cents&) const = default;
};

/// Its columns go through the vector kernels.
enum class units : std::int32_t {};

/// An operand alone, which is larger than its number and owns memory.
struct line {
  std::string name;
  double weight;
};

/// Its `make` throws what truemul knows nothing of.
struct positive {
  int value = 1;
};

/// It has no default constructor.
struct money {
  constexpr explicit money(truemul::decimal given) : amount(given) {}
  truemul::decimal amount;
};

}  // namespace own_types

template <>
struct truemul::representation<own_types::money> {
  using type = decimal;
  static constexpr type get(own_types::money x) { return x.amount; }
  static constexpr own_types::money make(type x) { return own_types::money(x); }
};

template <>
struct truemul::representation<own_types::cents> {
  using type = sql_decimal<18, 2>;
  static constexpr type get(own_types::cents x) { return type::from_unscaled(x.count); }
  static constexpr own_types::cents make(type x) { return {x.unscaled()}; }
};

template <>
struct truemul::representation<own_types::units> {
  using type = std::int32_t;
  static constexpr bool same_bytes = true;
  static constexpr type get(own_types::units x) { return static_cast<type>(x); }
  static constexpr own_types::units make(type x) { return own_types::units{x}; }
};

template <>
struct truemul::representation<own_types::line> {
  using type = double;
  static type get(const own_types::line& x) { return x.weight; }
};

template <>
struct truemul::representation<own_types::positive> {
  using type = int;
  static type get(own_types::positive x) { return x.value; }
  static own_types::positive make(type x) {
    if (x <= 0) throw std::range_error("not positive");
    return {x};
  }
};

namespace own_types {
namespace {

using namespace truemul;

constexpr cents too_many{1'000'000'000'000'000'000};

static_assert(multiply<cents>(cents{1999}, 1.0825_m) == cents{2164});
static_assert(std::same_as<promote_t<cents, int>, promote_t<sql_decimal<18, 2>, int>>);

TEST_CASE("a program's own type in scalar calls") {
  CHECK(multiply(cents{150}, units{3}) == 4.50_m);
  CHECK(multiply(line{"bolts", 0.5}, 4, 3) == 6.0);
  CHECK(multiply<cents>(std::optional<cents>{}, 2) == std::nullopt);
  CHECK(multiply<cents>(std::optional{cents{5}}, 2) == cents{10});
  CHECK(multiply<units, overflow::null>(units{1 << 30}, 2) == std::nullopt);
  CHECK(multiply_divide<cents, rounding::ceiling>(cents{100}, 1, 3) == cents{34});
  CHECK(number_cast<cents>(0.125) == cents{13});
  CHECK(number_cast<double>(cents{25}) == 0.25);
  CHECK(power<cents>(cents{110}, 2) == cents{121});
  CHECK(product_of<cents>(std::vector{cents{150}, cents{300}}) == cents{450});
  CHECK(to_string(dynamic_value(cents{1999})) == "19.99");
  CHECK_THROWS_WITH(multiply<units>(units{1 << 30}, 2), "1073741824 * 2 overflows int32");
}

TEST_CASE("a program's own type in formulas and shares") {
  CHECK(number_cast<cents>(cents{135000} * power(1 + unrounded(0.04_m) / 12, 2)) == cents{135902});
  CHECK(number_cast<cents>(unrounded(cents{100}) / 3, rounding_mode::ceiling) == cents{34});
  CHECK(unrounded(cents{50}) == line{"half", 0.5});
  CHECK(round(cents{125}, 1) == 1.2_m);
  CHECK(round_to_multiple(1.23_m, cents{5}) == cents{125});
  CHECK(allocate(cents{100}, 3) == std::vector{cents{34}, cents{33}, cents{33}});
  CHECK(allocate(cents{115}, {units{1}, units{1}, units{1}}, cents{5}) ==
        std::vector{cents{40}, cents{40}, cents{35}});
}

TEST_CASE("a result needs no default constructor") {
  const std::vector amounts{money(2), money(4)};
  CHECK(multiply<money>(amounts[0], 3).amount == 6);
  CHECK(multiply<money, overflow::null>(amounts[0], 1e30) == std::nullopt);
  CHECK(number_cast<money>(unrounded(amounts[0]) / 8).amount == 0.25_m);
  CHECK(power<money>(amounts[0], 3).amount == 8);
  CHECK(sum_of_products<money>(amounts, 2).amount == 12);
  CHECK(weighted_mean<money>(amounts, std::vector{1, 1}).amount == 3);
}

TEST_CASE("a try_ call returns what get and make throw") {
  const std::vector many{cents{1}, too_many};
  CHECK_THROWS_AS(multiply(too_many, 1), arithmetic_overflow);
  CHECK_THROWS_AS(unrounded(too_many), arithmetic_overflow);
  CHECK(try_multiply(too_many, 1).error() == error_kind::overflow);
  CHECK(try_power<double>(too_many, 1).error() == error_kind::overflow);
  CHECK(try_product_of<double>(many).error() == error_kind::overflow);
  CHECK(try_round(too_many).error() == error_kind::overflow);
  CHECK(try_round_to_digits(too_many, 2).error() == error_kind::overflow);
  CHECK(try_round_to_multiple(1, too_many).error() == error_kind::overflow);
  CHECK(try_number_cast<double>(too_many, rounding_mode::floor).error() == error_kind::overflow);
  CHECK(try_allocate(5, many).error() == error_kind::overflow);
  CHECK(try_weighted_mean(many, std::vector{1, 1}).error() == error_kind::overflow);
  CHECK_THROWS_AS(multiply<positive>(positive{}, -1), std::range_error);
  CHECK(try_multiply<positive>(positive{}, -1).error() == error_kind::bad_argument);
  CHECK(try_number_cast<positive>(unrounded(1) - 1).error() == error_kind::bad_argument);
}

TEST_CASE("columns of a program's own type") {
  const std::vector prices{cents{1999}, too_many, cents{-5}};
  std::vector<cents> out(3, cents{7});
  const auto failed = try_multiply_columns<cents>(prices, 1.0825_m, out);
  CHECK((failed.error() == error_kind::overflow && failed.error().row() == 1));
  CHECK(out == std::vector{cents{2164}, cents{7}, cents{7}});
  CHECK_THROWS_AS(multiply_columns<cents>(prices, 2, out), arithmetic_overflow);

  const std::uint8_t valid = 0b101;
  std::uint8_t out_valid = 0;
  CHECK(multiply_columns<cents>(nullable(prices, &valid), units{2}, nullable(out, &out_valid)) ==
        1);
  CHECK((out[0] == cents{3998} && out[2] == cents{-10} && out_valid == valid));

  std::vector<units> counts(100, units{3});
  multiply_columns(counts, counts, counts);
  CHECK(counts == std::vector(100, units{9}));
  CHECK(try_multiply_columns<cents>(std::vector{1, 2, 3}, too_many, out).error() ==
        error_kind::overflow);

  std::array<double, 1> weights{};
  multiply_columns(std::vector{line{"bolts", 0.5}}, 3, weights);
  CHECK(weights[0] == 1.5);
}

TEST_CASE("sums of a program's own type") {
  const std::vector prices(1000, cents{1999});
  const std::vector counts(1000, units{2});
  CHECK(sum_of_products<cents>(prices, counts) == cents{3'998'000});
  CHECK(weighted_mean<cents>(prices, counts) == cents{1999});

  const std::vector some{cents{100}, too_many, cents{5}};
  const std::uint8_t valid = 0b101;
  product_sum<cents, units> sum;
  sum.add(cents{1}, units{3});
  sum.add(nullable(some, &valid), 2);
  CHECK_THROWS_AS(sum.add(some, 2), arithmetic_overflow);
  CHECK(sum.value<cents>() == cents{213});

  grouped_product_sum<cents, units> groups(2);
  groups.add(nullable(some, &valid), std::vector(3, units{2}), std::vector{1, 1, 0});
  CHECK(groups.values<cents>() == std::vector{cents{10}, cents{200}});
}

#ifdef __STDCPP_FLOAT64_T__
TEST_CASE("the extended floating-point types") {
  STATIC_REQUIRE(std::same_as<decltype(multiply<_Float64>(1.5F64, 2)), _Float64>);
  CHECK(multiply(1.5F64, 2.0F32) == 3.0);
  CHECK(number_cast<double>(unrounded(0.5F16) * 3) == 1.5);
  std::vector<_Float32> column(20, 1.5F32);
  multiply_columns(column, 2.0F, column);
  CHECK(static_cast<float>(column[19]) == 3.0F);
}
#endif

}  // namespace
}  // namespace own_types
