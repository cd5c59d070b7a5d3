#include <truemul/multiply.hpp>
#include <tuple>

#include "support/catch.hpp"

namespace {

using namespace truemul;

std::string reread(std::string_view text, number_format format = {}) {
  return to_string(parse<decimal>(text, format));
}

TEST_CASE("numbers as people type and export them") {
  const std::pair<const char*, const char*> cases[] = {
      {"1.50", "1.50"},
      {" \t12\r\n", "12"},
      {"\xEF\xBB\xBF\xC2\xA0"
       "7\xE2\x80\xAF",
       "7"},
      {"+3", "3"},
      {"\xE2\x88\x92"
       "3.5",
       "-3.5"},
      {"3.5-", "-3.5"},
      {"(1,234.50)", "-1234.50"},
      {".5", "0.5"},
      {"5.", "5"},
      {"1E-3", "0.001"},
      {"1.50e+1", "15.0"},
      {"1e3", "1000"},
      {"1,234,567.89", "1234567.89"},
      {"12,34,567.89", "1234567.89"},
      {"1,234", "1234"},
      {"-0.00", "0.00"},
      {"000000000000000000000000000000000000000000000012", "12"},
      {"79,228,162,514,264,337,593,543,950,335", "79228162514264337593543950335"},
  };
  for (const auto& [text, wanted] : cases) CHECK(reread(text) == wanted);
  CHECK(reread("1.234,50", {',', '.'}) == "1234.50");
  CHECK(reread("1 234,50 ", {',', ' '}) == "1234.50");
  CHECK(reread("1\xE2\x80\xAF"
               "234\xC2\xA0"
               "567,5",
               {',', ' '}) == "1234567.5");
  CHECK(reread("1'234.50", {'.', '\''}) == "1234.50");
  CHECK(reread("1\xE2\x80\x99"
               "234.50",
               {'.', '\''}) == "1234.50");
  CHECK(reread("1,5", {','}) == "1.5");
}

TEST_CASE("bad text gets its cause and its position") {
  struct bad {
    const char* text;
    std::size_t position;
    const char* cause;
  };
  const bad cases[] = {
      {"", 0, "empty"},
      {"  ", 2, "empty"},
      {"abc", 0, "digit"},
      {"-", 1, "digit"},
      {".", 0, "digit"},
      {"--1", 1, "digit"},
      {"-1-", 2, "unexpected"},
      {"(-1)", 1, "digit"},
      {"(1", 2, "bracket"},
      {"1,5", 1, "decimal comma"},
      {"0,125", 1, "decimal comma"},
      {"1234,567", 4, "decimal comma"},
      {"1,2345", 1, "decimal comma"},
      {"1,234,56,789", 1, "separator"},
      {"123,45,678", 3, "separator"},
      {"1.234,50", 5, "decimal comma"},
      {"1 234", 2, "unexpected"},
      {"1.2.3", 3, "unexpected"},
      {"1e", 1, "exponent"},
      {"1e+", 1, "exponent"},
      {"NaN", 0, "digit"},
      {"12 EUR", 3, "unexpected"},
      {"12.50EUR", 5, "unexpected"},
      {",5", 0, "decimal comma"},
      {"1,", 1, "unexpected"},
      {"12\xE2\x88", 2, "unexpected"},
  };
  for (const bad& one : cases) {
    CAPTURE(one.text);
    const error_info error = try_parse<decimal>(one.text).error();
    CHECK(error.kind() == error_kind::bad_text);
    CHECK(error.position() == one.position);
    CHECK(contains(error.cause(), one.cause));
  }
  CHECK(MESSAGE_OF(parse_error, reread("1\nx")) ==
        "cannot read '1?x' as decimal: unexpected character, at position 2");
  CHECK_THROWS_AS(reread("1", {'1'}), argument_error);
}

TEST_CASE("extra digits round once") {
  CHECK(reread("792.281625142643375935439503356") == "792.2816251426433759354395034");
  CHECK_THROWS_AS(reread("79228162514264337593543950335.6"), arithmetic_overflow);
  CHECK(reread("115.111111111111111111111111111") == "115.11111111111111111111111111");
  const std::string tie = "0.00000000000000000000000000005" + std::string(100, '0');
  CHECK(parse<decimal>(tie) == 0);
  CHECK(parse<decimal>(tie + '1') == 1e-28_m);
}

TEST_CASE("ten megabytes of digits, and an exponent of twenty") {
  const std::string zeros(10'000'000, '0');  // NOLINT(bugprone-string-constructor)
  CHECK(reread(zeros + "1.5") == "1.5");
  CHECK(parse<decimal>('1' + zeros + "e-10000000") == 1);
  CHECK(parse<decimal>("0." + zeros + "25e10000001") == 2.5_m);
  CHECK(MESSAGE_OF(arithmetic_overflow, reread('1' + zeros)).size() < 250);
  CHECK(try_parse<decimal>("1e99999999999999999999").error() == error_kind::overflow);
  CHECK(try_parse<sql_decimal<76, 0>>("1e18446744073709551617").error() == error_kind::overflow);
  CHECK(parse<decimal>("1e-99999999999999999999") == 0);
  CHECK(parse<decimal>("0e99999999999999999999") == 0);
}

TEST_CASE("from_chars is strict, and reads a prefix") {
  const auto read = [](std::string_view text) {
    decimal value = 99;
    const auto [end, error] = from_chars(text.data(), text.data() + text.size(), value);
    return std::tuple(to_string(value), end - text.data(), error);
  };
  CHECK(read("-1.50e1x") == std::tuple("-15.0", 7, std::errc{}));
  CHECK(read("1,234") == std::tuple("1", 1, std::errc{}));
  CHECK(read("5e-") == std::tuple("5", 1, std::errc{}));
  CHECK(read("5-") == std::tuple("5", 1, std::errc{}));
  CHECK(read("1e40,") == std::tuple("99", 4, std::errc::result_out_of_range));
  for (const char* text : {"", " 1", "+1", "(1)", "-"}) {
    CHECK(read(text) == std::tuple("99", 0, std::errc::invalid_argument));
  }
}

TEST_CASE("to_chars stays within its buffer") {
  std::string buffer = "######";
  char* const first = buffer.data();
  CHECK(to_chars(first, first + 4, -1.50_m).ec == std::errc::value_too_large);
  CHECK(to_chars(first, first + 5, -1.50_m).ptr == first + 5);
  CHECK(buffer == "-1.50#");
}

TEST_CASE("from_chars refuses an underflow, as the standard's does") {
  const auto read = []<class T>(std::string_view text, T value) {
    const auto [end, error] = from_chars(text.data(), text.data() + text.size(), value);
    CHECK(end == text.data() + text.size());
    return (error == std::errc::result_out_of_range ? "out of range, " : "") + to_string(value);
  };
  CHECK(read("1e-40", 7_m) == "out of range, 7");
  CHECK(read("-0.004", sql_decimal<3, 2>(7)) == "out of range, 7.00");
  CHECK(read("0.005", sql_decimal<3, 2>(7)) == "0.01");
  CHECK(read("0.000e-99", sql_decimal<3, 2>(7)) == "0.00");
}

}  // namespace
