// Prices times rates, rescaled to cents, in Arrow's 16-byte DECIMAL columns: multiply_columns
// beside the loop that an engine writes.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstring>
#include <iostream>
#include <random>
#include <stdexcept>
#include <vector>

#include <truemul/columns.hpp>

using namespace truemul;

namespace {

using price = sql_decimal<18, 2, 16>;
using rate = sql_decimal<9, 4, 16>;

constexpr std::size_t rows = 8192;

/// Nanoseconds a row, at the best of many runs.
template <class Work>
double time_of(Work work) {
  std::chrono::duration<double, std::nano> best = std::chrono::hours(1);
  for (int run = 0; run < 200; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
  }
  return best.count() / rows;
}

#ifdef __SIZEOF_INT128__
using int128 = __int128_t;

template <class T>
std::vector<int128> as_integers(const std::vector<T>& column) {
  std::vector<int128> unscaled(column.size());
  std::memcpy(unscaled.data(), column.data(), column.size() * sizeof(T));
  return unscaled;
}

/// An engine learns the divisor and the limit from its plan.
[[gnu::noinline]] void by_hand(const int128* a, const int128* b, int128* out, int128 divisor,
                               int128 limit) {
  for (std::size_t row = 0; row < rows; ++row) {
    int128 product = 0;
    if (__builtin_mul_overflow(a[row], b[row], &product)) throw std::overflow_error("overflow");
    out[row] = (product + (product < 0 ? -divisor : divisor) / 2) / divisor;
    if (out[row] >= limit || out[row] <= -limit) throw std::overflow_error("overflow");
  }
}
#endif

}  // namespace

int main() try {
  std::vector<price> prices(rows);
  std::vector<rate> rates(rows);
  std::vector<price> totals(rows);
  std::minstd_rand random;
  for (std::size_t row = 0; row < rows; ++row) {
    prices[row] = price::from_unscaled(random() % 10'000'000) - 1000;
    rates[row] = rate::from_unscaled(random() % 20'000);
  }

  const double ours = time_of(
      [&] { multiply_columns<price, rounding::tie_away_from_zero>(prices, rates, totals); });
  std::cout.precision(2);
  std::cout << "DECIMAL(18,2) x DECIMAL(9,4) into DECIMAL(18,2), as in " << to_string(prices[0])
            << " x " << to_string(rates[0]) << " = " << to_string(totals[0]) << '\n'
            << "multiply_columns on " << backend_name() << ": " << ours << " ns a row\n";

#ifdef __SIZEOF_INT128__
  const std::vector<int128> a = as_integers(prices);
  const std::vector<int128> b = as_integers(rates);
  std::vector<int128> out(rows);
  const volatile std::int64_t divisor = 10'000;
  const double theirs =
      time_of([&] { by_hand(a.data(), b.data(), out.data(), divisor, 1'000'000'000'000'000'000); });
  if (out != as_integers(totals)) throw std::logic_error("the two disagree");
  std::cout << "A checked __int128 loop: " << theirs << " ns a row, for the same " << rows
            << " products\n";
#endif
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
