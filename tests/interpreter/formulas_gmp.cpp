// Random formulas on random columns, against GMP's rationals.
#include <memory>

#include "support/catch.hpp"
#include "support/engine.hpp"
#include "support/environment.hpp"
#include "support/stored.hpp"

namespace formulas_gmp {
namespace {

using namespace truemul;

/// A formula that can write itself out and compute itself.
struct tree {
  char how = 0;  // an operator, 'n' for a name, or 'c' for a constant
  std::size_t name = 0;
  std::string digits{};
  int exponent = 0;
  std::vector<tree> sides{};

  [[nodiscard]] std::string text() const {
    if (how == 'n') return {static_cast<char>('a' + name)};
    if (how == 'c') return digits;
    if (how == '~') return "-(" + sides[0].text() + ')';
    if (how == '|') return "ABS(" + sides[0].text() + ')';
    if (how == '^') return "power(" + sides[0].text() + ", " + std::to_string(exponent) + ')';
    return '(' + sides[0].text() + ' ' + how + ' ' + sides[1].text() + ')';
  }

  /// Empty after a division by zero.
  [[nodiscard]] std::optional<mpq_class> value(const std::vector<mpq_class>& row) const {
    if (how == 'n') return row[name];
    if (how == 'c') return oracle::value_of_text(digits);
    const std::optional<mpq_class> x = sides[0].value(row);
    const std::optional<mpq_class> y = sides.size() == 2 ? sides[1].value(row) : 1;
    if (!x || !y || (how == '/' && *y == 0) || (exponent < 0 && *x == 0)) return std::nullopt;
    mpq_class power = 1;
    for (int i = 0; i < std::abs(exponent); ++i) power *= *x;
    switch (how) {
      case '+': return *x + *y;
      case '-': return *x - *y;
      case '*': return *x * *y;
      case '/': return *x / *y;
      case '~': return -*x;
      case '|': return abs(*x);
      default: return exponent < 0 ? mpq_class(1 / power) : power;
    }
  }

  [[nodiscard]] bool has_name(std::size_t wanted) const {
    return (how == 'n' && name == wanted) ||
           std::ranges::any_of(sides, [=](const tree& side) { return side.has_name(wanted); });
  }
};

constexpr std::size_t names = 4;

tree draw_tree(generator& random, int operands, bool divides) {
  if (random.one_in(12)) {
    const char how = "~|^"[random.between(0, 2)];
    return {how,
            0,
            "",
            how == '^' ? random.between(divides ? -2 : 0, 3) : 0,
            {draw_tree(random, operands, divides)}};
  }
  if (operands == 1) {
    constexpr const char* constants[] = {
        "1", "2", "0.5", "12", "1.0825", "0", "100000000000000000000.25"};
    if (random.one_in(5)) return {'c', 0, constants[random.between(0, random.one_in(4) ? 6 : 4)]};
    return {'n', random.next() % names};
  }
  const int left = random.between(1, operands - 1);
  return {"**+-/"[random.between(0, divides ? 4 : 3)],
          0,
          "",
          0,
          {draw_tree(random, left, divides), draw_tree(random, operands - left, divides)}};
}

/// A column in any encoding, perhaps with nulls.
struct random_column {
  data_type type;
  std::vector<std::byte> values;
  std::vector<std::uint8_t> validity;
  std::vector<std::int32_t> indices;
  bool is_scalar;

  random_column(generator& random, data_type given, std::size_t rows, int digits, int wildness)
      : type(given),
        values(oracle::draw_column(random, given, rows, digits, wildness)),
        is_scalar(random.one_in(12)) {
    if (random.one_in(5)) validity.resize(rows / 8 + 2);
    for (std::uint8_t& bits : validity)
      bits = static_cast<std::uint8_t>(random.next() | random.next() | 0x08);
    if (random.one_in(8)) indices.resize(rows);
    for (std::int32_t& index : indices) index = random.between(0, static_cast<int>(rows) - 1);
  }

