// Converts a million token amounts by price and rate in one call, and counts the rows that two
// roundings get wrong.
#include <chrono>
#include <cstdio>
#include <exception>
#include <random>
#include <vector>

#include <truemul/formula_columns.hpp>

using token = truemul::sql_decimal<38, 18>;

namespace {

/// Numbers with 18 places, from `least` up to `most`.
std::vector<token> draw(std::mt19937_64& random, int least, int most) {
  std::uniform_int_distribution<int> whole(least, most - 1);
  std::uniform_int_distribution<std::int64_t> fraction(1, 999'999'999'999'999'999);
  std::vector<token> values(1'000'000);
  for (token& value : values)
    value = token(whole(random) + truemul::sql_decimal<18, 18>::from_unscaled(fraction(random)));
  return values;
}

}  // namespace

int main() try {
  using namespace truemul;
  std::mt19937_64 random(1);  // NOLINT(cert-msc32-c, cert-msc51-cpp): every run has the same rows
  const std::vector<token> amounts = draw(random, 0, 1'000'000);
  const std::vector<token> prices = draw(random, 0, 4000);
  const std::vector<token> rates = draw(random, 1, 3);
  std::vector<token> once(amounts.size());
  std::vector<token> twice(amounts.size());

  const auto start = std::chrono::steady_clock::now();
  evaluate_columns<rounding::floor>(unrounded(amounts) * prices / rates, once);
  const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;

  evaluate_columns<rounding::floor>(unrounded(amounts) * prices, twice);
  evaluate_columns<rounding::floor>(unrounded(twice) / rates, twice);
  std::size_t wrong = 0;
  for (std::size_t row = 0; row < once.size(); ++row) wrong += std::size_t{once[row] != twice[row]};

  std::printf("%s x %s / %s\n  = %s\n", to_string(amounts[0]).c_str(), to_string(prices[0]).c_str(),
              to_string(rates[0]).c_str(), to_string(once[0]).c_str());
  std::printf("%zu rows, rounded once, in %.1f ms on %s\n", once.size(), time.count(),
              backend_name().data());
  std::printf("Rounding the product first gets %zu of them wrong.\n", wrong);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
