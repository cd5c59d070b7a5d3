// Sums of products against exact rationals, in any order and split, and through bytes.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include <truemul/sum.hpp>

#include "support/catch.hpp"
#include "support/engine.hpp"
#include "support/environment.hpp"
#include "support/stored.hpp"

namespace {

using namespace truemul;
using namespace oracle;

TEST_CASE("a sum of any numeric types is the exact sum, rounded once", "[columns]") {
  generator random(1212);
  for (int trial = 0; trial < 1500; ++trial) {
    const auto any_operand = [&random] {
      return random.one_in(6) ? data_type{type_id::decimal} : any_type(random);
    };
    const data_type types[] = {any_operand(), any_operand()};
    const data_type result = any_type(random);
    const auto how = static_cast<mode>(random.between(1, 7));
    INFO("trial " << trial << ": " << to_string(types[0]) << " * " << to_string(types[1])
                  << " into " << to_string(result) << ", " << name_of(how) << ", on "
                  << backend_name());
    const auto rows = static_cast<std::size_t>(random.one_in(50) ? 5000 : random.between(1, 200));
    std::vector<std::byte> columns[2];
    for (const std::size_t side : {0U, 1U}) {
      columns[side] = draw_column(random, types[side], rows,
                                  std::array{2, 4, 9, 15, 18, 23, 30}[random.next() % 7],
                                  random.one_in(2) ? 20 : 10000);
    }
    const auto at = [&](std::size_t side, std::size_t row) {
      return columns[side].data() + row * static_cast<std::size_t>(types[side].bytes);
    };
    std::vector<std::uint8_t> bits[2];
    for (std::vector<std::uint8_t>& bitmap : bits) {
      bitmap.resize(random.one_in(3) ? rows / 8 + 1 : 0);
      for (std::uint8_t& byte : bitmap)
        byte = static_cast<std::uint8_t>(random.next() | random.next());
    }
    const auto bitmap = [&](std::size_t which) {
      return bits[which].empty() ? nullptr : bits[which].data();
    };

    mpq_class total;
    std::uint64_t count = 0;
    for (std::size_t row = 0; row < rows; ++row) {
      if (std::any_of(bits, bits + 2, [row](const auto& x) {
            return !x.empty() && (x[row / 8] >> row % 8 & 1) == 0;
          }))
        continue;
      total += read_value(at(0, row), types[0]) * read_value(at(1, row), types[1]);
      ++count;
    }

    const bound_sum empty = bind_sum_once(
        types[0], types[1], {.preferences = {{"rounding", {name_of(how)}}}, .result_type = result});
    const auto sum_of = [&](std::size_t first, std::size_t last) {
      bound_sum part = empty;
      part.add({at(0, first), bitmap(0), first}, {at(1, first)}, last - first, {bitmap(1), first});
      return part;
    };
    std::optional<hostile_environment> environment(std::in_place, rounding_directions[trial % 4]);
    const bound_sum whole = sum_of(0, rows);
    bound_sum pieces = empty;
    for (std::size_t last = rows; last != 0;) {
      const std::size_t first = random.next() % last;
      pieces.add_bytes(sum_of(first, last).to_bytes());
      last = first;
    }
    const auto actual = whole.try_value();
    environment.reset();

    REQUIRE((pieces.to_bytes() == whole.to_bytes() && whole.count() == count));
    std::byte wanted[32];
    REQUIRE(actual.error().kind() == fit_stored(wanted, result, total, how, false));
    if (!actual) continue;
    REQUIRE(actual->is_null() == (count == 0));
    if (count == 0) continue;
    REQUIRE((result.is_floating() ? read_float(actual->data(), result) == read_float(wanted, result)
                                  : std::equal(wanted, wanted + result.bytes, actual->data())));
  }
}

TEST_CASE("a long run of each kernel's largest operands overflows no lane", "[columns]") {
  constexpr std::size_t rows = 9000;
  const data_type type{type_id::sql_decimal, 38, 0};
  const data_type result{type_id::sql_decimal, 76, 0};
  for (const unsigned bits : {31U, 51U, 77U, 103U}) {
    const mpz_class edge = mpz_class(1) << bits;
    const mpz_class values[] = {edge - 1, edge, -edge, -edge - 1, (1 << 26) - 1 - edge};
    for (const mpz_class& a : values) {
      for (const mpz_class& b : values) {
        std::vector<std::byte> columns(32 * rows);
        for (std::size_t i = 0; i < 2 * rows; ++i)
          write_integer(&columns[16 * i], 16, i < rows ? a : b);
        bound_sum sum = bind_sum_once(type, type, {.result_type = result});
        sum.add({columns.data()}, {&columns[16 * rows]}, rows);
        EXPECT(read_integer(sum.value().data(), result) == a * b * rows, a << " * " << b);
      }
    }
  }
}

TEST_CASE("a large row, or one under a null, spoils no lane whatever its top bits", "[columns]") {
  constexpr std::size_t rows = 64;
  const std::uint8_t all_but_40[] = {255, 255, 255, 255, 255, 254, 255, 255};
  const bound_sum empty = bind_sum_once(type_id::int64, type_id::int64,
                                        {.result_type = data_type{type_id::sql_decimal, 38, 0}});
  const std::vector<std::int64_t> a(rows, std::int64_t{1} << 40);
  std::vector<std::int64_t> b(rows, 1);
  for (std::uint64_t top = 0; top < 4096; ++top) {
    b[40] = static_cast<std::int64_t>(top << 52 | 1);
    const mpz_class others = mpz_class(rows - 1) << 40;
    for (const bool is_null : {false, true}) {
      bound_sum sum = empty;
      sum.add({a.data()}, {b.data(), is_null ? all_but_40 : nullptr}, rows);
      sum.add({b.data(), is_null ? all_but_40 : nullptr}, {a.data()}, rows);
      const mpz_class last =
          is_null ? mpz_class(0) : mpz_class(mpz_class(std::to_string(b[40])) << 40);
      EXPECT(read_integer(sum.value().data(), sum.result_type()) == 2 * (others + last), b[40]);
    }
  }
}

TEST_CASE("a sum of floats by decimals loses no bit", "[columns]") {
  product_sum<double, decimal> total;
  total.add(0.5, 3_m);
  CHECK(total.value<double>() == 1.5);
  total.add(0x1p-20, 0.10_m);
  CHECK(value_of(total.value<decimal>()) == mpq_class(3, 2) + power_of(2, -20) / 10);
}

TEST_CASE("a sum of doubles keeps every bit, however far apart they are", "[columns]") {
  generator random(1213);
  for (int trial = 0; trial < 400; ++trial) {
    const int spread = std::array{0, 20, 26, 30, 60, 500}[random.next() % 6];
    const int centre = random.one_in(2) ? 0 : random.between(-600, 480);
    std::vector<double> columns[2];
    const auto rows = static_cast<std::size_t>(random.between(1, trial % 10 == 0 ? 3000 : 100));
    for (std::size_t i = 0; i < 2 * rows; ++i) {
      const auto digits =
          static_cast<double>(random.one_in(4) ? (1ULL << 53) - 1 : random.next() >> 11);
      const double x = std::ldexp(digits, centre - 53 + random.between(-spread, spread));
      columns[i % 2].push_back(random.one_in(30) ? 0.0
                                                 : (trial % 3 == 0 || random.one_in(2) ? x : -x));
    }
    product_sum<double, double> at_once;
    product_sum<double, double> by_row;
    at_once.add(columns[0], columns[1]);
    mpq_class total;
    for (std::size_t row = 0; row < rows; ++row) {
      by_row.add(columns[0][row], columns[1][row]);
      total += mpq_class(columns[0][row]) * mpq_class(columns[1][row]);
    }
    CAPTURE(trial, spread, centre);
    REQUIRE(at_once.to_bytes() == by_row.to_bytes());
    std::byte wanted[8];
    fit_stored(wanted, type_id::float64, total, mode::tie_to_even, false);
    REQUIRE(at_once.value() == read_float(wanted, type_id::float64));
  }
}

}  // namespace