  [[nodiscard]] batch_operand operand(std::size_t rows) const {
    return {values.data(),
            validity.empty() ? nullptr : validity.data(),
            3,
            is_scalar,
            {indices.empty() ? nullptr : indices.data(), type_id::int32, rows}};
  }

  [[nodiscard]] std::optional<mpq_class> at(std::size_t row) const {
    if (is_scalar) row = 0;
    if (!indices.empty()) row = static_cast<std::size_t>(indices[row]);
    if (!validity.empty() && (validity[(row + 3) / 8] >> (row + 3) % 8 & 1) == 0)
      return std::nullopt;
    return oracle::read_value(&values[row * static_cast<std::size_t>(type.bytes)], type);
  }
};

struct random_job {
  tree formula;
  std::size_t rows;
  std::vector<random_column> columns{};
  std::vector<formula_field> fields{};
  std::vector<batch_operand> operands{};
  std::string about{};

  /// The sizes lie on both sides of the kernels' limits of 51 and 104 bits.
  random_job(generator& random, bool is_summed, std::size_t length)
      : formula(draw_tree(random, random.between(1, random.one_in(8) ? 14 : 5), !is_summed)),
        rows(length),
        about(formula.text()) {
    const int digits = std::array{1, 2, 3, 5, 8, 15, 16, 20, 31, 32}[random.next() % 10];
    const int wildness = random.one_in(2) ? 100'000 : 50;
    const bool is_plain = is_summed || random.one_in(2);
    const data_type common =
        random.one_in(6) && !is_plain
            ? type_id::float64
            : data_type{type_id::sql_decimal, 38, random.one_in(2) ? 2 : digits / 2};
    for (std::size_t i = 0; i < names; ++i) {
      data_type type = random.one_in(2) ? common : oracle::any_type(random);
      if (!is_summed && random.one_in(12)) type = type_id::decimal;
      if (is_plain && (type.is_floating() || std::abs(type.scale) > 20)) type = common;
      columns.emplace_back(random, type, rows, digits, wildness);
      fields.push_back({{static_cast<char>('a' + i)}, type});
      about += ", " + to_string(type);
    }
    for (const random_column& one : columns) operands.push_back(one.operand(rows));
  }

