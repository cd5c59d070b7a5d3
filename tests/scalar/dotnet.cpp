// <truemul/dotnet.hpp> against answers recorded from .NET 10, and the examples in its
// documentation.
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <numeric>
#include <sstream>
#include <vector>

#include <truemul/dotnet.hpp>

#include "support/catch.hpp"

namespace {

using namespace truemul;
using dotnet::midpoint_rounding;

/// The rows of a table in tests/dotnet, or of the whole one if TRUEMUL_VECTORS names its folder.
std::vector<std::vector<std::string>> recorded(const std::string& name) {
  const char* const vectors = std::getenv("TRUEMUL_VECTORS");
  std::ifstream in((vectors != nullptr ? vectors + std::string("/dotnet") : TRUEMUL_RECORDED) +
                   '/' + name);
  std::vector<std::vector<std::string>> rows;
  std::string line;
  for (std::getline(in, line); std::getline(in, line);) {
    std::istringstream fields(line + '\t');
    rows.emplace_back();
    for (std::string field; std::getline(fields, field, '\t');) rows.back().push_back(field);
  }
  REQUIRE(rows.size() >= 40);
  return rows;
}

/// The recordings show the sign of a zero.
std::string with_sign(decimal x) { return (x.is_negative() ? "-" : "") + to_string(abs(x)); }

TEST_CASE("formats print what .NET printed") {
  for (const auto& row : recorded("format.tsv")) {
    CAPTURE(row[0], row[1]);
    CHECK(dotnet::to_string(parse<decimal>(row[0]), row[1]) == row[2]);
  }
}

TEST_CASE("dotnet::parse takes what decimal.Parse took") {
  for (const auto& row : recorded("parse.tsv")) {
    std::string text;
    for (std::size_t i = 0; i < row[0].size(); i += 2) {
      text += static_cast<char>(std::stoi(row[0].substr(i, 2), nullptr, 16));
    }
    CAPTURE(text);
    const auto parsed = dotnet::try_parse(text);
    const std::string refusal = parsed.error() == error_kind::overflow ? "overflow" : "error";
    CHECK((parsed ? with_sign(*parsed) : refusal) == row[1]);
  }
  CHECK(dotnet::parse("1.234,50", {',', '.'}) == 1234.5_m);
  CHECK(to_string(dotnet::parse("1,234,567,890,123,456,789,012.50")) ==
        "1234567890123456789012.50");
  CHECK(MESSAGE_OF(parse_error, dotnet::parse("1E3")) ==
        "cannot read '1E3' as decimal: unexpected character, at position 1");
}

TEST_CASE("Math and Convert give what .NET gave") {
  for (const auto& row : recorded("math.tsv")) {
    CAPTURE(row[0], row[1], row[2]);
    const auto a = parse<decimal>(row[1]);
    std::string answer;
    try {
      if (row[0] == "min") answer = with_sign(dotnet::min(a, parse<decimal>(row[2])));
      if (row[0] == "max") answer = with_sign(dotnet::max(a, parse<decimal>(row[2])));
      if (row[0] == "sign") answer = std::to_string(dotnet::sign(a));
      if (row[0] == "to_int32") answer = std::to_string(dotnet::to_int32(a));
      if (row[0] == "to_int64") answer = std::to_string(dotnet::to_int64(a));
    } catch (const arithmetic_overflow&) {
      answer = "overflow";
    }
    CHECK(answer == row[3]);
  }
  CHECK(to_string(dotnet::clamp(1.50_m, 0, 1.5_m)) == "1.50");
  CHECK(dotnet::clamp(-3, 0U, 5) == 0);
  CHECK(MESSAGE_OF(argument_error, dotnet::clamp(1_m, 2, 1)) == "2 cannot be greater than 1");
  CHECK(std::isnan(dotnet::max(1, std::numeric_limits<double>::quiet_NaN())));
  CHECK((std::signbit(dotnet::min(0.0, -0.0)) && !std::signbit(dotnet::max(-0.0, 0.0))));
  CHECK((dotnet::to_int32(2.5) == 2 && dotnet::to_int64(-3.5) == -4));
}

TEST_CASE("round takes its mode at run time") {
  // The table in the documentation of MidpointRounding, in the order of its values.
  const decimal inputs[] = {3.5_m, 2.8_m, 2.5_m, 2.1_m, -2.1_m, -2.5_m, -2.8_m, -3.5_m};
  const int wanted[][8] = {{4, 3, 2, 2, -2, -2, -3, -4},
                           {4, 3, 3, 2, -2, -3, -3, -4},
                           {3, 2, 2, 2, -2, -2, -2, -3},
                           {3, 2, 2, 2, -3, -3, -3, -4},
                           {4, 3, 3, 3, -2, -2, -2, -3}};
  for (std::uint8_t mode = 0; mode < 5; ++mode) {
    for (std::size_t i = 0; i < 8; ++i) {
      CHECK(dotnet::round(inputs[i], midpoint_rounding{mode}) == wanted[mode][i]);
    }
  }
  STATIC_REQUIRE(dotnet::round(2.345_m, 2, midpoint_rounding::away_from_zero) == 2.35_m);
  CHECK_THROWS_AS(dotnet::round(1_m, 0, midpoint_rounding{5}), argument_error);
  CHECK_THROWS_AS(dotnet::round(1_m, 29), argument_error);
}

TEST_CASE("the patterns in .NET's documentation") {
  const struct {
    decimal value;
    const char* format;
    const char* text;
  } cases[] = {
      {41.305_m, "F2", "41.31"},
      {0.205_m, "F2", "0.21"},
      {1234.5678_m, "00000", "01235"},
      {0.45678_m, "#.##", ".46"},
      {2147483647, "##,#", "2,147,483,647"},
      {2147483647, "#,#,,", "2,147"},
      {1234567890, "#,,,", "1"},
      {1234567890, "#,##0,,", "1,235"},
      {1234567890, "0,0.00", "1,234,567,890.00"},
      {1.2_m, "00.00", "01.20"},
      {1234567890, "(###) ###-####", "(123) 456-7890"},
      {123456, "[##-##-##]", "[12-34-56]"},
      {42, "My Number = #", "My Number = 42"},
      {0.3697_m, "%#0.00", "%36.97"},
      {0.3697_m, "##.0 %", "37.0 %"},
      {0.03697_m, "#0.00\xE2\x80\xB0", "36.97\xE2\x80\xB0"},
      {987654, "#0.0e0", "98.8e4"},
      {1503.92311_m, "0.0##e+00", "1.504e+03"},
      {0.0000000000000001890138_m, "0.0e+00", "1.9e-16"},
      {86000, "0.###E-000", "8.6E004"},
      {987654, "\\###00\\#", "#987654#"},
      {68, "# 'degrees'", "68 degrees"},
      {123, "\\#\\#\\# ##0 dollars and \\0\\0 cents \\#\\#\\#", "### 123 dollars and 00 cents ###"},
      {-12.345_m, "#0.0#;(#0.0#);-\\0-", "(12.35)"},
      {0, "#0.0#;(#0.0#);-\\0-", "-0-"},
      {0, "#0.0#;(#0.0#)", "0.0"},
      {-1234, "##;;**Zero**", "-1234"},
      {0.2_m, "##;(##);**Zero**", "**Zero**"},
      {12345.6789_m, "E10", "1.2345678900E+004"},
      {12345.6789_m, "G7", "12345.68"},
      {1234.5_m, "g2", "1.2e+03"},
      {1.50_m, "", "1.50"},
  };
  for (const auto& [value, format, text] : cases) CHECK(dotnet::to_string(value, format) == text);
  CHECK(dotnet::to_string(-1234.5_m, "N2", {',', '.'}) == "-1.234,50");
  CHECK(dotnet::to_string(1234.5_m, "#,##0.0", {',', 0x202F}) ==
        "1\xE2\x80\xAF"
        "234,5");
  CHECK(dotnet::to_string(sql_decimal<5, -3>(1234567), "N0") == "1,235,000");
}

TEST_CASE("a bad format names its position") {
  CHECK(contains(MESSAGE_OF(parse_error, dotnet::to_string(1_m, "C2")),
                 "\"$#,##0.00\", at position 0"));
  CHECK(contains(MESSAGE_OF(parse_error, dotnet::to_string(1_m, "D")), "at position 0"));
  CHECK(contains(MESSAGE_OF(parse_error, dotnet::to_string(1_m, "F999999999")), "at position 1"));
  CHECK_THROWS_AS(dotnet::to_string(1_m, "F99999999999999999999999"), parse_error);
  CHECK_THROWS_AS(dotnet::to_string(1_m, "F", {'5', ','}), argument_error);
}

TEST_CASE("a nullable's operators are lifted as C#'s are") {
  constexpr dotnet::nullable<decimal> null;
  constexpr dotnet::nullable<decimal> two = 2;
  STATIC_REQUIRE(
      !(null < two || null > two || null <= null || null >= 1 || 1 < null || null == two));
  STATIC_REQUIRE((null == null && null == std::nullopt && two != null && two != std::nullopt));
  STATIC_REQUIRE((two == 2 && 2.0_m == two && 1 < two && two <= two));
  STATIC_REQUIRE(((two * null) == null && 1 - two == -1 && -null == null && -two == -2));
  STATIC_REQUIRE((null / 0).value_or(7) == 7);
  STATIC_REQUIRE(dotnet::nullable{INT32_MAX} + 1 == INT32_MIN);
  STATIC_REQUIRE(dotnet::nullable{-1} < 1U);
  STATIC_REQUIRE(dotnet::nullable<decimal>(multiply(two, 1.5_m)) == 3);
  CHECK_THROWS_AS(dotnet::nullable{checked<int>{INT32_MAX}} + 1, arithmetic_overflow);
  CHECK_THROWS_AS(two / 0, division_by_zero);
  CHECK_THROWS_AS(null.value(), argument_error);
  dotnet::nullable<decimal> total = two;
  CHECK((total += 0.5_m) == 2.5_m);
  CHECK(total++ == 2.5_m);
  CHECK(total == 3.5_m);
  CHECK(!(total *= null).has_value());
}

TEST_CASE("a decimal comes from GetBits' signed words and from C#'s constructor") {
  STATIC_REQUIRE(decimal::from_bits({-1, -1, -1, INT32_MIN}) ==
                 std::numeric_limits<decimal>::lowest());
  STATIC_REQUIRE(decimal::from_bits(std::array{1999, 0, 0, 0x20000}) == 19.99_m);
  STATIC_REQUIRE(decimal::from_bits({1999, 0, 0, 0x80020000}) == -19.99_m);
  STATIC_REQUIRE(decimal(-1, 0, 0, true, 2) == -42949672.95_m);
  STATIC_REQUIRE(decimal(0, 0, 0xFFFFFFFF, false, 0) == 79228162495817593519834398720_m);
  CHECK_THROWS_AS(decimal(1, 0, 0, false, 29), argument_error);
  CHECK_THROWS_AS(decimal(1, 0, 0, false, -1), argument_error);
}

TEST_CASE("the corners of .NET's formats") {
  using namespace std::string_view_literals;
  CHECK(dotnet::to_string(1.50_m, "R") == "1.50");
  CHECK(dotnet::to_string(12345_m, "r2") == "1.2e+04");
  CHECK(dotnet::to_string(-9_m, ";;zero") == "-");
  CHECK(dotnet::to_string(5059_m, ".E0") == "E5");
  CHECK(dotnet::to_string(1.5_m, "0.00\0 units"sv) == "1.50");
  CHECK(dotnet::to_string(1.5_m, "F3\0x"sv) == "1.500");
  CHECK(dotnet::to_string(1.5_m, "\0F3"sv) == "1.5");
}

TEST_CASE("a space stands for a no-break group separator, and not the reverse") {
  // As .NET's maintainers state it for .NET 10, in dotnet/runtime's pull request 132417.
  const char32_t separators[] = {U' ', 0x00A0, 0x202F};
  const char* const texts[] = {"1 234,5",
                               "1\xC2\xA0"
                               "234,5",
                               "1\xE2\x80\xAF"
                               "234,5"};
  for (std::size_t separator = 0; separator < 3; ++separator) {
    for (std::size_t text = 0; text < 3; ++text) {
      CHECK((dotnet::try_parse(texts[text], {',', separators[separator]}) == 1234.5_m) ==
            (text == 0 || text == separator));
    }
  }
}

TEST_CASE("a port uses both namespaces") {
  using namespace truemul::dotnet;
  const std::vector<decimal> lines{dotnet::parse("0.125"), 1234.5_m};
  const decimal total = std::accumulate(lines.begin(), lines.end(), decimal{});
  CHECK(to_string(total, "N2") == "1,234.63");
  CHECK(to_string(round(total, 2)) == "1234.62");
  CHECK(round(total, 2, midpoint_rounding::away_from_zero) == 1234.63_m);
  CHECK(max(0, total - 2000) == 0);
  CHECK(to_int32(total) == 1235);
}

TEST_CASE("a format letter and a NUL have precision 0, as .NET 10 prints them") {
  using namespace std::string_view_literals;
  CHECK(dotnet::to_string(1234.50_m, "F\0"sv) == "1235");
  CHECK(dotnet::to_string(1234.50_m, "N\0x"sv) == "1,235");
  CHECK(dotnet::to_string(1234.50_m, "E\0"sv) == "1E+003");
  CHECK(dotnet::to_string(1234.50_m, "G\0"sv) == "1234.5");
  CHECK(dotnet::to_string(1234.50_m, "R\0"sv) == "1234.5");
  CHECK(dotnet::to_string(1234.50_m, "F1\0"sv) == "1234.5");
  CHECK(dotnet::to_string(1234.50_m, "\0F"sv) == "1234.50");
}

}  // namespace
