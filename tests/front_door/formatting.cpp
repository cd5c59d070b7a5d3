#include <iomanip>
#include <sstream>

#include <truemul/format.hpp>
#include <truemul/iostream.hpp>

#ifdef TRUEMUL_TEST_FMT
#include <truemul/fmt.hpp>
#endif

#include "support/catch.hpp"

namespace {

using namespace truemul;

template <class... Parts>
std::string streamed(const Parts&... parts) {
  std::ostringstream out;
  (out << ... << parts);
  return out.str();
}

TEST_CASE("streams write with width and precision") {
  CHECK(streamed(1.50_m, ' ', checked<std::int8_t>{65}, ' ', number{2.5_m}) == "1.50 65 2.5");
  CHECK(streamed(std::setw(6), 1.5_m, 2_m) == "   1.52");
  CHECK(streamed(std::left, std::setfill('.'), std::setw(6), 1.5_m) == "1.5...");
  CHECK(streamed(std::internal, std::showpos, std::setfill('0'), std::setw(6), 1.5_m) == "+001.5");
  CHECK(streamed(std::fixed, std::setprecision(2), 2.345_m, ' ', 3_m, ' ', -0.001_m) ==
        "2.34 3.00 0.00");
  CHECK(streamed(std::fixed, std::setprecision(2), sql_decimal<4, 3>(2.345_m)) == "2.35");
  CHECK(streamed(year_month_interval::from_months(18)) == "INTERVAL '1-06' YEAR TO MONTH");
}

TEST_CASE("streams read one number at a time") {
  std::istringstream in(" 1.50,-2e1 x");
  decimal a;
  sql_decimal<4, 1> b;
  char comma = 0;
  CHECK((in >> a >> comma >> b).good());
  CHECK(streamed(a, comma, b) == "1.50,-20.0");
  CHECK((in >> a).fail());
  CHECK(a == 1.5_m);
  std::istringstream last("7");
  CHECK((!(last >> a).fail() && last.eof() && a == 7));
}

template <class Error, class Format>
void check_formatter(Format format) {
  CHECK(format("{}", 1.50_m) == "1.50");
  CHECK(format("{:8.2f}|{:<6}|", 2.675_m, 1_m) == "    2.68|1     |");
  CHECK(format("{:*^9.1}", sql_decimal<4, 2>(-1.25_m)) == "**-1.3***");
  CHECK(format("{:+08.2f}{: }", 1.5_m, 2_m) == "+0001.50 2");
  CHECK(format("{:\xC2\xB7>4}", 1_m) ==
        "\xC2\xB7\xC2\xB7\xC2\xB7"
        "1");
  CHECK(format("{:{}.{}f}", 9.996_m, 7, 2) == "  10.00");
  CHECK(format("{1:.{0}}", 0, 2.5_m) == "2");
  CHECK_THROWS_AS(format("{:x}", 1_m), Error);
  CHECK_THROWS_AS(format("{:.}", 1_m), Error);
  CHECK_THROWS_AS(format("{:{}}", 1_m, -1), Error);
}

#ifdef TRUEMUL_TEST_FMT
TEST_CASE("the {fmt} formatter") {
  check_formatter<fmt::format_error>([](const char* pattern, const auto&... values) {
    return fmt::format(fmt::runtime(pattern), values...);
  });
  CHECK(fmt::format("{:>6.2f}", 1.5_m) == "  1.50");
}
#endif

TEST_CASE("the std::format formatter", "[.std_format]") {
#if TRUEMUL_HAS_STD_FORMAT
  check_formatter<std::format_error>([](const char* pattern, const auto&... values) {
    return std::vformat(pattern, std::make_format_args(values...));
  });
  CHECK(std::format("{:>6.2f}", 1.5_m) == "  1.50");
#else
  WARN("SKIPPED: this standard library has no std::format");
#endif
}

}  // namespace
