// Formulas over columns as templates, against the scalar formula and against sums worked by hand.
#include <vector>

#include <truemul/formula_columns.hpp>

#include "support/catch.hpp"
#include "support/engine.hpp"
#include "support/generate.hpp"

namespace formula_templates {

struct cents {
  std::int32_t count;
};

}  // namespace formula_templates

template <>
struct truemul::representation<formula_templates::cents> {
  using type = sql_decimal<18, 2>;
  static constexpr type get(formula_templates::cents x) { return type::from_unscaled(x.count); }
  static constexpr formula_templates::cents make(type x) {
    return {static_cast<std::int32_t>(x.unscaled())};
  }
};

namespace formula_templates {
namespace {

using namespace truemul;
using money = sql_decimal<15, 2>;

constexpr std::size_t rows = 150;

/// Every bit of every row, signs of zero and scales included, or the first error and its row.
template <class Out, class Rounding, class Formula, class... Columns>
void check_rows(Formula formula, const Columns&... columns) {
  std::vector<Out> out(rows);
  const auto ran = try_evaluate_columns<Rounding>(formula(columns...), out);
  for (std::size_t row = 0; row < rows; ++row) {
    const auto expected = try_number_cast<Out, Rounding>(formula(columns[row]...));
    if (!expected) {
      CHECK((ran.error().kind() == expected.error() && ran.error().row() == row));
      return;
    }
    using bytes = std::array<std::byte, sizeof(Out)>;
    if (std::bit_cast<bytes>(*expected) != std::bit_cast<bytes>(out[row])) FAIL("row " << row);
  }
  CHECK(ran == std::size_t{0});
}

template <class T>
std::vector<T> any_column(generator& random) {
  std::vector<T> values(rows);
  for (T& value : values) value = random.any<T>();
  return values;
}

TEST_CASE("each row of a formula has the scalar formula's bits", "[columns]") {
  generator random(3);
  for (int i = 0; i < 20; ++i) {
    const auto x = any_column<double>(random);
    const auto y = any_column<float>(random);
    const auto p = any_column<money>(random);
    const auto n = any_column<std::int8_t>(random);
    std::vector<decimal> m(rows);
    for (std::size_t row = 0; row < rows; ++row)
      m[row] = decimal(n[row]) * (row % 2 == 0 ? 0.010_m : 1.5_m);
    check_rows<double, rounding::floor>(
        [](const auto& a, const auto& b) { return unrounded(a) * b - a; }, x, y);
    check_rows<float, rounding::native>(
        [](const auto& a, const auto& b) { return as_printed(a) * abs(unrounded(b)) / 3; }, y, p);
    check_rows<decimal, rounding::native>(
        [](const auto& a, const auto& b) { return (1.50_m - unrounded(a)) * b / 8; }, m, n);
    check_rows<sql_decimal<38, 4>, rounding::ceiling>(
        [](const auto& a, const auto& b) { return a * power(1 + sqrt(unrounded(2)) / 100, b); }, p,
        n);
  }
}

TEST_CASE("a formula's nulls, errors and overlap are those of a product", "[columns]") {
  std::vector<int> a(rows, 10);
  std::vector<int> b(rows, 4);
  std::vector<int> out(rows, -1);
  b[100] = 0;
  CHECK_THROWS_WITH(evaluate_columns((unrounded(a) + 1) / b, out),
                    "(10 + 1) / 0 divides by zero in int32 at row 100");
  CHECK((out[99] == 2 && out[100] == -1 && out.back() == -1));

  std::vector<std::uint8_t> bits(rows / 8 + 1, 0xFF);
  std::vector<std::uint8_t> out_bits(bits.size());
  bits[100 / 8] = 0xEF;
  a[7] = 2'000'000'000;
  CHECK(evaluate_columns<rounding::tie_away_from_zero, overflow::null>(
            5 * unrounded(a) / nullable(b, bits.data()), nullable(a, out_bits.data())) == 2);
  CHECK((a[0] == 13 && a.back() == 13 && out_bits[0] == 0x7F && out_bits[100 / 8] == 0xEF));

  const std::span all(a);
  CHECK_THROWS_WITH(evaluate_columns(unrounded(a) + all.first(3), out),
                    "the columns have unequal lengths: 150 rows, 3 rows into 150 rows");
  CHECK(try_evaluate_columns(unrounded(all.first(9)) + 1, all.subspan(1, 9)).error() ==
        error_kind::bad_argument);
  CHECK(evaluate_columns(unrounded(all.first(0)) / 0, all.first(0)) == 0);
  CHECK(evaluate_columns(unrounded(b) * 3, out) == 0);
  CHECK(out[0] == 12);
}

TEST_CASE("a program's own type is a formula's operand and its result", "[columns]") {
  const std::vector<cents> prices(rows, {1999});
  std::vector<cents> out(rows);
  evaluate_columns(unrounded(prices) * 1.0825_m + cents{1}, out);
  CHECK(out.back().count == 2165);  // 21.639175 + 0.01
  CHECK(sum_of_products<cents>(unrounded(prices) - 1).count == 150 * 1899);
}

/// Its `+` is looked up while `begin` has no type yet, so that must not ask whether it is a range.
struct series {
  const int* first;

  const int* operator+(int count) const { return first + count; }
  [[nodiscard]] auto begin() const { return *this + 0; }
  [[nodiscard]] auto end() const { return *this + 3; }
};

TEST_CASE("a range with operators of its own is a column", "[columns]") {
  const int values[] = {1, 2, 3};
  const series exponents{values};
  int out[3] = {};
  evaluate_columns(pow(unrounded(2), exponents), out);
  CHECK((out[0] == 2 && out[1] == 4 && out[2] == 8));
}

TEST_CASE("a formula is summed alone and in groups, in a product's stored form", "[columns]") {
  const std::vector<money> prices(rows, money(19.99_m));
  const std::vector<money> discounts(rows, money(0.05_m));
  const std::vector<int> counts(rows, 3);
  const auto line = unrounded(prices) * counts * (1 - unrounded(discounts));
  CHECK(to_string(sum_of_products<sql_decimal<18, 3>>(line)) == "8545.725");  // 150 x 56.9715

  std::vector<int> groups(rows, 1);
  groups[0] = 0;
  grouped_formula_sum<decltype(line)> totals(2);
  totals.add(line, groups);
  groups[140] = 2;
  CHECK_THROWS_WITH(totals.add(line, groups), "group 2 is not among the 2 groups at row 140");
  CHECK((to_string(round(totals[0], 4)) == "56.9715" && totals[1].count() == 149));

  product_sum<money, int> as_product;
  product_sum<money, int> as_formula;
  as_product.add(prices, counts);
  as_formula.add(unrounded(prices) * counts);
  CHECK(as_formula.to_bytes() == as_product.to_bytes());

  const std::vector<std::uint8_t> none(rows / 8 + 1);
  CHECK(!sum_of_products<double>(unrounded(nullable(counts, none.data())) + 1).has_value());
  CHECK_THROWS_AS(sum_of_products<double>(line + std::span(counts).first(2)), argument_error);
}

}  // namespace
}  // namespace formula_templates
