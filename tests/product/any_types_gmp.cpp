// Every backend against exact rationals, on arrays of any storage, scale, mode and size of value.
#include <cstdlib>
#include <optional>
#include <string>
#include <vector>

#include "support/catch.hpp"
#include "support/engine.hpp"
#include "support/environment.hpp"
#include "support/stored.hpp"

namespace {

using namespace truemul;
using namespace oracle;

/// Casts both operands to a float first, as the engines' rule sets do.
template <type_id Float>
struct always_float {
  static constexpr promotion promote(data_type /*a*/, data_type /*b*/) { return Float; }
};

struct trial {
  data_type a, b, result;
  mode how;
  std::string on_overflow;
  bool casts;

  /// The scale of a `decimal` product that needs no rounding. A binary place counts as one.
  [[nodiscard]] int places_of(const std::byte* x, const std::byte* y) const {
    int places = 0;
    long binary_places = 0;
    for (const auto& [at, type] : {std::pair{x, a}, std::pair{y, b}}) {
      places += type.id == type_id::decimal ? read_as<decimal>(at).scale() : type.scale;
      const mpq_class value = read_value(at, type);
      if (!type.is_floating() || value == 0) continue;
      binary_places += static_cast<long>(mpz_scan1(value.get_den_mpz_t(), 0)) -
                       static_cast<long>(mpz_scan1(value.get_num_mpz_t(), 0));
    }
    return std::max(places + static_cast<int>(std::max(binary_places, 0L)), 0);
  }

  /// The bytes and the error that a row should give.
  error_kind expect(const std::byte* x, const std::byte* y, std::byte* to) const {
    mpq_class factors[] = {read_value(x, a), read_value(y, b)};
    for (mpq_class& factor : factors) {
      if (!casts) break;
      const double nearest = round_to_float(factor, result.bytes, mode::tie_to_even);
      if (how == mode::exact && (std::isinf(nearest) || nearest != factor))
        return error_kind::inexact;
      if (std::isinf(nearest)) return error_kind::not_finite;
      factor = nearest;
    }
    const bool wraps = on_overflow == "silent" && result.is_integer();
    const mpq_class product = factors[0] * factors[1];
    const error_kind error = result.id == type_id::decimal
                                 ? fit_stored_decimal(to, product, places_of(x, y), how)
                                 : fit_stored(to, result, product, how, wraps);
    const bool absorbed =
        error == error_kind::overflow && on_overflow != "error" && on_overflow != "null";
    return absorbed ? error_kind::none : error;
  }

