// An invoice and a loan, each rounded once, beside what plain operators give.
#include <iomanip>
#include <iostream>
#include <ranges>

#include <truemul/iostream.hpp>
#include <truemul/truemul.hpp>

using namespace truemul;

namespace {

// The default is ties to even, which is seldom what a bill wants.
constexpr rounding_mode mode = rounding_mode::tie_away_from_zero;

void print(const char* label, decimal value, decimal by_operators) {
  std::cout << std::left << std::setw(28) << label << value;
  if (value != by_operators) std::cout << "  (operators give " << by_operators << ')';
  std::cout << '\n';
}

struct item {
  decimal price;
  int quantity;
};

void invoice() {
  const item items[] = {
      {19.99_m, 3}, {4.35_m, 10}, {parse<decimal>("$1,249.00", {.currency = "$"}), 1}};
  const decimal discount = 0.05_m;
  const decimal tax = 0.0825_m;

  const decimal goods = sum_of_products(items | std::views::transform(&item::price),
                                        items | std::views::transform(&item::quantity));
  const auto total = unrounded(goods) * (1 - unrounded(discount)) * (1 + unrounded(tax));
  const decimal cash = round_to_multiple(total, 0.05_m, mode);
  std::cout << "Goods of " << goods << ", less 5%, plus 8.25% tax\n";
  print("to the cent", round(total, 2, mode), round(goods * (1 - discount) * (1 + tax), 2, mode));
  std::cout << std::left << std::setw(28) << "in cash, to 0.05" << cash << '\n';

  decimal paid = 0;
  for (const decimal part : allocate(cash, 3, 0.05_m)) {
    print("a third", part, round(cash / 3 / 0.05_m, 0, mode) * 0.05_m);
    paid += part;
  }
  print("the thirds together", paid, 3 * round(cash / 3 / 0.05_m, 0, mode) * 0.05_m);
}

void loan() {
  const decimal principal = 250'000.00_m;
  const decimal rate = 0.0425_m;
  constexpr int months = 360;

  // A twelfth of the rate has no last digit, and in a formula it needs none.
  const auto monthly = unrounded(rate) / 12;
  const auto instalment = principal * monthly / (1 - power(1 + monthly, -months));
  const decimal by_operators = principal * (rate / 12) / (1 - power(1 + rate / 12, -months));
  std::cout << "\nA loan of " << principal << " over 30 years, at 4.25% a year\n";
  print("the instalment", round(instalment, 2, mode), round(by_operators, 2, mode));
  print("the same, to 24 places", round(instalment, 24, mode), round(by_operators, 24, mode));
  // The exact value is 1359.015, a tie, which the operators fall just short of.
  print("1350 at 4%, two months", round(1350 * power(1 + unrounded(0.04_m) / 12, 2), 2, mode),
        round(1350 * power(1 + 0.04_m / 12, 2), 2, mode));
  // A twelfth of 4% has no last digit, so the operators fall just short of a whole cent.
  print("1500 at 4% / 12, floored", round<rounding::floor>(unrounded(0.04_m) / 12 * 1500, 2),
        round<rounding::floor>(0.04_m / 12 * 1500, 2));
}

}  // namespace

int main() try {
  invoice();
  loan();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
