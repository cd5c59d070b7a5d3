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
    const error_kind error = fit_stored(to, result, factors[0] * factors[1], how, wraps);
    const bool absorbed =
        error == error_kind::overflow && on_overflow != "error" && on_overflow != "null";
    return absorbed ? error_kind::none : error;
  }

  [[nodiscard]] bool is_same(const std::byte* actual, const std::byte* wanted) const {
    if (result.is_floating()) return read_float(actual, result) == read_float(wanted, result);
    return std::equal(actual, actual + result.bytes, wanted);
  }
};

trial any_trial(generator& random) {
  const auto operand = [&random] {
    return random.one_in(12) ? data_type{type_id::decimal} : any_type(random);
  };
  trial test{operand(),
             operand(),
             any_type(random),
             static_cast<mode>(random.between(1, 7)),
             std::array{"error", "null", "saturate", "silent"}[random.next() % 4],
             false};
  if (random.one_in(3)) test.how = mode::tie_to_even;
  if (test.result.is_sql_decimal() && !random.one_in(4)) {
    const int drop = random.one_in(3) ? 0 : random.between(-3, random.one_in(3) ? 32 : 6);
    test.result.scale = std::clamp(test.a.scale + test.b.scale - drop, -76, 76);
  }
  test.casts = test.result.is_floating() && random.one_in(2);
  return test;
}

void run_trial(generator& random, const trial& test) {
  multiply_options options{
      .preferences = {{"overflow", {test.on_overflow}}, {"rounding", {name_of(test.how)}}}};
  if (!test.casts) options.result_type = test.result;
  options.rules = test.result.bytes == 4 ? dynamic_rules(always_float<type_id::float32>{})
                                         : dynamic_rules(always_float<type_id::float64>{});
  const bound_multiply kernel = bind_once(test.a, test.b, options);

  constexpr std::size_t rows = 150;
  const auto any_digits = [&random] {
    return std::array{1, 2, 2, 4, 4, 7, 9, 12, 18, 22}[random.next() % 10];
  };
  const int wildness = random.one_in(2) ? 40 : 1000;
  const std::vector<std::byte> a = draw_column(random, test.a, rows, any_digits(), wildness);
  const std::vector<std::byte> b = draw_column(random, test.b, rows, any_digits(), wildness);
  const bool b_is_scalar = random.one_in(8);
  const auto size = static_cast<std::size_t>(test.result.bytes);
  const auto at = [](const std::vector<std::byte>& column, data_type type, std::size_t row) {
    return column.data() + row * static_cast<std::size_t>(type.bytes);
  };

  // A row that would stop the column is made null, but for one in some trials.
  std::vector<std::byte> wanted(rows * size);
  std::vector<error_kind> errors(rows);
  std::vector<std::uint8_t> valid(rows / 8 + 1);
  const std::size_t strict_from = random.one_in(3) ? random.next() % rows : rows;
  std::size_t first_failure = no_row;
  for (std::size_t row = 0; row < rows; ++row) {
    errors[row] =
        test.expect(at(a, test.a, row), at(b, test.b, b_is_scalar ? 0 : row), &wanted[row * size]);
    const bool stops = errors[row] != error_kind::none &&
                       !(errors[row] == error_kind::overflow && test.on_overflow == "null");
    if (stops && (row < strict_from || errors[row] == error_kind::not_finite)) continue;
    valid[row / 8] |= static_cast<std::uint8_t>(1U << row % 8);
    if (stops) first_failure = std::min(first_failure, row);
  }

  std::vector<std::byte> out(rows * size, std::byte{0x5A});
  std::vector<std::uint8_t> out_valid(valid.size());
  std::optional<hostile_environment> environment;
  if (random.one_in(3) && !(test.a == test.result && test.b == test.result)) {
    environment.emplace(rounding_directions[random.between(0, 3)]);
  }
  const error_info error =
      kernel
          .try_run({a.data(), valid.data()}, {.values = b.data(), .is_scalar = b_is_scalar},
                   {out.data(), out_valid.data()}, rows)
          .error();
  environment.reset();

  EXPECT(
      error.row() == first_failure && (first_failure == no_row || error == errors[first_failure]),
      "stopped at " << error.row() << ", not " << first_failure);
  for (std::size_t row = 0; row < rows; ++row) {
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

TEST_CASE("columns of any numeric types equal exact rationals", "[columns]") {
  const char* const more = std::getenv("TRUEMUL_TRIALS");
  generator random(1020);
  for (int i = 0; i < (more == nullptr ? 6000 : std::stoi(more)); ++i) {
    const trial test = any_trial(random);
    INFO("trial " << i << ": " << to_string(test.a) << " in " << test.a.bytes << " * "
                  << to_string(test.b) << " in " << test.b.bytes << " into "
                  << to_string(test.result) << " in " << test.result.bytes << ", "
                  << name_of(test.how) << ", " << test.on_overflow
                  << (test.casts ? ", cast first" : "") << ", on " << backend_name());
    run_trial(random, test);
  }
}

}  // namespace
