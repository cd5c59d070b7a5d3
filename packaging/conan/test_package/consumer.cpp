// The smallest user of a package. tests/builds/packages builds it in every other way too.
#include <array>
#include <iostream>

#include <truemul/truemul.hpp>

using namespace truemul;

int main() try {
  std::array prices{19.99_m, 5.25_m};
  multiply_columns(prices, 3, prices);
  std::cout << "truemul " << TRUEMUL_VERSION_MAJOR << '.' << TRUEMUL_VERSION_MINOR << '.'
            << TRUEMUL_VERSION_PATCH << ": " << to_string(prices[0]) << '\n';
  return prices[0] == 59.97_m ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
