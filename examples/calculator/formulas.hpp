// The calculator's formulas: operands, + - * / and brackets. What cannot be read throws.
#pragma once

#include <string>

#include <truemul/dynamic_formula.hpp>

namespace calculator {

using operand_reader = truemul::dynamic_value (*)(const std::string&);

struct read_formula {
  truemul::dynamic_formula formula;
  std::size_t operands = 1;
  bool has_float = false;
};

read_formula parse_formula(const std::string& text, operand_reader read);

}  // namespace calculator
