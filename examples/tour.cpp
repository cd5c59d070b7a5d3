// An invoice line, a refused overflow, and a product bracketed by floor and ceiling.
#include <iomanip>
#include <iostream>

#include <truemul/iostream.hpp>
#include <truemul/multiply.hpp>

using namespace truemul;

int main() try {
  const decimal net = multiply(19.99_m, 3);
  const decimal tax = multiply(net, 0.0825_m);
  const auto gross = multiply<sql_decimal<12, 2>, rounding::tie_away_from_zero>(net, 1.0825_m);
  std::cout << "3 x 19.99 is " << net << ", and 8.25% of that is " << tax << '\n'
            << "With tax, rounded once to cents: " << gross << '\n';

  try {
    std::cout << multiply(2'147'483'647, 2) << '\n';
  } catch (const arithmetic_overflow& error) {
    std::cout << "Refused: " << error.what() << '\n';
  }
  std::cout << "Saturated instead: " << multiply<int, overflow::saturate>(2'147'483'647, 2) << '\n';

  std::cout << std::setprecision(19) << "The doubles 0.1 x 0.1 lie between "
            << multiply<double, overflow::error, rounding::floor>(0.1, 0.1) << " and "
            << multiply<double, overflow::error, rounding::ceiling>(0.1, 0.1) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
