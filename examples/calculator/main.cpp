// A calculator on the run-time layer: its types and options all come from the command line.
#include <algorithm>
#include <iostream>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include <truemul/engine.hpp>

#include "formulas.hpp"
#include "operands.hpp"

namespace {

using namespace calculator;
using namespace truemul;

constexpr const char* usage = R"help(usage: examples/run                    a short tour
       examples/run A x B [OPTIONS]    the product and its type; the x may be left out
       examples/run FORMULA [OPTIONS]  + - * / ^, sqrt(x), nth_root(x, n) and brackets, rounded once:
                                       to a decimal, or with a float among them to a double

  --overflow POLICY   error (default), saturate, silent, unchecked, null
  --rounding MODE     native (default), tie_to_even, tie_away_from_zero, tie_toward_zero,
                      tie_toward_positive, tie_toward_negative, tie_to_odd, truncate,
                      away_from_zero, ceiling, floor, exact
  --rules RULES       csharp (default), sql, sql_38, substrait, arrow, duckdb, spark,
                      spark_keep_scale, datafusion, polars
  --result TYPE       a numeric type for the exact value, such as int8 or "DECIMAL(12,2)"
  --places COUNT      a decimal with that many places

Under csharp, operands are C# literals:
  12  12u  12L  12UL  0xFF  1.5  1.5f  1.5m  "(sbyte)12"  double.NaN  null
Under the other rules they are SQL:
  12  1.50  1.5e0  "'1.5'"  NULL  "INTERVAL '1' DAY"  "INTERVAL '1 month 2 days'"
  "CAST(1.5 AS DECIMAL(6,2))"  "1.5::NUMERIC(6,2)"  "DECIMAL(6,2) '1.5'"  12::TINYINT  12::HUGEINT

  examples/run 1234.56m 0.0725m
  examples/run '19.99m * 3 * (1 - 0.05m) / 7' --places 2
  examples/run 2147483647 x 2 --overflow saturate
  examples/run 1.5 x 2 --rules duckdb
  examples/run 19.99m x 1.0825 --result "DECIMAL(12,2)"
  examples/run "INTERVAL '10' DAY" .1 --rules sql
)help";

bool is_times(const std::string& word) {
  return lower(word) == "x" || word == "*" || word == "\xC3\x97";
}

dynamic_value evaluate(const std::string& text, operand_reader read, std::optional<int> places,
                       const multiply_options& options) {
  if (text.size() > 2000) refuse(text, "it is longer than 2000 characters");
  const auto [formula, operands, has_float] = parse_formula(text, read);
  if (places && options.result_type)
    throw std::invalid_argument("give --places or --result, not both");
  if (places) return formula.round(*places, options.preferences);
  if (operands == 1 && !options.result_type) {
    throw std::invalid_argument("expected two operands or a formula; see --help");
  }
  const data_type usual = has_float ? type_id::float64 : type_id::decimal;
  return formula.value(options.result_type.value_or(usual), options.preferences);
}

void calculate(const std::vector<std::string>& arguments) {
  std::vector<std::string> operands;
  std::string rules_name = "csharp";
  multiply_options options;
  std::optional<int> places;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string& argument = arguments[i];
    // std::regex recurses once for each character.
    if (argument.size() > 2000) refuse(argument, "it is longer than 2000 characters");
    if (!argument.starts_with("--")) {
      operands.push_back(argument);
      continue;
    }
    const std::size_t equals = argument.find('=');
    const std::string name = argument.substr(2, equals - 2);
    if (name != "overflow" && name != "rounding" && name != "rules" && name != "result" &&
        name != "places") {
      refuse(argument, "no such option; see --help");
    }
    if (equals == std::string::npos && ++i == arguments.size()) {
      refuse(argument, "it needs a value");
    }
    std::string value = equals == std::string::npos ? arguments[i] : argument.substr(equals + 1);
    if (name == "result") {
      options.result_type = read_type(value);
      continue;
    }
    if (name == "places") {
      const auto count = try_parse<sql_decimal<9, 0>, rounding::exact>(value);
      if (!count) refuse(value, "it is not a count of places");
      places = static_cast<int>(*count);
      continue;
    }
    std::replace(value.begin(), value.end(), '-', '_');
    if (name == "rules") {
      rules_name = lower(value) == "c#" ? "csharp" : lower(value);
    } else {
      options.preferences.push_back({name, {value}});
    }
  }
  options.rules = dynamic_rules(rules_name);
  if (operands.size() == 3 && is_times(operands[1])) operands.erase(operands.begin() + 1);
  if (operands.empty())
    throw std::invalid_argument("expected two operands or a formula; see --help");
  const auto read = rules_name == "csharp" ? read_csharp : read_sql;
  dynamic_value answer;
  if (operands.size() == 2 && !places) {
    const dynamic_value a = read(operands[0]);
    answer = multiply_values(a, read(operands[1]), options);
  } else if (operands.size() == 2) {
    answer = evaluate('(' + operands[0] + ") * (" + operands[1] + ')', read, places, options);
  } else {
    std::string text = operands[0];
    for (std::size_t i = 1; i < operands.size(); ++i) text += ' ' + operands[i];
    answer = evaluate(text, read, places, options);
  }
  std::cout << to_string(answer) << " (" << to_string(answer.type()) << ")\n";
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (std::ranges::any_of(arguments,
                          [](const std::string& x) { return x == "--help" || x == "-h"; })) {
    std::cout << usage;
  } else {
    calculate(arguments);
  }
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
