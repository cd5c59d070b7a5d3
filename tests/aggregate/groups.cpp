// Grouped sums through their templates: their calls, their errors, and their memory.
#include <cmath>
#include <limits>
#include <new>
#include <string>
#include <vector>

#include <truemul/grouped_sum.hpp>

#include "support/catch.hpp"
#include "support/generate.hpp"
#include "support/memory.hpp"

// NOLINTNEXTLINE(misc-new-delete-overloads): the block is that of the usual new[]
void* operator new[](std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  if (rationed_memory::left == 0) return nullptr;
  if (rationed_memory::left != rationed_memory::unlimited) --rationed_memory::left;
  try {
    return ::operator new[](bytes);
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

namespace {

using namespace truemul;

using numbers = std::vector<int>;

TEST_CASE("rows that add up to zero do not put off a group's carries", "[columns]") {
  const std::vector<double> x(51, 19.99);
  product_sum<double, double> zero;
  zero.add(0.0, 1.0);
  grouped_product_sum<double, double> sums(1);
  sums.add(std::vector{19.99}, 19.99, numbers{0});
  // Each zero is the 256th row since the one before.
  for (int batch = 1; batch <= 200; ++batch) {
    sums.add(x, x, numbers(x.size(), 0));
    if (batch % 5 == 0) sums.add(0, zero);
  }
  // Python: float(Fraction(19.99)**2 * 10201)
  CHECK(sums[0].value() == 4076320.6200999995);
}

TEST_CASE("groups add, grow, merge and give their values", "[columns]") {
  const std::vector prices{19.99_m, 0.125_m, 5_m, 7_m};
  const std::uint8_t not_the_last = 0b0111;
  grouped_product_sum<decimal, int> totals(2);
  totals.add(prices, numbers{3, 5, -2, 1}, numbers{1, 1, 0, -9}, {&not_the_last});
  CHECK((to_string(totals[0].value()) == "-10" && to_string(totals[1].value()) == "60.595"));
  totals.resize(3);
  totals.add(nullable(prices, &not_the_last), 2, numbers{2, 2, 2, 99});
  CHECK(totals[2].count() == 3);
  CHECK(totals.values() == std::vector{-10_m, 60.595_m, 50.23_m});

  grouped_product_sum<decimal, int> coarse(2);
  coarse.merge(totals, numbers{1, 0, 1});
  coarse += coarse;
  coarse.add(0, totals[0]);
  CHECK(coarse.values<int, rounding::floor>() == numbers{111, 80});
  CHECK_THROWS_WITH((coarse.values<sql_decimal<2, 0>>()),
                    "the sum of 5 products overflows DECIMAL(2,0) at row 0");
  coarse.resize(1);
  coarse.resize(2);
  CHECK(coarse[1].count() == 0);
}

TEST_CASE("a group's value has a sum's places, signed zeros and infinities", "[columns]") {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  grouped_product_sum<double, float> floats(8);
  floats.add(std::vector{-0.0, 1.5, -1.5, -infinity, 2.0, infinity, -infinity, 0x1p90, 0.375,
                         0x1p-1074, 1e300, 1e-300},
             2.0F, numbers{0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 7});
  const std::vector<double> nearest = floats.values();
  CHECK((std::signbit(nearest[0]) && nearest[0] == 0 && !std::signbit(nearest[1]) &&
         nearest[1] == 0));
  CHECK(std::signbit(floats.values<double, rounding::floor>()[1]));
  CHECK((nearest[2] == -infinity && std::isnan(nearest[3])));
  CHECK(std::vector(nearest.begin() + 4, nearest.end()) ==
        std::vector{0x1p91, 0.75, 0x1p-1073, 2e300});

  grouped_product_sum<double, decimal> mixed(3);
  mixed.add(std::vector{0x1p80, 0.5, 0.0}, std::vector{1.5_m, 3_m, 1.25_m}, numbers{0, 1, 2});
  const std::vector<decimal> exact = mixed.values<decimal>();
  // Python: 2**80 * 3 // 2
  CHECK(to_string(exact[0]) == "1813388729421943762059264.0");
  CHECK((to_string(exact[1]) == "1.5" && to_string(exact[2]) == "0.00"));

  // The places of a row that was taken back do not stay.
  grouped_product_sum<decimal, int> totals(1);
  totals.add(1.5_m, 3, numbers{0});
  CHECK_THROWS_AS(totals.add(0.0001_m, 1, numbers{0, 1}), argument_error);
  CHECK(to_string(totals.values()[0]) == "4.5");
}

TEST_CASE("a bad group or length names its cause, and changes nothing", "[columns]") {
  grouped_product_sum<double, double> totals(2);
  const std::vector<double> values{-1e300, 1e-300, std::numeric_limits<double>::infinity(), 1};
  totals.add(3.0, 0.5, numbers{0});
  const auto before = std::array{totals[0].to_bytes(), totals[1].to_bytes()};
  CHECK_THROWS_WITH(totals.add(values, values, numbers{0, 0, 1, -1}),
                    "group -1 is not among the 2 groups at row 3");
  CHECK_THROWS_WITH(totals.add(values, 1.0, numbers{0}),
                    "unequal lengths: an operand has 4 rows, and there are 1 group numbers");
  CHECK_THROWS_WITH(totals.merge(totals, numbers{1, 2}),
                    "group 2 is not among the 2 groups at row 1");
  CHECK_THROWS_WITH(totals.merge(totals, numbers{1}),
                    "unequal lengths: the other sum has 2 groups, and there are 1 group numbers");
  CHECK_THROWS_WITH((totals += grouped_product_sum<double, double>(3)),
                    "group 2 is not among the 2 groups");
  CHECK_THROWS_WITH(totals[2], "group 2 is not among the 2 groups");
  CHECK_THROWS_AS(totals.resize(SIZE_MAX), std::bad_alloc);
  CHECK((totals.size() == 2 && before == std::array{totals[0].to_bytes(), totals[1].to_bytes()}));
}

TEST_CASE("a group holds 2^63 rows", "[columns]") {
  grouped_product_sum<double, double> doubles(1);
  grouped_product_sum<int, int> ints(1);
  const rationed_memory none(0);
  doubles.add(-0x1.fffffffffffffp0, 0x1.fffffffffffffp0, numbers{0});
  ints.add(INT32_MIN, INT32_MIN, numbers{0});
  for (int i = 0; i < 63; ++i) {
    doubles += doubles;
    ints += ints;
  }
  CHECK_THROWS_AS(doubles.add(1.0, 1.0, numbers{0}), arithmetic_overflow);
  CHECK_THROWS_AS(ints.add(1, 1, numbers{0}), arithmetic_overflow);
  CHECK_THROWS_AS(ints += ints, arithmetic_overflow);
  CHECK((doubles[0].value() == -0x1.ffffffffffffep64 && ints[0].value<double>() == 0x1p125));
  CHECK((doubles.values()[0] == -0x1.ffffffffffffep64 && ints.values<double>()[0] == 0x1p125));
}

TEST_CASE("doubles over 100 binades stay in a group's 64 bytes", "[columns]") {
  STATIC_REQUIRE(detail::group_size(detail::accumulator_form::binary) == 64);
  STATIC_REQUIRE(detail::group_size(detail::accumulator_form::fixed) == 40);
  generator random(2101);
  for (int lowest = -150; lowest < -40; ++lowest) {
    std::vector<double> columns[2];
    numbers groups;
    for (int row = 0; row < 700; ++row) {
      const double digits =
          static_cast<double>(random.next() >> 11 | 1ULL << 52) * (random.one_in(2) ? 1 : -1);
      columns[0].push_back(std::ldexp(digits, lowest + random.between(0, 98)));
      columns[1].push_back(
          random.one_in(9) ? 0 : static_cast<double>(random.next() >> 11 | 1ULL << 52));
      groups.push_back(lowest % 2 == 0 ? 0 : row % 2);
    }
    grouped_product_sum<double, double> totals(2);
    const rationed_memory none(0);
    CHECK_NOTHROW(totals.add(columns[0], columns[1], groups));
    CHECK_NOTHROW(totals.merge(totals, numbers{1, 0}));
    CHECK(totals[0].value() == sum_of_products(columns[0], columns[1]));
    CHECK(totals.values()[0] == totals[0].value());
  }
}

}  // namespace
