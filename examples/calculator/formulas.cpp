// Respells a formula of C# or SQL operands as the text that the library reads.
#include "formulas.hpp"

#include <algorithm>
#include <regex>
#include <vector>

namespace calculator {
namespace {

/// Takes what a pattern matches off the front of `rest`.
bool take(std::string& rest, const std::regex& pattern, std::string& taken) {
  std::smatch found;
  if (!std::regex_search(rest, found, pattern, std::regex_constants::match_continuous))
    return false;
  taken = found.str();
  rest.erase(0, taken.size());
  return true;
}

/// An integer or a decimal is its own digits. Any other value is given a name.
std::string spelled(const truemul::dynamic_value& value,
                    std::vector<truemul::formula_constant>& constants) {
  if (value.type().is_number() && !value.type().is_floating() && !value.is_null()) {
    const std::string digits = to_string(value);
    return digits.starts_with('-') ? '(' + digits + ')' : digits;
  }
  const std::string name = to_string(value.type()) + ' ' + to_string(value);
  const auto is_same = [&name](const truemul::formula_constant& one) { return one.name == name; };
  if (!std::ranges::any_of(constants, is_same)) constants.push_back({name, value});
  return '"' + name + '"';
}

}  // namespace

read_formula parse_formula(const std::string& text, operand_reader read) {
  static const std::regex opening(R"((sqrt|nth_root|power|pow|abs)\()");
  static const std::regex times("x |\xC3\x97");
  static const std::regex raising(R"((\^|\*\*) *)");
  static const std::regex exponent(R"(\( *[+-]?[\d.]+ *\)|[+-]?[\d.]*)");
  static const std::regex count(R"(,[ (]*[+-]?[\d.]*)");
  // Perhaps a C# cast; then a CAST, a typed literal, or a word; then perhaps a SQL cast.
  static const std::regex operand(
      R"((\([a-z]+\) *-?)?(cast *\(([^()]|\([^()]*\))*\)|[a-z]+ *(\([\d, -]*\))? *'[^']*'|'[^']*'|)"
      R"([\d_.]+e[+-]\d+[a-z]*|[\w.]+)( *:: *\w+(\([\d, -]*\))?)?)",
      std::regex::icase);

  std::string plain;
  std::vector<truemul::formula_constant> constants;
  std::vector<std::size_t> brackets;  // where each that is open starts, with its function
  std::size_t base = 0;               // where the last operand or closed bracket starts
  std::size_t operands = 0;
  bool has_float = false;
  for (std::string rest = text, taken; !rest.empty();) {
    if (take(rest, opening, taken)) {
      brackets.push_back(plain.size());
      plain += taken == "pow(" ? "power(" : taken;
      ++operands;
    } else if (take(rest, times, taken)) {
      plain += " * ";
    } else if (take(rest, raising, taken)) {
      take(rest, exponent, taken);
      plain.insert(base, "power(").append(", " + taken + ')');
      ++operands;
    } else if (take(rest, count, taken)) {
      plain += taken;
      brackets.insert(brackets.end(), static_cast<std::size_t>(std::ranges::count(taken, '(')),
                      base);
    } else if (take(rest, operand, taken)) {
      const truemul::dynamic_value value = read(taken);
      base = plain.size();
      plain += spelled(value, constants);
      has_float = has_float || value.type().is_floating();
      ++operands;
    } else {
      if (rest[0] == '(') brackets.push_back(plain.size());
      if (rest[0] == ')' && !brackets.empty()) {
        base = brackets.back();
        brackets.pop_back();
      }
      plain += rest[0];
      rest.erase(0, 1);
    }
  }
  return {truemul::dynamic_formula::parse(plain, constants), operands, has_float};
}

}  // namespace calculator
