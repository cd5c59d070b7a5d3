// duckdb_checker COUNT: recomputes that many of oracle.js's lines under rules::duckdb.
#include <iostream>
#include <sstream>

#include <truemul/engine.hpp>

namespace {

using namespace truemul;

dynamic_value read_operand(std::istream& in) {
  int precision = 0;
  int scale = 0;
  std::string text;
  in >> precision >> scale >> text;
  return dynamic_decimal(parse<dynamic_decimal>(text), precision, scale);
}

bool agrees(const std::string& line) {
  std::istringstream in(line);
  const dynamic_value a = read_operand(in);
  const dynamic_value b = read_operand(in);
  std::string type;
  std::string value;
  in >> type >> type >> value;
  if (rules::duckdb::promote(a.type(), b.type()).refused != refusal::none) return type == "refused";
  const dynamic_value product =
      multiply_values(a, b, {.rules = rules::duckdb{}, .preferences = {{"overflow", {"NULL"}}}});
  if (type != to_string(product.type())) return false;
  if (product.is_null() || value == "overflow") return product.is_null() && value == "overflow";
  return product.get<dynamic_decimal>() == parse<dynamic_decimal>(value);
}

}  // namespace

int main(int argc, char** argv) try {
  int lines = 0;
  int wrong = 0;
  for (std::string line; std::getline(std::cin, line); ++lines) {
    if (!agrees(line) && ++wrong <= 20) std::cout << "differs: " << line << '\n';
  }
  std::cout << lines << " products from DuckDB, " << wrong << " different\n";
  return wrong == 0 && argc == 2 && lines == std::stoi(argv[1]) ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
