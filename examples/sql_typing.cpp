// The same operands under each SQL rule set, and multiplied into a chosen type.
#include <iomanip>
#include <iostream>

#include <truemul/iostream.hpp>
#include <truemul/multiply.hpp>

using namespace truemul;

namespace {

template <class T>
void print(const char* label, const T& product) {
  std::cout << std::left << std::setw(18) << label << std::setw(24) << to_string(data_type_of<T>)
            << product << '\n';
}

}  // namespace

int main() try {
  const auto amount = parse<sql_decimal<18, 2>>("1,234.56");
  const auto rate = parse<sql_decimal<18, 8>>("1.0825");
  print("rules::sql", multiply(amount, rate));
  print("rules::substrait", multiply<rules::substrait>(amount, rate));
  print("rules::duckdb", multiply<rules::duckdb>(amount, rate));
  print("a chosen type", multiply<sql_decimal<18, 2>>(amount, rate));
  print("by a TINYINT", multiply(amount, std::int8_t{3}));
  print("by a STRING", multiply(amount, "0.333"));
  print("an interval", multiply(parse<day_time_interval>("INTERVAL '10' DAY"), 0.25_m));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
