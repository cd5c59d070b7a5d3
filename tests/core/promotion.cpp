// The whole C# table is checked against the C# compiler in tests/dotnet.
#include <truemul/multiply.hpp>

#include "support/catch.hpp"

namespace {

using namespace truemul;
using std::int16_t, std::int32_t, std::int64_t, std::int8_t;
using std::uint16_t, std::uint32_t, std::uint64_t, std::uint8_t;
using text = std::string_view;

template <class A, class B, class Result, class Rules = promoted>
constexpr bool gives =
    std::same_as<promote_t<A, B, Rules>, Result> && std::same_as<promote_t<B, A, Rules>, Result>;

template <class A, class B, class Rules = promoted>
constexpr bool refused = !promotable<A, B, Rules> && !promotable<B, A, Rules>;

TEST_CASE("C#'s eight rules, in order") {
  CHECK(gives<decimal, uint64_t, decimal>);
  CHECK(refused<decimal, float>);
  CHECK(refused<decimal, double>);
  CHECK(gives<double, float, double>);
  CHECK(gives<float, uint64_t, float>);
  CHECK(gives<uint64_t, char16_t, uint64_t>);
  CHECK(refused<uint64_t, int8_t>);
  CHECK(gives<int64_t, uint32_t, int64_t>);
  CHECK(gives<uint32_t, int8_t, int64_t>);
  CHECK(gives<uint32_t, uint16_t, uint32_t>);
  CHECK(gives<uint16_t, uint16_t, int32_t>);
}

TEST_CASE("C++ types map by width and signedness") {
  CHECK(gives<long long, long, int64_t>);
  CHECK(gives<const unsigned long long&, unsigned long, uint64_t>);
  CHECK(refused<bool, int>);
  CHECK(refused<char, int>);
  CHECK(refused<long double, double>);
  CHECK(refused<text, int>);
  CHECK(gives<std::optional<int>, double, std::optional<double>>);
  CHECK(gives<std::nullopt_t, int8_t, std::optional<int32_t>>);
}

TEST_CASE("the SQL specification's table of decimals") {
  using d = sql_decimal<6, 2>;
  using n = sql_numeric<5, 1>;
  CHECK(gives<d, sql_decimal<4, 3>, sql_decimal<10, 5>>);
  CHECK(gives<d, n, sql_decimal<11, 3>>);
  CHECK(gives<n, n, sql_numeric<10, 2>>);
  CHECK(gives<d, int8_t, sql_decimal<9, 2>>);
  CHECK(gives<d, int16_t, sql_decimal<11, 2>>);
  CHECK(gives<d, int32_t, sql_decimal<16, 2>>);
  CHECK(gives<d, int64_t, sql_decimal<25, 2>>);
  CHECK((gives<d, float, d> && gives<d, double, d> && gives<d, text, d>));
  CHECK((gives<n, int64_t, n> && gives<n, float, n> && gives<n, std::string, n>));
  CHECK(refused<d, decimal>);
  CHECK(refused<d, uint32_t>);
}

TEST_CASE("the SQL specification's table of mixed types") {
  CHECK(gives<int8_t, int16_t, int32_t, rules::sql>);
  CHECK(gives<int8_t, int64_t, int64_t, rules::sql>);
  CHECK(gives<int8_t, const char*, int64_t, rules::sql>);
  CHECK(gives<int64_t, float, float, rules::sql>);
  CHECK(gives<float, double, double, rules::sql>);
  CHECK(gives<float, text, float, rules::sql>);
  CHECK(gives<text, text, dynamic_decimal, rules::sql>);
  CHECK(gives<std::nullopt_t, sql_decimal<6, 2>, std::optional<sql_decimal<6, 2>>, rules::sql>);
  CHECK(gives<day_time_interval, decimal, day_time_interval>);
  CHECK(gives<year_month_interval, uint64_t, year_month_interval>);
  CHECK(refused<day_time_interval, day_time_interval>);
  CHECK(refused<day_time_interval, text>);
}

TEST_CASE("each rule set's cap") {
  using wide = sql_decimal<38, 10>;
  CHECK(gives<wide, wide, sql_decimal<76, 20>, rules::sql>);
  CHECK(gives<sql_decimal<50, 20>, sql_decimal<40, 10>, sql_decimal<76, 16>, rules::sql>);
  CHECK(gives<wide, wide, sql_decimal<38, 6>, rules::sql_38>);
  CHECK(gives<sql_decimal<38, 2>, sql_decimal<5, 1>, sql_decimal<38, 3>, rules::sql_38>);

  CHECK(gives<sql_decimal<9, 2>, sql_decimal<9, 2>, sql_decimal<19, 4>, rules::substrait>);
  CHECK(gives<sql_decimal<30, 20>, sql_decimal<30, 20>, sql_decimal<38, 17>, rules::substrait>);
  CHECK(refused<sql_decimal<39, 0>, sql_decimal<1, 0>, rules::substrait>);

  CHECK(gives<sql_decimal<19, 2>, sql_decimal<18, 2>, sql_decimal<38, 4>, rules::arrow>);
  CHECK(refused<sql_decimal<19, 2>, sql_decimal<19, 2>, rules::arrow>);
  CHECK(gives<sql_decimal<39, 2>, sql_decimal<36, 2>, sql_decimal<76, 4>, rules::arrow>);
  CHECK(refused<sql_decimal<39, 2>, sql_decimal<37, 2>, rules::arrow>);

  CHECK(gives<sql_decimal<18, 2>, sql_decimal<18, 4>, sql_decimal<18, 6>, rules::duckdb>);
  CHECK(gives<sql_decimal<18, 9>, sql_decimal<18, 9>, sql_decimal<36, 18>, rules::duckdb>);
  CHECK(gives<wide, wide, sql_decimal<38, 20>, rules::duckdb>);
  CHECK(refused<sql_decimal<38, 20>, sql_decimal<38, 19>, rules::duckdb>);
}

TEST_CASE("the engines' rule sets keep one integer or floating type") {
  CHECK(gives<int8_t, int8_t, int8_t, rules::substrait>);
  CHECK(gives<uint16_t, uint16_t, uint16_t, rules::arrow>);
  CHECK(gives<float, float, float, rules::duckdb>);
  CHECK(refused<int8_t, int16_t, rules::substrait>);
  CHECK(refused<float, double, rules::substrait>);
  CHECK(gives<int16_t, day_time_interval, day_time_interval, rules::substrait>);
}

struct always_cents {
  static constexpr promotion promote(data_type a, data_type b) {
    if (a.is_floating() && b.is_floating()) return type_id::float32;
    return data_type{type_id::sql_decimal, 12, 2};
  }
};

TEST_CASE("a user's rule set") {
  CHECK(to_string(multiply<always_cents>(1.005_m, 3)) == "3.02");
  CHECK(to_string(multiply<always_cents>(3, 0.125)) == "0.38");
  CHECK(to_string(multiply<always_cents>("0.125", 3)) == "0.38");
  CHECK(multiply<always_cents>(0.1, 2.0) == 0.2F);
  CHECK(refused<day_time_interval, int, always_cents>);
}

TEST_CASE("a data_type binds to four names") {
  const auto [id, precision, scale, bytes] = data_type{type_id::sql_decimal, 9, 2, 16};
  CHECK((id == type_id::sql_decimal && precision == 9 && scale == 2 && bytes == 16));
}

}  // namespace
