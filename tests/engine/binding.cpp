#include <algorithm>
#include <thread>

#include "support/catch.hpp"
#include "support/engine.hpp"
#include "support/generate.hpp"

namespace {

using namespace truemul;

std::string typed(const dynamic_value& value) {
  return to_string(value) + ' ' + to_string(value.type());
}

std::string in_sql(const dynamic_value& a, const dynamic_value& b) {
  const multiply_options options{.rules = rules::sql{}};
  std::string answer = typed(times(a, b, options));
  CHECK(typed(times(b, a, options)) == answer);
  return answer;
}

TEST_CASE("the SQL table works on values whose types come from data") {
  const sql_decimal<6, 2> d(2.5_m);
  const sql_numeric<6, 2> n(2.5_m);
  CHECK(in_sql(std::int8_t{100}, std::int16_t{400}) == "40000 int32");
  CHECK(in_sql(3, "4") == "12 int64");
  CHECK(in_sql(3, 1.5F) == "4.5 float");
  CHECK(in_sql(1.5F, 1.5) == "2.25 double");
  CHECK(in_sql(1.5F, "3") == "4.5 float");
  CHECK(in_sql(d, std::int8_t{3}) == "7.50 DECIMAL(9,2)");
  CHECK(in_sql(d, n) == "6.2500 DECIMAL(12,4)");
  CHECK(in_sql(n, n) == "6.2500 NUMERIC(12,4)");
  CHECK(in_sql(n, 3) == "7.50 NUMERIC(6,2)");
  CHECK(in_sql(d, 0.5F) == "1.25 DECIMAL(6,2)");
  CHECK(in_sql(d, "0.333") == "0.83 DECIMAL(6,2)");
  CHECK(in_sql("1.50", std::string("2.5")) == "3.750 DECIMAL(5,3)");
  CHECK(in_sql(std::nullopt, "not a number") == "NULL null");
  CHECK(in_sql(std::optional<int>{}, d) == "NULL DECIMAL(16,2)");
  CHECK(in_sql(parse<day_time_interval>("INTERVAL '10' DAY"), 0.1_m) ==
        "INTERVAL '1 00:00:00' DAY TO SECOND INTERVAL DAY TO SECOND");
  CHECK(in_sql(year_month_interval::from_months(12), 1.5) ==
        "INTERVAL '1-06' YEAR TO MONTH INTERVAL YEAR TO MONTH");
  CHECK(contains(MESSAGE_OF(parse_error, in_sql(3, "1.5")), "fraction"));
  CHECK(contains(MESSAGE_OF(parse_error, in_sql(d, "1,5")), "decimal comma"));
  CHECK(MESSAGE_OF(arithmetic_overflow, in_sql(d, "1e4")) == "2.50 * '1e4' overflows DECIMAL(6,2)");
}

TEST_CASE("a value gives itself back, as its own type only") {
  CHECK(dynamic_value(5LL).get<std::int64_t>() == 5);
  CHECK(dynamic_value("five").get<std::string_view>() == "five");
  const dynamic_value parsed = parse<dynamic_decimal>("-1.25");
  CHECK(parsed.get<sql_decimal<3, 2>>() == -1.25_m);
  CHECK(parsed.get<dynamic_decimal>() == -1.25_m);
  CHECK(MESSAGE_OF(argument_error, parsed.get<double>()) ==
        "the value is DECIMAL(3,2), not double");
  CHECK_THROWS_AS(dynamic_value::null_of(type_id::int32).get<int>(), argument_error);
  CHECK_THROWS_AS(bind_once(type_id::int8, type_id::int8)(1, 2), argument_error);
}

TEST_CASE("all 19 of Substrait's signatures") {
  int count = 0;
  const auto check = [&count](const dynamic_value& a, const dynamic_value& b,
                              const dynamic_value& wanted) {
    CHECK(typed(times(a, b)) == typed(wanted));
    ++count;
  };
  for_each(integer_types{}, [&]<class T>(T) {
    check(T{5}, T{7}, T{35});
    if constexpr (std::is_signed_v<T>) {
      check(T{-5}, day_time_interval::from_seconds(7), day_time_interval::from_seconds(-35));
      check(T{-5}, year_month_interval::from_months(7), year_month_interval::from_months(-35));
    }
  });
  for_each(float_types{}, [&]<class F>(F) { check(F{5}, F{7}, F{35}); });
  check(sql_decimal<2, 1>(5), sql_decimal<3, 2>(7), sql_decimal<6, 3>(35));
  CHECK(count == 19);
}

TEST_CASE("the first supported preference wins, in any letter case") {
  const auto with = [](std::vector<function_option> preferences) {
    return to_string(
        times(std::int8_t{13}, std::int8_t{10}, {.preferences = std::move(preferences)}));
  };
  CHECK(with({{"OVERFLOW", {"WIDEN", "Saturate", "ERROR"}}}) == "127");
  CHECK(with({{"overflow", {"silent"}}, {"rounding", {"FLOOR"}}}) == "-126");
  CHECK(with({{"overflow", {"NULL"}}}) == "NULL");
  CHECK(MESSAGE_OF(arithmetic_overflow, with({})) == "13 * 10 overflows int8");
  CHECK(contains(MESSAGE_OF(argument_error, with({{"overflow", {"WIDEN"}}})),
                 "no supported value in ['WIDEN']"));
  CHECK(contains(MESSAGE_OF(argument_error, with({{"underflow", {"ERROR"}}})),
                 "unknown option 'underflow'"));
  CHECK_THROWS_AS(with({{"rounding", {}}}), argument_error);
  CHECK_THROWS_AS(with({{"overflow", {"ERROR"}}, {"overflow", {"SILENT"}}}), argument_error);
  CHECK_THROWS_AS(dynamic_rules("oracle"), argument_error);
}

TEST_CASE("a bound scalar may be a row of the output", "[columns]") {
  std::vector<int> a(200, 3);
  bind_once(type_id::int32, type_id::int32)
      .run({a.data()}, {.values = a.data(), .is_scalar = true}, {a.data()}, 200);
  CHECK(a == std::vector<int>(200, 9));
}

TEST_CASE("an operand that the options call a scalar is read once", "[columns]") {
  const int a[] = {1, 2, 3};
  const std::vector<int> ten{10};
  std::vector<int> out(3);
  bind_once(type_id::int32, type_id::int32, {.b_is_scalar = true})
      .run({a}, {ten.data()}, {out.data()}, 3);
  CHECK(out == std::vector{10, 20, 30});
}

TEST_CASE("a string column's error has its row, its cause and its position") {
  const std::string_view texts[] = {"2", "12x"};
  const int three = 3;
  std::int64_t out[2] = {};
  const error_info error = bind_once(type_id::int32, type_id::string, {.rules = rules::sql{}})
                               .try_run({.values = &three, .is_scalar = true}, {texts}, {out}, 2)
                               .error();
  CHECK((out[0] == 6 && error.row() == 1 && error.position() == 2 &&
         contains(error.cause(), "unexpected")));
}

TEST_CASE("types are checked at bind time") {
  constexpr type_id dec = type_id::sql_decimal;
  CHECK(bind_once({dec, 4, 2, 16}, {dec, 4, 2, 4}).result_type() == data_type{dec, 9, 4, 16});
  CHECK(bind_once({dec, 9, 2}, {dec, 9, 2}).result_type() == data_type{dec, 19, 4, 16});
  CHECK(bind_once({dec, 30, 2, 32}, {dec, 30, 2}).result_type() == data_type{dec, 61, 4, 32});
  CHECK(contains(MESSAGE_OF(argument_error, bind_once(type_id::int8, type_id::int16,
                                                      {.rules = rules::substrait{}})),
                 "one type only"));
  for (const data_type bad :
       {data_type{}, data_type{dec, 0, 0}, data_type{dec, 77, 0}, data_type{dec, 5, -77},
        data_type{dec, 10, 0, 4}, data_type{dec, 5, 0, 12}, data_type{type_id::int8, 3, 0}}) {
    CHECK_THROWS_AS(bind_once(bad, bad), argument_error);
  }
  CHECK_THROWS_AS(bind_once(type_id::string, type_id::int8, {.result_type = type_id::int8}),
                  argument_error);
}

TEST_CASE("Arrow's intervals keep their unit and their range") {
  const auto count = [](data_type type, auto value) {
    return dynamic_value::from_bytes(type, &value);
  };
  const dynamic_value most = count(type_id::duration_seconds, INT64_MAX);
  const multiply_options silent{.rules = rules::sql{}, .preferences = {{"overflow", {"SILENT"}}}};
  CHECK(typed(times(count(type_id::duration_milliseconds, std::int64_t{5}), 0.5, silent)) ==
        "3 duration[ms]");
  CHECK(times(most, -2, silent).get<std::int64_t>() == INT64_MIN);
  CHECK(times(most, -2.0, silent).get<std::int64_t>() == INT64_MIN);
  CHECK(times(count(type_id::month_interval, 1 << 30), -2.0, {.rules = rules::sql{}}).get<int>() ==
        INT32_MIN);
  CHECK_THROWS_AS(times(count(type_id::month_interval, 1 << 30), std::int64_t{2}),
                  arithmetic_overflow);
}

TEST_CASE("batches on several threads give the same rows and the same first failure", "[threads]") {
  constexpr std::size_t rows = 40000;
  generator random(17);
  const bound_multiply kernel = bind_once(type_id::int32, type_id::int32);
  for (int trial = 0; trial < 10; ++trial) {
    std::vector<int> a(rows);
    std::vector<std::uint8_t> valid(rows / 8);
    for (int& x : a) {
      x = trial % 2 == 1 && random.one_in(9000) ? INT32_MAX : random.between(-999, 999);
    }
    for (std::uint8_t& bits : valid) {
      bits = static_cast<std::uint8_t>(random.next() | random.next());
    }
    std::size_t first_bad = no_row;
    for (std::size_t row = rows; row-- > 0;) {
      if (a[row] == INT32_MAX && (valid[row / 8] >> row % 8 & 1) != 0) first_bad = row;
    }

    std::vector<std::size_t> cuts{0};
    while (cuts.back() < rows) {
      cuts.push_back(
          std::min(rows, cuts.back() + 8 * static_cast<std::size_t>(random.between(0, 700))));
    }
    std::vector<int> out(rows);
    std::vector<std::uint8_t> out_valid(rows / 8);
    std::vector<std::size_t> failures(cuts.size(), no_row);
    const auto work = [&](std::size_t first_batch) {
      for (std::size_t i = first_batch; i + 1 < cuts.size(); i += 4) {
        const std::size_t at = cuts[i];
        const batch_operand in{a.data() + at, valid.data(), at};
        const auto done =
            kernel.try_run(in, in, {out.data() + at, out_valid.data(), at}, cuts[i + 1] - at);
        if (!done) failures[i] = at + done.error().row();
      }
    };
    std::thread threads[] = {std::thread(work, 0U), std::thread(work, 1U), std::thread(work, 2U),
                             std::thread(work, 3U)};
    for (std::thread& thread : threads) thread.join();

    REQUIRE(*std::min_element(failures.begin(), failures.end()) == first_bad);
    for (std::size_t row = 0; row < std::min(rows, first_bad); ++row) {
      const int bit = valid[row / 8] >> row % 8 & 1;
      EXPECT(
          (out_valid[row / 8] >> row % 8 & 1) == bit && (bit == 0 || out[row] == a[row] * a[row]),
          row);
    }
  }
}

}  // namespace