  /// False for a null row.
  bool read(std::size_t row, std::vector<mpq_class>& values) const {
    values.resize(names);
    for (std::size_t i = 0; i < names; ++i) {
      const std::optional<mpq_class> value = formula.has_name(i) ? columns[i].at(row) : 0;
      if (!value) return false;
      values[i] = *value;
    }
    return true;
  }
};

/// A zero's sign and a `decimal`'s scale are left to the scalar formula's tests.
bool is_same(const std::byte* actual, const std::byte* expected, data_type type) {
  if (type.is_floating())
    return oracle::read_float(actual, type) == oracle::read_float(expected, type);
  return oracle::read_value(actual, type) == oracle::read_value(expected, type);
}

/// Makes the rows that divide by zero null, through a column that the formula names.
void hide_zero_divisors(random_job& job) {
  std::vector<mpq_class> values;
  for (std::size_t i = 0; i < names; ++i) {
    random_column& one = job.columns[i];
    if (!job.formula.has_name(i) || one.is_scalar || !one.indices.empty()) continue;
    for (std::size_t row = 0; row < job.rows; ++row) {
      if (!job.read(row, values) || job.formula.value(values)) continue;
      one.validity.resize(job.rows / 8 + 2, 0xFF);
      one.validity[(row + 3) / 8] &= static_cast<std::uint8_t>(~(1U << (row + 3) % 8));
    }
    job.operands[i] = one.operand(job.rows);
    return;
  }
}

void check_one_formula(generator& random) {
  random_job job(random, /*is_summed=*/false, static_cast<std::size_t>(random.between(96, 170)));
  if (!random.one_in(6)) hide_zero_divisors(job);
  data_type type = random.one_in(2) ? data_type{type_id::sql_decimal, 38,
                                                random.between(0, random.one_in(2) ? 3 : 18)}
                                    : oracle::any_type(random);
  if (random.one_in(16)) type = type_id::decimal;
  auto mode = static_cast<rounding_mode>(random.between(1, 11));
  if (mode == rounding_mode::exact && !random.one_in(3)) mode = rounding_mode::tie_to_even;
  const std::string overflow = std::array{"ERROR", "SATURATE", "NULL",
                                          "SILENT"}[random.next() % (type.is_integer() ? 4 : 3)];
  const bound_formula bound =
      bind_formula(job.formula.text(), job.fields, type,
                   {{"rounding", {name_of(mode)}}, {"overflow", {overflow}}});
  INFO(job.about << " into " << to_string(type) << ", " << name_of(mode) << ", " << overflow << "; "
                 << bound.explain());

  const auto size = static_cast<std::size_t>(type.bytes);
  constexpr std::byte untouched{0x5A};
  std::vector<std::byte> out(job.rows * size, untouched);
  std::vector<std::uint8_t> valid(job.rows / 8 + 1);
  std::unique_ptr<hostile_environment> environment;
  if (random.one_in(5))
    environment = std::make_unique<hostile_environment>(
        rounding_directions[random.one_in(2) ? 0 : random.between(1, 3)]);
  const auto ran = bound.try_run(job.operands, {out.data(), valid.data()}, job.rows);
  environment.reset();

  std::size_t nulls = 0;
  std::vector<mpq_class> values;
  for (std::size_t row = 0; row < job.rows; ++row) {
    bool is_null = !job.read(row, values);
    std::byte expected[32] = {};
    error_kind error = error_kind::none;
    if (const std::optional<mpq_class> x = is_null ? 0 : job.formula.value(values); !x) {
      error = error_kind::division_by_zero;
    } else {
      error = type.id == type_id::decimal
                  ? oracle::fit_stored_decimal(expected, *x, 28, mode)
                  : oracle::fit_stored(expected, type, *x, mode, overflow == "SILENT");
    }
    if (error == error_kind::overflow && overflow != "ERROR") {
      is_null = overflow == "NULL";
      error = error_kind::none;
    }
    // The manual allows this of a formula that is too long to be exact.
    if (ran.error().row() == row && ran.error() == error_kind::bad_argument) return;
    if (error != error_kind::none) {
      REQUIRE((ran.error().kind() == error && ran.error().row() == row));
      REQUIRE(std::all_of(out.begin() + static_cast<std::ptrdiff_t>(row * size), out.end(),
                          [=](std::byte x) { return x == untouched; }));
      return;
    }
    nulls += std::size_t{is_null};
    if (ran.error().row() == row || ((valid[row / 8] >> row % 8 & 1) == 0) != is_null ||
        (!is_null && !is_same(&out[row * size], expected, type)))
      FAIL("row " << row << " of " << values[0] << ", " << values[1] << ", " << values[2] << ", "
                  << values[3] << ' ' << ran.error().message());
  }
  REQUIRE(ran.value() == nulls);
}

void check_one_sum(generator& random) {
  const random_job job(random, /*is_summed=*/true,
                       static_cast<std::size_t>(random.between(1, random.one_in(10) ? 4500 : 200)));
  INFO(job.about);
  const data_type type{type_id::sql_decimal, 76, random.between(0, 40)};
  const std::vector<function_option> options{{"overflow", {"SATURATE"}}, {"rounding", {"FLOOR"}}};
  const auto bound = try_bind_sum(job.formula.text(), job.fields, type, options);
  if (!bound) {
    REQUIRE(bound.error().message().find("more than 76 places") != std::string::npos);
    return;
  }
  bound_sum whole = *bound;
  bound_grouped_sum groups = bind_grouped_sum(job.formula.text(), job.fields, type, options);
  groups.resize(2);
  const std::vector<std::uint8_t> empty = whole.to_bytes();
  std::vector<std::int32_t> numbers(job.rows);
  for (std::int32_t& number : numbers) number = random.between(0, 1);
  std::vector<std::uint8_t> passed(random.one_in(3) ? job.rows / 8 + 1 : 0);
  for (std::uint8_t& bits : passed) bits = static_cast<std::uint8_t>(random.next());
  const batch_filter filter{passed.empty() ? nullptr : passed.data()};
  const failure added = whole.try_add(job.operands, job.rows, filter).error();
  const failure grouped = groups.try_add(job.operands, job.rows, {numbers.data()}, filter);
  REQUIRE(added.message() == grouped.message());
  if (!added) {
    REQUIRE(added.message().find("overflows DECIMAL(76,") != std::string::npos);
    REQUIRE(
        (whole.to_bytes() == empty && groups.to_bytes(0) == empty && groups.to_bytes(1) == empty));
    return;
  }
  mpq_class totals[2];
  std::size_t count = 0;
  std::vector<mpq_class> values;
  for (std::size_t row = 0; row < job.rows; ++row) {
    if ((!passed.empty() && (passed[row / 8] >> row % 8 & 1) == 0) || !job.read(row, values))
      continue;
    totals[numbers[row]] += job.formula.value(values).value_or(0);
    ++count;
  }
  const auto has_value = [type](const bound_sum& sum, const mpq_class& total) {
    std::byte expected[32];
    oracle::fit_stored(expected, type, total, rounding_mode::floor, false);
    return sum.count() == 0 ? sum.value().is_null() && total == 0
                            : is_same(sum.value().data(), expected, type);
  };
  REQUIRE((whole.count() == count && has_value(whole, totals[0] + totals[1])));
  bound_sum merged = *bound;
  merged.add_bytes(groups.to_bytes(0));
  REQUIRE(has_value(merged, totals[0]));
  merged.add_bytes(groups.to_bytes(1));
  REQUIRE(merged.to_bytes() == whole.to_bytes());
}

TEST_CASE("random formulas over random columns are exact, and rounded once", "[columns][gmp]") {
  generator random(28);
  for (int i = 0; i < 2500; ++i) check_one_formula(random);
}

TEST_CASE("sums of random formulas are exact, alone and in groups", "[columns][gmp]") {
  generator random(29);
  for (int i = 0; i < 400; ++i) check_one_sum(random);
}

TEST_CASE("wide quotients are right on a half, and one unit of the numerator to either side",
          "[columns][gmp]") {
  generator random(30);
  constexpr std::size_t rows = 64;
  const data_type type{type_id::sql_decimal, 38, 0};
  for (int i = 0; i < 400; ++i) {
    // (a * b + c) / d, where a * b is a whole number of halves of d.
    std::vector<std::byte> columns[4];
    for (auto& one : columns) one.resize(rows * 16);
    std::vector<std::byte> expected(rows * 16);
    const auto mode = static_cast<rounding_mode>(i % 10 + (i % 10 < 6 ? 1 : 2));
    const int half_digits = random.between(1, 31);
    const int count_digits = random.between(1, 30);
    for (std::size_t row = 0; row < rows; ++row) {
      const mpz_class half =
          (mpz_class(random.digits(half_digits), 10) + 1) * (random.one_in(2) ? 1 : -1);
      const mpz_class count =
          mpz_class(random.digits(count_digits), 10) * (random.one_in(2) ? 1 : -1);
      const mpz_class values[] = {count, half, random.between(-1, 1), 2 * half};
      for (std::size_t k = 0; k < 4; ++k)
        oracle::write_integer(&columns[k][row * 16], 16, values[k]);
      oracle::fit_stored(&expected[row * 16], type, mpq_class(count * half + values[2]) / values[3],
                         mode, false);
    }
    std::vector<std::byte> out(rows * 16);
    bind_formula("(a * b + c) / d", {{"a", type}, {"b", type}, {"c", type}, {"d", type}}, type,
                 {{"rounding", {name_of(mode)}}})
        .run({{columns[0].data()}, {columns[1].data()}, {columns[2].data()}, {columns[3].data()}},
             {out.data()}, rows);
    REQUIRE(out == expected);
  }
}

}  // namespace
}  // namespace formulas_gmp
