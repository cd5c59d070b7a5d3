// Prices ten million order lines, some of them null, beside a plain checked loop.
#include <algorithm>
#include <chrono>
#include <iostream>
#include <random>
#include <vector>

#include <truemul/columns.hpp>

using namespace truemul;

namespace {

constexpr std::size_t rows = 10'000'000;

/// Millions of rows a second, at the best of three runs.
template <class Work>
int rate_of(Work work) {
  std::chrono::duration<double> best = std::chrono::hours(1);
  for (int run = 0; run < 3; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::min<std::chrono::duration<double>>(best, std::chrono::steady_clock::now() - start);
  }
  return static_cast<int>(rows / best.count() / 1e6);
}

}  // namespace

int main() try {
  std::vector<std::int32_t> cents(rows);
  std::vector<std::int32_t> quantities(rows);
  std::vector<std::uint8_t> priced(rows / 8);
  std::minstd_rand random;
  for (std::size_t row = 0; row < rows; ++row) {
    cents[row] = static_cast<std::int32_t>(random() % 100'000);
    quantities[row] = static_cast<std::int32_t>(1 + random() % 500);
    if (random() % 20 != 0) priced[row / 8] |= static_cast<std::uint8_t>(1U << row % 8);
  }

  std::vector<std::int32_t> totals(rows);
  std::vector<std::uint8_t> totalled(rows / 8);
  const auto price_all = [&] {
    return multiply_columns(nullable(cents, priced.data()), quantities,
                            nullable(totals, totalled.data()));
  };
  const int loop_rate = rate_of([&] {
    for (std::size_t row = 0; row < rows; ++row) {
      if ((priced[row / 8] >> row % 8 & 1) != 0) {
        totals[row] = multiply(cents[row], quantities[row]);
      }
    }
  });
  std::cout << rows << " order lines, " << price_all() << " of them null\n"
            << "A plain checked loop: " << loop_rate << " million rows a second\n"
            << "multiply_columns on " << backend_name() << ": " << rate_of(price_all)
            << " million rows a second\n";

  constexpr std::size_t bad_row = 7'654'321;
  cents[bad_row] = 99'999;
  quantities[bad_row] = 1'000'000;
  priced[bad_row / 8] = 0xFF;
  try {
    price_all();
  } catch (const arithmetic_overflow& error) {
    std::cout << "With one bad quantity: " << error.what() << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