  [[nodiscard]] bool is_same(const std::byte* actual, const std::byte* wanted) const {
    if (result.is_floating()) return read_float(actual, result) == read_float(wanted, result);
    // tests/product/decimal_columns.cpp checks the sign and the scale of a zero.
    if (result.id == type_id::decimal && read_value(wanted, result) == 0)
      return read_value(actual, result) == 0;
    return std::equal(actual, actual + result.bytes, wanted);
  }
};

mode any_mode(generator& random) {
  return static_cast<mode>(random.between(1, static_cast<int>(detail::last_mode)));
}

const char* any_reaction(generator& random) {
  return std::array{"error", "null", "saturate", "silent"}[random.next() % 4];
}

trial any_trial(generator& random) {
  const auto operand = [&random] {
    return random.one_in(12) ? data_type{type_id::decimal} : any_type(random);
  };
  trial test{operand(), operand(), operand(), any_mode(random), any_reaction(random), false};
  if (random.one_in(3)) test.how = mode::tie_to_even;
  if (test.result.is_sql_decimal() && !random.one_in(4)) {
    const int drop = random.one_in(3) ? 0 : random.between(-3, random.one_in(3) ? 32 : 6);
    test.result.scale = std::clamp(test.a.scale + test.b.scale - drop, -76, 76);
  }
  test.casts = test.result.is_floating() && random.one_in(2);
  return test;
}

constexpr std::size_t drawn_rows = 150;

void run_trial(generator& random, const trial& test, const std::vector<std::byte>& a,
               const std::vector<std::byte>& b) {
  INFO(to_string(test.a) << " in " << test.a.bytes << " * " << to_string(test.b) << " in "
                         << test.b.bytes << " into " << to_string(test.result) << " in "
                         << test.result.bytes << ", " << name_of(test.how) << ", "
                         << test.on_overflow << (test.casts ? ", cast first" : "") << ", on "
                         << backend_name());
  multiply_options options{
      .preferences = {{"overflow", {test.on_overflow}}, {"rounding", {name_of(test.how)}}}};
  if (!test.casts) options.result_type = test.result;
  options.rules = test.result.bytes == 4 ? dynamic_rules(always_float<type_id::float32>{})
                                         : dynamic_rules(always_float<type_id::float64>{});
  const bound_multiply kernel = bind_once(test.a, test.b, options);

  const bool b_is_scalar = random.one_in(8);
  const auto size = static_cast<std::size_t>(test.result.bytes);
  const auto at = [](const std::vector<std::byte>& column, data_type type, std::size_t row) {
    return column.data() + row * static_cast<std::size_t>(type.bytes);
  };

  // A row that would stop the column is made null, but for one in some trials.
  std::vector<std::byte> wanted(drawn_rows * size);
  std::vector<error_kind> errors(drawn_rows);
  std::vector<std::uint8_t> valid(drawn_rows / 8 + 1);
  const std::size_t strict_from = random.one_in(3) ? random.next() % drawn_rows : drawn_rows;
  std::size_t first_failure = no_row;
  for (std::size_t row = 0; row < drawn_rows; ++row) {
    errors[row] =
        test.expect(at(a, test.a, row), at(b, test.b, b_is_scalar ? 0 : row), &wanted[row * size]);
    const bool stops = errors[row] != error_kind::none &&
                       !(errors[row] == error_kind::overflow && test.on_overflow == "null");
    if (stops && (row < strict_from || errors[row] == error_kind::not_finite)) continue;
    valid[row / 8] |= static_cast<std::uint8_t>(1U << row % 8);
    if (stops) first_failure = std::min(first_failure, row);
  }

  std::vector<std::byte> out(drawn_rows * size, std::byte{0x5A});
  std::vector<std::uint8_t> out_valid(valid.size());
  std::optional<hostile_environment> environment;
  if (random.one_in(3) && !(test.a == test.result && test.b == test.result)) {
    environment.emplace(rounding_directions[random.between(0, 3)]);
  }
  const error_info error =
      kernel
          .try_run({a.data(), valid.data()}, {.values = b.data(), .is_scalar = b_is_scalar},
                   {out.data(), out_valid.data()}, drawn_rows)
          .error();
  environment.reset();

  EXPECT(
      error.row() == first_failure && (first_failure == no_row || error == errors[first_failure]),
      "stopped at " << error.row() << ", not " << first_failure);
  for (std::size_t row = 0; row < drawn_rows; ++row) {
    const std::byte* const actual = &out[row * size];
    const bool is_present = (out_valid[row / 8] >> row % 8 & 1) != 0;
    if (row >= first_failure) {
      EXPECT(std::count(actual, actual + size, std::byte{0x5A}) == test.result.bytes,
             "row " << row << " was written");
    } else if (errors[row] == error_kind::none) {
      EXPECT(is_present && test.is_same(actual, &wanted[row * size]),
             "row " << row << ": " << read_value(at(a, test.a, row), test.a) << " * "
                    << read_value(at(b, test.b, b_is_scalar ? 0 : row), test.b));
    } else {
      EXPECT(!is_present && (!test.result.is_sql_decimal() ||
                             abs(read_integer(actual, test.result)) <= limits(test.result).second),
             "row " << row << " should be null, over a valid value");
    }
  }
}

int trials(int usual) {
  const char* const more = std::getenv("TRUEMUL_TRIALS");
  return more == nullptr ? usual : std::stoi(more);
}

void run_drawn_trial(generator& random, const trial& test, int a_digits, int b_digits) {
  const int wildness = random.one_in(2) ? 40 : 1000;
  const std::vector<std::byte> a = draw_column(random, test.a, drawn_rows, a_digits, wildness);
  run_trial(random, test, a, draw_column(random, test.b, drawn_rows, b_digits, wildness));
}

TEST_CASE("columns of any numeric types equal exact rationals", "[columns]") {
  generator random(1020);
  const auto any_digits = [&random] {
    return std::array{1, 2, 2, 4, 4, 7, 9, 12, 18, 22, 30}[random.next() % 11];
  };
  for (int i = 0; i < trials(6000); ++i) {
    CAPTURE(i);
    const trial test = any_trial(random);
    const int a_digits = any_digits();
    run_drawn_trial(random, test, a_digits, any_digits());
  }
}

TEST_CASE("long products into a decimal equal exact rationals", "[columns]") {
  generator random(2001);
  const auto operand = [&random]() -> data_type {
    using enum type_id;
    if (random.one_in(5)) return {sql_decimal, 38, random.between(0, 28)};
    return std::array{
        decimal, decimal, decimal, float64, float64, float32, int64}[random.next() % 7];
  };
  for (int i = 0; i < trials(800); ++i) {
    CAPTURE(i);
    const trial test{operand(), operand(), type_id::decimal, any_mode(random), any_reaction(random),
                     false};
    const int a_digits = random.between(1, 30);
    run_drawn_trial(random, test, a_digits, random.between(1, 30));
  }
}

TEST_CASE("a decimal product keeps every place that fits, on both sides of 2^96", "[columns]") {
  generator random(2003);
  for (int k = -28; k <= 28; ++k) {
    CAPTURE(k);
    // Only a float's binary places let a product gain digits.
    const trial test{type_id::decimal, k > 0 ? type_id::float64 : type_id::decimal,
                     type_id::decimal, any_mode(random),
                     "error",          false};
    const mpq_class by = k > 0 ? power_of(2, -k) * 3 : mpq_class(ten_to(-k) * 2 + 1);
    std::vector<std::byte> a(drawn_rows * 16);
    std::vector<std::byte> b(drawn_rows * 16);
    for (std::size_t row = 0; row < drawn_rows; ++row) {
      const mpq_class off =
          power_of(2, -1 - static_cast<int>(row / 2 * 4 / 3)) * (row % 2 == 0 ? 1 : -1);
      write_decimal(&a[16 * row],
                    round(power_of(2, 96) * (1 + off) * power_of(10, -k) / by, mode::floor),
                    k > 0 ? 0 : 14);
      if (k > 0) fit_stored(&b[8 * row], test.b, by, mode::exact, false);
      if (k <= 0) write_decimal(&b[16 * row], by.get_num(), 14 - k / 2);
    }
    run_trial(random, test, a, b);
  }
}

/// Unscaled operands at which a kernel for long quotients changes its mind.
std::pair<mpz_class, mpz_class> critical_operands(generator& random, int drop,
                                                  const mpz_class& limit) {
  const auto of_bits = [&random](int bits) -> mpz_class {
    const mpz_class noise = (mpz_class(std::to_string(random.next())) << 64) +
                            mpz_class(std::to_string(random.next())) + (mpz_class(1) << 128);
    return noise >> static_cast<unsigned>(129 - std::clamp(bits, 1, 126));
  };
  const mpz_class half = ten_to(drop) / 2;
  const int product_bits = drop * 10 / 3 + random.between(random.one_in(2) ? 90 : 0, 99);
  const int b_bits = random.between(std::clamp(product_bits - 103, 1, 103), 103);
  const int nudge = random.between(-1, 1);
  mpz_class b = of_bits(b_bits);
  mpz_class a = of_bits(product_bits - b_bits);
  switch (random.between(0, 9)) {
    case 0: return {(mpz_class(1) << 103) + nudge, b};
    case 1: return {(ten_to(drop) << 98) / b + nudge, b};
    case 2: return {limit * ten_to(drop) / b + nudge, b};
    case 3:
    case 4:
    case 5: {  // a whole number of halves
      const mpz_class share = gcd(half, ten_to(b_bits * 3 / 10));
      return {a - a % (half / share), b - b % share};
    }
    default: {  // the least step beside one
      mpz_class inverse;
      b += 1 - b % 10;
      mpz_invert(inverse.get_mpz_t(), b.get_mpz_t(), half.get_mpz_t());
      return {a - a % half + (nudge < 0 ? half - inverse : inverse), b};
    }
  }
}

TEST_CASE("long quotients are right at ties, at their limits, and one step from both",
          "[columns]") {
  generator random(2002);
  for (int i = 0; i < trials(800); ++i) {
    CAPTURE(i);
    const int drop = i % 39 + 1;
    const auto wide = [&random](int precision, int scale) -> data_type {
      return {type_id::sql_decimal, precision, scale, random.one_in(4) ? 32 : 16};
    };
    const trial test{wide(38, 20),
                     wide(38, 19),
                     wide(random.one_in(2) ? 38 : random.between(15, 30), 39 - drop),
                     any_mode(random),
                     any_reaction(random),
                     false};
    std::vector<std::byte> columns[2];
    for (std::size_t row = 0; row < drawn_rows; ++row) {
      const auto [a, b] = critical_operands(random, drop, limits(test.result).second);
      for (const std::size_t side : {0U, 1U}) {
        const int bytes = (side == 0 ? test.a : test.b).bytes;
        columns[side].resize((row + 1) * static_cast<std::size_t>(bytes));
        write_integer(&columns[side].end()[-bytes], bytes,
                      (side == 0 ? a : b) * (random.one_in(2) ? 1 : -1));
      }
    }
    run_trial(random, test, columns[0], columns[1]);
  }
}

}  // namespace
