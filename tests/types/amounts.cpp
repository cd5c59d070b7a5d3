// Amounts as people write them: signs, symbols, percentages and scripts.
#include <string>

#include <truemul/multiply.hpp>

#include "support/catch.hpp"
#include "support/generate.hpp"

namespace {

using namespace truemul;

std::string amount(std::u8string_view text, const number_format& format = {}) {
  const auto read = try_parse<decimal>(std::string(text.begin(), text.end()), format);
  return read ? to_string(*read) : read.error().cause();
}

TEST_CASE("a plus may trail") {
  CHECK(amount(u8"\u00A39.99+", {.currency = "\xC2\xA3"}) == "9.99");
  CHECK(amount(u8"5+ $", {.currency = "$"}) == "5");
  for (const char* text : {"+1+", "-1+", "(1)+", "1+-", "1++", "+"})
    CHECK(!try_parse<decimal>(text));
}

TEST_CASE("a symbol may hold digits, which never join the number") {
  CHECK(amount(u8"250.5 1INCH", {.currency = "1INCH"}) == "250.5");
  CHECK(amount(u8"1INCH 250.5", {.currency = "1INCH"}) == "250.5");
  CHECK(amount(u8"-1INCH1", {.currency = "1INCH"}) == "-1");
  CHECK(amount(u8"1", {.currency = "1INCH"}) == "1");
  CHECK(amount(u8"API3 5", {.currency = "API3"}) == "5");
  CHECK(amount(u8"5API3", {.currency = "API3"}) == "5");
  CHECK(amount(u8"5 000 100X", {',', ' ', "100X"}) == "5000");
  CHECK(!try_parse<decimal>("250.51INCH", {.currency = "1INCH"}));
  CHECK(!try_parse<decimal>("1INCH", {.currency = "1INCH"}));
  CHECK(contains(amount(u8"API35", {.currency = "API3"}), "a space must"));
  for (const char* symbol : {"12", "1E5", "1,0"})
    CHECK(try_parse<decimal>("5", {.currency = symbol}).error() == error_kind::bad_argument);
}

TEST_CASE("a point after a symbol's letter, in any script, is not guessed at") {
  constexpr const char* rupees = "\xE0\xA4\xB0\xE0\xA5\x81";
  CHECK(contains(amount(u8"\u0930\u0941.\u096B\u0966\u0966", {.currency = rupees}), "may belong"));
  CHECK(contains(amount(u8"Rs\uFF0E500", {.currency = "Rs"}), "may belong"));
  CHECK(contains(amount(u8"API3\uFF0E5", {.currency = "API3"}), "a space must"));
  CHECK(amount(u8"\u20AC.50", {.currency = "\xE2\x82\xAC"}) == "0.50");
  CHECK(amount(u8"Rs .50", {.currency = "Rs"}) == "0.50");
  CHECK(amount(u8"1\uFF0C234", {',', U'\uFF0C'}) == "1234");
}

TEST_CASE("a percentage") {
  constexpr number_format rates{.percent = true};
  STATIC_REQUIRE(parse<decimal>("19%", rates) == 0.19_m);
  CHECK(amount(u8"8.25%", rates) == "0.0825");
  CHECK(amount(u8"(19\u00A0%)", rates) == "-0.19");
  CHECK(amount(u8"1E2%-", rates) == "-1");
  CHECK(amount(u8"0.19", rates) == "0.19");
  CHECK(amount(u8"\uFF15\uFF05", rates) == "0.05");
  CHECK(amount(u8"\u0665\u066A", rates) == "0.05");
  CHECK(to_string(parse<sql_decimal<3, 3>>("8.25%", rates)) == "0.083");
  CHECK(to_string(parse<dynamic_decimal>("8.25%", rates).type()) == "DECIMAL(4,4)");
  CHECK(contains(amount(u8"19%"), ".percent"));
  for (const char* text : {"%", "5%%", "$5%", "5%$", "5$%"})
    CHECK(!try_parse<decimal>(text, {.currency = "$", .percent = true}));
}

TEST_CASE("digits of five scripts, one to a number") {
  CHECK(amount(u8"\uFF11\uFF12\uFF13\uFF14\uFF0E\uFF15\uFF16") == "1234.56");
  CHECK(amount(u8"\uFF0D\uFF11\uFF0C\uFF12\uFF13\uFF14\u3000") == "-1234");
  CHECK(amount(u8"\u0661\u0664\u066C\u0665\u0660\u0660\u066B\u0665\u0665",
               {U'\u066B', U'\u066C'}) == "14500.55");
  CHECK(amount(u8".\u06F5") == "0.5");
  CHECK(amount(u8"\u0967,\u0968\u0969,\u096A\u096B\u096C") == "123456");
  for (const char8_t* text : {u8"1\u0662", u8"\u06612", u8"\u0661.\u06F2"})
    CHECK(amount(text) == "the digits are of two scripts");
  CHECK(contains(amount(u8"\u0660,\u0661\u0662\u0665"), "misplaced"));
  CHECK(!try_parse<decimal>("\xEF\xBC"));

  // A number of any length reads as its ASCII twin does.
  generator random(2502);
  for (int trial = 0; trial < 2000; ++trial) {
    constexpr const char* zeros[] = {"\xEF\xBC\x90", "\xD9\xA0", "\xDB\xB0", "\xE0\xA5\xA6"};
    std::string ascii;
    std::string other;
    const int point = random.between(0, 30);
    for (int i = 0, length = random.between(1, 120); i < length; ++i) {
      const int digit = random.one_in(2) ? 0 : random.between(0, 9);
      ascii += i == point ? "." : "";
      other += i == point ? "." : "";
      ascii += static_cast<char>('0' + digit);
      other += zeros[trial % 4];
      other.back() = static_cast<char>(other.back() + digit);
    }
    REQUIRE(try_parse<decimal, rounding::ceiling>(other) ==
            try_parse<decimal, rounding::ceiling>(ascii));
    const sql_decimal<76, 40> seven = 7;
    REQUIRE(try_multiply<rounding::ceiling>(seven, other) ==
            try_multiply<rounding::ceiling>(seven, ascii));
  }
}

TEST_CASE("a text of more than 76 whole digits takes a negative scale") {
  const auto type_of = [](const std::string& text) {
    return to_string(parse<dynamic_decimal>(text).type());
  };
  CHECK(type_of("7.89E+77") == "DECIMAL(3,-75)");
  CHECK(to_string(parse<dynamic_decimal>("-7.89E+77")) == "-789" + std::string(75, '0'));
  CHECK(type_of("1E+100") == "DECIMAL(25,-76)");
  CHECK(type_of("1" + std::string(80, '0')) == "DECIMAL(76,-5)");
  CHECK(type_of("1E+75") == "DECIMAL(76,0)");
  for (const std::string& text :
       {std::string("1E+152"), std::string(77, '1'), "1" + std::string(80, '0') + ".5"})
    CHECK(try_parse<dynamic_decimal>(text).error() == error_kind::overflow);
}

}  // namespace
