#include "formulas.hpp"

#include <charconv>
#include <cstdint>
#include <regex>
#include <string_view>

#include "operands.hpp"

namespace calculator {
namespace {

using truemul::dynamic_formula;

/// Recursive descent.
struct parser {
  const std::string& text;
  operand_reader read;
  std::size_t at = 0;
  std::size_t operands = 0;
  bool has_float = false;

  bool take(std::string_view sign) {
    while (text[at] == ' ') ++at;
    if (!std::string_view(text).substr(at).starts_with(sign)) return false;
    at += sign.size();
    return true;
  }

  dynamic_formula sum() {
    dynamic_formula x = product();
    for (;;) {
      const bool adds = take("+");
      if (!adds && !take("-")) return x;
      x = adds ? x + product() : x - product();
    }
  }

  dynamic_formula product() {
    dynamic_formula x = factor();
    for (;;) {
      const bool divides = take("/");
      if (!divides && !take("*") && !take("x ") && !take("\xC3\x97")) return x;
      x = divides ? x / factor() : x * factor();
    }
  }

  /// As in mathematics, -2^2 is -4.
  dynamic_formula factor() {
    if (take("+")) return factor();
    if (take("-")) return dynamic_formula(-1) * factor();
    const dynamic_formula x = base();
    return take("^") || take("**") ? power(x, whole_number()) : x;
  }

  std::int64_t whole_number() {
    if (take("(")) return closed(whole_number());
    take("+");
    std::int64_t n = 0;
    const auto [end, error] = std::from_chars(text.data() + at, text.data() + text.size(), n);
    if (error != std::errc{} || *end == '.') fail("a whole number of up to 18 digits");
    at = static_cast<std::size_t>(end - text.data());
    ++operands;
    return n;
  }

  template <class T>
  T closed(const T& inner) {
    if (!take(")")) fail("a closing bracket");
    return inner;
  }

  dynamic_formula base() {
    if (take("sqrt(")) {
      ++operands;
      return sqrt(closed(sum()));
    }
    if (const bool is_root = take("nth_root("); is_root || take("power(") || take("pow(")) {
      const dynamic_formula x = sum();
      if (!take(",")) fail("a comma");
      const std::int64_t n = closed(whole_number());
      return is_root ? nth_root(x, n) : power(x, n);
    }
    // Perhaps a C# cast; then a CAST, a typed literal, or a word; then perhaps a SQL cast.
    static const std::regex operand(
        R"(^(\([a-z]+\) *-?)?(cast *\(([^()]|\([^()]*\))*\)|[a-z]+ *(\([\d, -]*\))? *'[^']*'|'[^']*'|)"
        R"([\d_.]+e[+-]\d+[a-z]*|[\w.]+)( *:: *\w+(\([\d, -]*\))?)?)",
        std::regex::icase);
    const std::string rest = text.substr(at);
    if (std::smatch found; std::regex_search(rest, found, operand)) {
      const truemul::dynamic_value value = read(found.str());
      at += found.str().size();
      ++operands;
      has_float = has_float || value.type().is_floating();
      return dynamic_formula(value);
    }
    if (!take("(")) fail("a number");
    return closed(sum());
  }

  [[noreturn]] void fail(const std::string& wanted) const {
    refuse(text, "expected " + wanted + " at position " + std::to_string(at));
  }
};

}  // namespace

read_formula parse_formula(const std::string& text, operand_reader read) {
  parser in{text, read};
  const dynamic_formula formula = in.sum();
  if (in.at != text.size()) in.fail("+ - * / or ^ between two operands");
  return {formula, in.operands, in.has_float};
}

}  // namespace calculator
