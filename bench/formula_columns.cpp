// Formulas over columns, bound from text, beside loops written by hand and beside the scalar
// formula in a loop. Each exact loop's answers are checked against ours.
#include <array>
#include <cstring>
#include <stdexcept>
#include <string>

#include <truemul/bound_formula_sum.hpp>
#include <truemul/formula_columns.hpp>

#include "bound.hpp"

#ifdef HAVE_BOOST
#include <boost/multiprecision/cpp_int.hpp>
#endif

namespace bench {
namespace {

using namespace truemul;

struct named_column {
  formula_field field;
  std::span<const std::byte> bytes;

  template <class T>
  named_column(const char* name, data_type type, std::span<T> values)
      : field{name, type}, bytes(std::as_bytes(values)) {}
};

template <class Out, class Row>
[[gnu::noinline]] void for_rows(Out* out, Row row) {
  for (std::size_t i = 0; i < batch_rows; ++i) out[i] = row(i);
}

struct formula_job {
  std::string work;
  std::string text;
  std::vector<named_column> columns;
  data_type result;
  std::string mode = "NATIVE";

  [[nodiscard]] std::vector<formula_field> fields() const {
    std::vector<formula_field> all;
    all.reserve(columns.size());
    for (const named_column& one : columns) all.push_back(one.field);
    return all;
  }

  [[nodiscard]] std::vector<batch_operand> operands() const {
    std::vector<batch_operand> all;
    all.reserve(columns.size());
    for (const named_column& one : columns) all.push_back({one.bytes.data()});
    return all;
  }

