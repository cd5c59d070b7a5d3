// Other projects' test files, read from the folder that TRUEMUL_VECTORS names.
#include <fstream>
#include <regex>
#include <sstream>

#include "support/catch.hpp"
#include "support/engine.hpp"
#include "support/generate.hpp"

namespace {

using namespace truemul;

std::vector<std::string> lines_of(const std::string& file) {
  const char* const folder = std::getenv("TRUEMUL_VECTORS");
  if (folder == nullptr) {
    skip_because("TRUEMUL_VECTORS is not set");
    return {};
  }
  std::ifstream in(folder + ('/' + file));
  std::vector<std::string> lines;
  for (std::string line; std::getline(in, line);) lines.push_back(line.substr(0, line.find('\r')));
  REQUIRE(!lines.empty());
  return lines;
}

TEST_CASE("rust_decimal's products match as text", "[.vectors]") {
  const std::vector<std::string> lines = lines_of("rust-decimal/multiply.csv");
  for (std::size_t i = 1; i < lines.size(); ++i) {
    std::istringstream line(lines[i]);
    std::string field[4];
    for (std::string& text : field) std::getline(line, text, ',');
    const result<decimal> product =
        try_multiply(parse<decimal>(field[0]), parse<decimal>(field[1]));
    CAPTURE(lines[i]);
    CHECK((product ? to_string(*product) : "overflow") == (field[3].empty() ? field[2] : field[3]));
  }
}

/// Reads 25::i8, 1.5::fp64 or ('25')::u!u8.
dynamic_value substrait_literal(const std::string& text) {
  std::smatch parts;
  REQUIRE(std::regex_match(text, parts, std::regex(R"(\(?'?([^':]+)'?\)?::(?:u!)?(i|u|fp)(\d+))")));
  if (parts[2] == "fp") return std::stod(parts[1]);
  dynamic_value value;
  for_each(integer_types{}, [&]<class T>(T) {
    if (std::is_signed_v<T> == (parts[2] == "i") && 8 * sizeof(T) == std::stoul(parts[3])) {
      value = static_cast<T>(parse<decimal>(parts[1].str()));
    }
  });
  return value;
}

TEST_CASE("Substrait's own cases pass through the run-time layer", "[.vectors]") {
  const std::regex pattern(R"(multiply\((.+), (.+)\)(?: \[(\w+):(\w+)\])? = (.+))");
  for (const std::string folder : {"arithmetic", "arithmetic_unsigned"}) {
    for (const std::string& line : lines_of("substrait/" + folder + "/multiply.test")) {
      if (line.empty() || line[0] == '#') continue;
      CAPTURE(line);
      std::smatch parts;
      REQUIRE(std::regex_match(line, parts, pattern));
      const dynamic_value a = substrait_literal(parts[1]);
      const dynamic_value b = substrait_literal(parts[2]);
      multiply_options options;
      if (parts[3].matched) options.preferences = {{parts[3], {parts[4]}}};
      std::string wanted = parts[5];
      // The file expects -128, but the product is +130, and SATURATE takes that to the largest
      // value.
      if (line.starts_with("multiply(-13::i8, -10::i8) [overflow:SATURATE]")) wanted = "127::i8";
      if (wanted == "<!ERROR>") {
        CHECK_THROWS_AS(times(a, b, options), arithmetic_overflow);
        continue;
      }
      const dynamic_value product = times(a, b, options);
      CHECK((product.type() == a.type() && !product.is_null()));
      if (wanted != "<!UNDEFINED>") {
        CHECK(to_string(product) == to_string(substrait_literal(wanted)));
      }
    }
  }
}

}  // namespace
