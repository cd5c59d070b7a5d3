// The port of billing.cs, line for line. The two print the same.
#include <iomanip>
#include <iostream>

#include <truemul/iostream.hpp>
#include <truemul/number.hpp>

using namespace truemul;

namespace {

decimal to_cents(decimal amount) { return round<rounding::tie_away_from_zero>(amount, 2); }

decimal add_percent(decimal x, double percent) { return x * decimal(1.0 + percent / 100.0); }

struct order_line {
  const char* name;
  decimal price;
  std::uint32_t quantity;
};

constexpr order_line lines[] = {
    {"Paper", 4.35_m, 12}, {"Toner", 89.99_m, 3}, {"Stapler", 12.5_m, 1}};

void print(const char* label, decimal amount) {
  std::cout << std::left << std::setw(10) << label << std::right << std::setw(10) << amount << '\n';
}

}  // namespace

int main() try {
  decimal subtotal = 0;
  checked<std::int64_t> items = 0;
  for (const order_line& line : lines) {
    decimal amount = line.price * line.quantity;
    if (line.quantity >= 10) amount -= to_cents(amount * 7.5_m / 100);
    subtotal += amount;
    items = items + line.quantity;
    print(line.name, amount);
  }
  const decimal total = to_cents(add_percent(subtotal, 8.25));
  print("Tax", total - subtotal);
  print("Total", total);
  std::cout << items << " items at " << total / items << " each\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