  /// `row(i)` is the peer's answer for row i.
  template <class Row>
  void beside(const std::string& peer, Row row, double target, bool is_exact = true) const {
    const auto ours = column<decltype(row(0))>(batch_rows);
    const auto theirs = column<decltype(row(0))>(batch_rows);
    const auto run = [formula = bind_formula(text, fields(), result, {{"rounding", {mode}}}),
                      in = operands(), ours] { formula.run(in, {ours.data()}, batch_rows); };
    const auto run_peer = [theirs, row] { for_rows(theirs.data(), row); };
    run();
    run_peer();
    if (is_exact && std::memcmp(ours.data(), theirs.data(), ours.size_bytes()) != 0)
      throw std::logic_error(work + ": the peer's answers are not ours");
    std::vector<std::span<const std::byte>> inputs;
    inputs.reserve(columns.size());
    for (const named_column& one : columns) inputs.push_back(one.bytes);
    const auto copy = [inputs, ours] {
      plain_copy(inputs, std::as_writable_bytes(ours), batch_rows);
    };
    const std::string name = measure(work + "/truemul", run, batch_rows);
    compare(work, name, {measure(work + '/' + peer, run_peer, batch_rows)}, target);
    compare(work + ", beside a copy", name, {measure(work + "/a plain copy", copy, batch_rows)});
  }
};

std::span<int128> whole_numbers(std::int64_t least, std::int64_t most) {
  return column_of([=] { return int128{between(least, most)}; }, batch_rows);
}

/// Ties go away from zero. The divisor is positive.
template <class Int>
Int nearest_quotient(const Int& x, const Int& by) {
  return x < 0 ? Int((x - by / 2) / by) : Int((x + by / 2) / by);
}

int128 checked_cents(int128 x) {
  constexpr int128 limit = 1'000'000'000'000'000'000;
  if (x >= limit || x <= -limit) overflowed();
  return x;
}

/// TPC-H's ranges.
void add_money() {
  constexpr auto times = builtin_checked<int128>;
  const auto p = whole_numbers(90'000, 10'500'000);
  const auto q = whole_numbers(1, 50);
  const auto d = whole_numbers(0, 10);
  const auto t = whole_numbers(0, 8);
  const auto r = whole_numbers(10'000, 200'000'000);
  const named_column price{"price", dec(15, 2), p}, discount{"discount", dec(15, 2), d},
      tax{"tax", dec(15, 2), t};
  formula_job{"an invoice line",
              "price * quantity * (1 - discount) * (1 + tax)",
              {price, {"quantity", dec(9, 0), q}, discount, tax},
              dec(18, 2)}
      .beside(
          "a checked __int128 loop",
          [=](std::size_t i) {
            return checked_cents(nearest_quotient<int128>(
                times(times(times(p[i], q[i]), 100 - d[i]), 100 + t[i]), 10'000));
          },
          2);
  formula_job{"price / rate", "price / rate", {price, {"rate", dec(9, 6), r}}, dec(18, 2)}.beside(
      "a checked __int128 loop",
      [=](std::size_t i) {
        if (r[i] <= 0) overflowed();
        return checked_cents(nearest_quotient(times(p[i], 1'000'000), r[i]));
      },
      2);

  const formula_job charge{"the sum of a charge",
                           "price * (1 - discount) * (1 + tax)",
                           {price, discount, tax},
                           dec(38, 6)};
  int128* const total = column<int128>(1).data();
  const auto by_hand = [=] {
    int128 sum = 0;
    for (std::size_t i = 0; i < batch_rows; ++i) {
      if (__builtin_add_overflow(sum, times(times(p[i], 100 - d[i]), 100 + t[i]), &sum))
        overflowed();
    }
    *total = sum;
  };
  bound_sum sum = bind_sum(charge.text, charge.fields(), charge.result);
  sum.add(charge.operands(), batch_rows);
  by_hand();
  if (std::memcmp(sum.value().data(), total, sizeof *total) != 0)
    throw std::logic_error("the peer's sum is not ours");
  compare(charge.work,
          measure(
              charge.work + "/truemul",
              [sum, in = charge.operands()]() mutable { sum.add(in, batch_rows); }, batch_rows),
          {measure(charge.work + "/a checked __int128 loop", by_hand, batch_rows)}, 1.5);
}

#ifdef HAVE_BOOST
using boost::multiprecision::int256_t;

/// One division, with the correction that the mode needs. The divisor is positive.
template <rounding_mode Mode>
int128 divided(const int256_t& x, const int256_t& by) {
  if (Mode == rounding_mode::tie_away_from_zero)
    return static_cast<int128>(nearest_quotient(x, by));
  int256_t quotient;
  int256_t rest;
  divide_qr(x, by, quotient, rest);
  const auto whole = static_cast<int128>(quotient);
  if (Mode == rounding_mode::truncate) return whole;
  if (Mode == rounding_mode::floor) return whole - int{rest < 0};
  if (Mode == rounding_mode::ceiling) return whole + int{rest > 0};
  const int order = int256_t(2 * abs(rest)).compare(by);
  return order > 0 || (order == 0 && whole % 2 != 0) ? whole + rest.sign() : whole;
}

void add_tokens() {
  using enum rounding_mode;
  constexpr std::int64_t unit = 1'000'000'000'000'000'000;
  const data_type token = dec(38, 18);
  const auto a = amounts(60, 80);
  const auto b = amounts(56, 70);
  const auto c = amounts(60, 70);
  for (int128& divisor : c) divisor = divisor < 0 ? -divisor : divisor;
  const std::vector<named_column> three{{"a", token, a}, {"b", token, b}, {"c", token, c}};
  const auto convert = [&]<rounding_mode Mode>(const std::string& name) {
    formula_job{"a x b / c, " + name, "a * b / c", three, token, name}.beside(
        "a loop on int256_t",
        [=](std::size_t i) { return divided<Mode>(int256_t(a[i]) * b[i], c[i]); }, 12);
  };
  convert.operator()<tie_away_from_zero>("TIE_AWAY_FROM_ZERO");
  convert.operator()<tie_to_even>("TIE_TO_EVEN");
  convert.operator()<truncate>("TRUNCATE");
  convert.operator()<floor>("FLOOR");
  convert.operator()<ceiling>("CEILING");
  formula_job{"a / c", "a / c", {three[0], three[2]}, token}.beside(
      "a loop on int256_t",
      [=](std::size_t i) { return divided<tie_away_from_zero>(int256_t(a[i]) * unit, c[i]); }, 10);

  for (const bool has_ties : {false, true}) {
    const auto x = amounts(60, 80), y = amounts(56, 70), z = amounts(60, 70), w = amounts(56, 70);
    // An odd number of units times 1.5, by a whole odd number or less a whole number, is a tie.
    for (std::size_t i = 0; has_ties && i < batch_rows; ++i) {
      if (between(0, 3) != 0) continue;
      x[i] |= 1;
      y[i] = unit + unit / 2;
      z[i] = int128{unit} * (2 * between(0, 400) + 1);
    }
    const std::string ties = has_ties ? ", a quarter of them ties" : "";
    std::vector<named_column> columns{{"a", token, x}, {"b", token, y}, {"c", token, z}};
    formula_job{"a x b x c" + ties, "a * b * c", columns, token}.beside(
        "a loop on int256_t",
        [=, by = int256_t(unit) * unit](std::size_t i) {
          return divided<tie_away_from_zero>(int256_t(x[i]) * y[i] * z[i], by);
        },
        8);
    columns.emplace_back("d", token, w);
    formula_job{"a x b - c x d" + ties, "a * b - c * d", columns, token}.beside(
        "a loop on int256_t",
        [=](std::size_t i) {
          const int256_t difference = int256_t(x[i]) * y[i] - int256_t(z[i]) * w[i];
          // Boost divides by one word more quickly than by an int256_t.
          return static_cast<int128>(
              int256_t((difference + (difference < 0 ? -unit / 2 : unit / 2)) / unit));
        },
        8);
  }
}
#endif

template <class T>
std::span<T> as_numbers(std::span<int128> unscaled) {
  return {reinterpret_cast<T*>(unscaled.data()), unscaled.size()};
}

/// Doubles, and then shapes that have no vector path, or that mostly leave it.
void add_other_shapes() {
  const auto real_number = [] {
    return std::uniform_real_distribution<double>(-1000, 1000)(random_bits());
  };
  const auto a = column_of(real_number, batch_rows), b = column_of(real_number, batch_rows);
  const auto c = column_of(real_number, batch_rows), d = column_of(real_number, batch_rows);
  const data_type binary = type_id::float64;
  formula_job{"a x b - c x d of doubles",
              "a * b - c * d",
              {{"a", binary, a}, {"b", binary, b}, {"c", binary, c}, {"d", binary, d}},
              binary}
      .beside(
          "the plain loop", [=](std::size_t i) { return a[i] * b[i] - c[i] * d[i]; }, within(4),
          /*is_exact=*/false);

  const std::string scalar = "the scalar formula in a loop";
  using cents = sql_decimal<38, 2>;
  const auto money = [](std::int64_t most) {
    return column_of([=] { return decimal(between(1, most)) * 0.01_m; }, batch_rows);
  };
  const auto p = money(10'000'000), q = money(5000), off = money(10);
  const std::vector<named_column> decimals{
      {"p", type_id::decimal, p}, {"q", type_id::decimal, q}, {"off", type_id::decimal, off}};
  formula_job{"decimals, to cents", "p * q * (1 - off)", decimals, dec(38, 2)}.beside(
      scalar,
      [=](std::size_t i) {
        return number_cast<cents>(unrounded(p[i]) * q[i] * (1 - unrounded(off[i])));
      },
      within(2));
  formula_job{"decimals, into decimal", "p * q / (1 - off)", decimals, type_id::decimal}.beside(
      scalar,
      [=](std::size_t i) {
        return number_cast<decimal>(unrounded(p[i]) * q[i] / (1 - unrounded(off[i])));
      },
      within(2));

  using token = sql_decimal<38, 18>;
  const auto x = as_numbers<token>(amounts(106, 120)), y = as_numbers<token>(amounts(56, 64)),
             z = as_numbers<token>(amounts(64, 70));
  formula_job{"a x b / c beyond 104 bits",
              "a * b / c",
              {{"a", dec(38, 18), x}, {"b", dec(38, 18), y}, {"c", dec(38, 18), z}},
              dec(38, 18)}
      .beside(
          scalar, [=](std::size_t i) { return number_cast<token>(unrounded(x[i]) * y[i] / z[i]); },
          within(2));

  const auto principal = as_numbers<cents>(whole_numbers(100'000, 100'000'000));
  const auto rate = as_numbers<sql_decimal<38, 4>>(whole_numbers(100, 1200));
  const auto months = column_of([] { return static_cast<int>(between(12, 360)); }, batch_rows);
  const std::vector<named_column> loans{{"principal", dec(38, 2), principal},
                                        {"rate", dec(38, 4), rate},
                                        {"months", type_id::int32, months}};
  formula_job{"compound interest", "principal * power(1 + rate / 12, months)", loans, dec(38, 2)}
      .beside(
          scalar,
          [=](std::size_t i) {
            return number_cast<cents>(principal[i] * power(1 + unrounded(rate[i]) / 12, months[i]));
          },
          within(2));
  formula_job{"a square root", "principal * sqrt(rate)", {loans[0], loans[1]}, dec(38, 2)}.beside(
      scalar,
      [=](std::size_t i) { return number_cast<cents>(principal[i] * sqrt(unrounded(rate[i]))); },
      within(2));
  formula_job{
      "a double as printed", "principal * as_printed(a)", {loans[0], {"a", binary, a}}, dec(38, 2)}
      .beside(
          scalar,
          [=](std::size_t i) {
            return number_cast<cents>(unrounded(principal[i]) * as_printed(a[i]));
          },
          within(2));
}

}  // namespace

void add_formula_columns() {
  add_money();
#ifdef HAVE_BOOST
  add_tokens();
#endif
  add_other_shapes();
}

}  // namespace bench
