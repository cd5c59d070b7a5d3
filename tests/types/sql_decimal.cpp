#include <numeric>
#include <vector>

#include <truemul/multiply.hpp>

#include "support/catch.hpp"

namespace {

using namespace truemul;
using sql = rules::sql;

template <int P, int S>
constexpr sql_decimal<P, S> dec(std::string_view text) {
  return parse<sql_decimal<P, S>>(text);
}

TEST_CASE("storage is Arrow's") {
  STATIC_REQUIRE((sizeof(sql_decimal<9, 0>) == 4 && sizeof(sql_decimal<10, 0>) == 8));
  STATIC_REQUIRE((sizeof(sql_decimal<18, 0>) == 8 && sizeof(sql_decimal<19, 0>) == 16));
  STATIC_REQUIRE((sizeof(sql_numeric<38, 0>) == 16 && sizeof(sql_numeric<39, 0>) == 32));
  STATIC_REQUIRE(alignof(sql_decimal<76, 0>) <= 8);
  CHECK(std::bit_cast<std::int32_t>(dec<9, 2>("-1.5")) == -150);
  const auto words = std::bit_cast<std::array<std::int64_t, 2>>(dec<20, 2>("-1.5"));
  const std::size_t low = std::endian::native == std::endian::little ? 0 : 1;
  CHECK((words[low] == -150 && words[1 - low] == -1));
}

TEST_CASE("the unscaled value") {
  CHECK(dec<18, 2>("12.5").unscaled() == 1250);
  CHECK(dec<40, 2>("-12.5").unscaled() == -1250);
  CHECK(to_string(sql_decimal<38, 3>::from_unscaled(unscaled_integer<128>({0, 1}))) ==
        "18446744073709551.616");
  CHECK(to_string(sql_decimal<4, 4>::from_unscaled(-9999)) == "-0.9999");
  CHECK(MESSAGE_OF(arithmetic_overflow, sql_decimal<4, 4>::from_unscaled(10000)) ==
        "10000 overflows DECIMAL(4,4)");
}

TEST_CASE("products that other implementations get wrong") {
  CHECK(to_string(multiply<rules::substrait>(dec<38, 6>("-14120025096157587712113961295153.858047"),
                                             dec<4, 4>("-0.4652"))) ==
        "6568635674732509803675414794505.574763");
  CHECK(to_string(multiply<sql_decimal<38, 18>>(dec<38, 18>("-15687"), dec<38, 18>("0.011"))) ==
        "-172.557000000000000000");
  CHECK(try_multiply<rules::sql_38>(dec<38, 0>("12345678901234567890123456789012345678"),
                                    dec<1, 0>("9"))
            .error() == error_kind::overflow);
  CHECK(to_string(dec<9, 4>("1.5") * INT64_MAX) == "13835058055282163710.5000");
  CHECK(MESSAGE_OF(arithmetic_overflow, multiply<sql_decimal<3, 0>>(dec<4, 1>("999.9"), 1)) ==
        "999.9 * 1 overflows DECIMAL(3,0)");
  STATIC_REQUIRE(multiply<sql_decimal<12, 2>>(19.99_m, 1.0825_m) == 21.64_m);
}

TEST_CASE("conversions") {
  CHECK(to_string(dec<2, 1>("1.99")) == "2.0");
  CHECK(to_string(sql_decimal<2, 1>(1.99_m)) == "2.0");
  CHECK(to_string(sql_numeric<2, 1>(dec<3, 2>("-1.25"))) == "-1.3");
  CHECK(to_string(decimal(dec<38, 20>("4210862852.86"))) == "4210862852.8600000000000000000");
  CHECK(static_cast<int>(dec<76, 70>("-7.9")) == -7);
  CHECK_THROWS_AS(static_cast<std::int8_t>(dec<5, 0>("128")), arithmetic_overflow);
  CHECK_THROWS_AS(decimal(dec<38, 0>("1e29")), arithmetic_overflow);
  CHECK_THROWS_AS((sql_decimal<4, 2>(100)), arithmetic_overflow);
  CHECK(contains(MESSAGE_OF(arithmetic_overflow, dec<4, 2>("100")), "too many whole digits"));
  STATIC_REQUIRE(!std::is_convertible_v<sql_decimal<9, 3>, sql_decimal<18, 2>>);
}

TEST_CASE("sums are exact, and comparisons are by value") {
  const auto sum = dec<4, 1>("999.9") + dec<3, 3>("0.999");
  STATIC_REQUIRE(std::same_as<decltype(sum), const sql_decimal<7, 3>>);
  CHECK(to_string(sum) == "1000.899");
  CHECK(to_string(-dec<4, 1>("1") - dec<76, 40>("2")) == "-3." + std::string(40, '0'));
  const std::vector<sql_decimal<9, 2>> lines(3, dec<9, 2>("0.35"));
  CHECK(std::accumulate(lines.begin(), lines.end(), sql_decimal<18, 2>{}) == 1.05_m);
  auto total = dec<3, 1>("99.9");
  CHECK_THROWS_AS(total += 1, arithmetic_overflow);
  CHECK((total -= 100) == -0.1_m);
  CHECK_THROWS_AS((dec<76, 0>("9e75") + dec<76, 0>("1e75")), arithmetic_overflow);
  CHECK(dec<76, 0>("1e75") > dec<76, 76>("0.9"));
  CHECK((dec<9, 2>("-1") < 0 && 2 > dec<9, 2>("1.99") && dec<9, 2>("1") != dec<9, 2>("2")));
}

TEST_CASE("a decimal times a float or a string is the exact product, rounded once") {
  CHECK(to_string(dec<6, 2>("1.00") * 1.005) == "1.00");
  CHECK(to_string(dec<6, 2>("1.00") * "1.005") == "1.01");
  CHECK(to_string(" (1,000) " * parse<sql_numeric<6, 2>>("2.5")) == "-2500.00");
  const std::string sixth = "0.1" + std::string(200, '6');
  CHECK(dec<1, 0>("3") * sixth == 0);
  CHECK(dec<1, 0>("3") * (sixth + '7') == 1);
  CHECK(dec<1, 0>("0") * "1e999999" == 0);
  CHECK_THROWS_AS((dec<1, 0>("1") * 1e300), arithmetic_overflow);
  const double nan = std::numeric_limits<double>::quiet_NaN();
  CHECK(contains(MESSAGE_OF(not_finite_operand, multiply<sql, overflow::null>(dec<6, 2>("0"), nan)),
                 "NaN"));
  CHECK(MESSAGE_OF(parse_error, multiply<sql, overflow::saturate>(dec<6, 2>("1"), "ten")) ==
        "cannot read 'ten' as DECIMAL(6,2): expected a digit, at position 0");
}

TEST_CASE("strings with integers and floats") {
  CHECK(multiply<sql>(std::int8_t{3}, "4000000000") == 12'000'000'000);
  CHECK(multiply<sql>("1.20E2", -2) == -240);
  CHECK(multiply<sql>("9223372036854775808", -1) == INT64_MIN);
  CHECK(multiply<sql, overflow::saturate>("1e30", 1) == INT64_MAX);
  CHECK(contains(MESSAGE_OF(parse_error, multiply<sql>(2, "1.5")), "fraction"));
  CHECK(try_multiply<sql>(2, "1." + std::string(100, '0') + '1').error() == error_kind::bad_text);
  CHECK(multiply<sql>("0.1", 2.0F) == 0.2F);
  CHECK(try_multiply<sql, rounding::exact>("0.1", 2.0).error() == error_kind::inexact);
  CHECK(try_multiply<sql>("1e999", 2.0).error() == error_kind::bad_text);
  CHECK(try_multiply<sql>(static_cast<const char*>(nullptr), 2).error() == error_kind::bad_text);
  CHECK(!multiply<sql>(std::nullopt, "not a number"));
  CHECK(!multiply<sql>(std::optional<std::string>{}, "not a number"));
}

TEST_CASE("two strings make a dynamic_decimal") {
  const auto typed = [](const dynamic_decimal& x) {
    return to_string(x) + ' ' + to_string(x.type());
  };
  CHECK(typed(multiply<sql>("1.50", "-20.5")) == "-30.750 DECIMAL(6,3)");
  CHECK(typed(multiply<sql>("0.05", "1e3")) == "50.00 DECIMAL(6,2)");
  CHECK(typed(multiply<sql>("0", "007")) == "0 DECIMAL(2,0)");
  CHECK(multiply<rules::sql_38>("1e20", "1.00000000000000000005").scale() == 16);
  CHECK(try_multiply<sql>("1e40", "1e40").error() == error_kind::overflow);
  CHECK(try_multiply<sql>("1e152", "0").error() == error_kind::bad_text);
  CHECK(typed(parse<dynamic_decimal>("9." + std::string(80, '9'))) ==
        "10." + std::string(74, '0') + " DECIMAL(76,74)");
  const dynamic_decimal price(2.5_m, 6, 2);
  CHECK(typed(price * 3) == "7.50 DECIMAL(16,2)");
  CHECK(typed(price * "0.333") == "0.83 DECIMAL(6,2)");
  CHECK(to_string(multiply<sql_decimal<3, 1>>(price, price)) == "6.3");
  CHECK_THROWS_AS(dynamic_decimal(1, 2, 77), argument_error);
}

}  // namespace
