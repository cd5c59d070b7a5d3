// The calculator's operands: C# literals, or SQL ones. What cannot be read throws.
#pragma once

#include <string>

#include <truemul/dynamic_value.hpp>

namespace calculator {

std::string lower(std::string text);

[[noreturn]] void refuse(std::string text, const std::string& why);

/// A numeric type, in C#'s, SQL's or Substrait's spelling.
truemul::data_type read_type(const std::string& name);

truemul::dynamic_value read_csharp(const std::string& original);
truemul::dynamic_value read_sql(const std::string& original);

}  // namespace calculator
