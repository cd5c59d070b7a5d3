#include <iomanip>
#include <iterator>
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
  CHECK(streamed(std::setw(3), dotnet::nullable<int>{}, '|') == "   |");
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

TEST_CASE("a stream stops where from_chars does") {
  for (const std::string text :
       {"12EUR", "12e", "12e+", "1.5E-x", "12E2x", "-.5;", "1e-40 ", "1e40 "}) {
    CAPTURE(text);
    decimal strict = 99;
    const auto [end, error] = from_chars(text.data(), text.data() + text.size(), strict);
    std::istringstream in(text);
    decimal streamed_in = 99;
    CHECK((in >> streamed_in).fail() == (error != std::errc{}));
    CHECK(streamed_in == strict);
    in.clear();
    CHECK(std::string(std::istreambuf_iterator<char>(in), {}) == end);
  }
  std::istringstream in("12EUR 127 128 2.5");
  decimal amount;
  std::string currency;
  checked<std::int8_t> byte;
  CHECK((in >> amount >> currency >> byte).good());
  CHECK(streamed(amount, currency, byte) == "12EUR127");
  CHECK(((in >> byte).fail() && byte == 127));
  in.clear();
  number<double> half;
  CHECK((!(in >> half).fail() && half == 2.5));
}

TEST_CASE("types and errors print as they are spelled") {
  CHECK(streamed(data_type_of<sql_decimal<9, 2>>, ' ', type_id::int32) == "DECIMAL(9,2) int32");
  CHECK(streamed(try_multiply(INT32_MAX, 2).error(), ' ', error_kind::bad_text) ==
        "overflow bad_text");
  CHECK(streamed(try_parse<decimal>("x").error()) == "expected a digit");
  CHECK(streamed(dotnet::nullable{1.5_m}, '|', dotnet::nullable<int>{}, '|') == "1.5||");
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
  CHECK(format("{:#x} {} {:.1f}", checked<int>{255}, checked<std::int8_t>{65}, number{1.25_m}) ==
        "0xff 65 1.2");
  CHECK(format("{:>13}|{}", data_type_of<sql_decimal<9, 2>>, error_kind::not_finite) ==
        " DECIMAL(9,2)|not_finite");
  CHECK(format("{:.2f}|{}|", dotnet::nullable{1.5_m}, dotnet::nullable<int>{}) == "1.50||");
  CHECK(format("{:4}|{:*^{}.{}f}|{:05}|{}", dotnet::nullable<int>{}, dotnet::nullable<decimal>{}, 3,
               1, dotnet::nullable<double>{}, 7) == "    |***|     |7");
  CHECK(format("{:#0{}x}|{:<{}.{}f}|", dotnet::nullable{255}, 6, dotnet::nullable{1.25_m}, 5, 1) ==
        "0x00ff|1.2  |");
  CHECK_THROWS_AS(format("{:x}", dotnet::nullable<decimal>{}), Error);
  CHECK(format("{}", year_month_interval::from_months(18)) == "INTERVAL '1-06' YEAR TO MONTH");
  CHECK_THROWS_AS(format("{:x}", 1_m), Error);
  CHECK_THROWS_AS(format("{:.}", 1_m), Error);
  CHECK_THROWS_AS(format("{:{}}", 1_m, -1), Error);
}

#ifdef TRUEMUL_TEST_FMT
TEST_CASE("the {fmt} formatter") {
  check_formatter<fmt::format_error>([](const char* pattern, const auto&... values) {
    return fmt::format(fmt::runtime(pattern), values...);
  });
  CHECK(fmt::format("{:>6.2f}|{:2}", 1.5_m, dotnet::nullable<int>{}) == "  1.50|  ");
  CHECK(fmt::format("{0:{w}.{p}f}|{1:{w}}|", 1.5_m, dotnet::nullable<int>{}, fmt::arg("w", 5),
                    fmt::arg("p", 2)) == " 1.50|     |");
  CHECK_THROWS_AS(fmt::format(fmt::runtime("{:{w}}"), 1_m), fmt::format_error);
}
#endif

TEST_CASE("the std::format formatter", "[.std_format]") {
#if TRUEMUL_HAS_STD_FORMAT
  check_formatter<std::format_error>([](const char* pattern, const auto&... values) {
    return std::vformat(pattern, std::make_format_args(values...));
  });
  CHECK(std::format("{:>6.2f}|{:2}", 1.5_m, dotnet::nullable<int>{}) == "  1.50|  ");
#else
  skip_because("this standard library has no std::format");
#endif
}

}  // namespace
