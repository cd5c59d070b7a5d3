// std::numeric_limits and std::hash of every value type.
#include <limits>
#include <unordered_set>

#include <truemul/dotnet.hpp>

#include "support/catch.hpp"

namespace {

using namespace truemul;
using std::numeric_limits;

TEST_CASE("every value type knows its limits") {
  using money = numeric_limits<sql_decimal<9, 2>>;
  STATIC_REQUIRE((money::is_specialized && money::is_exact && money::digits10 == 9));
  STATIC_REQUIRE(
      (money::max() == 9999999.99_m && money::lowest() == -9999999.99_m && money::min() == 0.01_m));
  STATIC_REQUIRE(numeric_limits<const sql_numeric<2, -3, 16>>::max() == 99000);
  CHECK(to_string(numeric_limits<sql_decimal<76, 0>>::max()) == std::string(76, '9'));
  CHECK(to_string(numeric_limits<dynamic_decimal>::lowest()) == '-' + std::string(76, '9'));
  STATIC_REQUIRE(numeric_limits<checked<int>>::max() + 0 == INT32_MAX);
  STATIC_REQUIRE(numeric_limits<number<double>>::epsilon() == 0x1p-52);
  STATIC_REQUIRE(numeric_limits<number<decimal>>::max() == 79228162514264337593543950335_m);
  CHECK(to_string(numeric_limits<day_time_interval>::max()) ==
        "INTERVAL '999999999 23:59:59.999999999' DAY TO SECOND");
  STATIC_REQUIRE(numeric_limits<year_month_interval>::min().total_months() == -11'999'999'999);
  STATIC_REQUIRE(numeric_limits<month_day_nano_interval>::max().days == INT32_MAX);
}

/// `same` equals `first`, and `other` does not.
template <class T>
void check_hash(T first, T same, T other) {
  const std::hash<T> hash;
  CHECK((hash(first) == hash(same) && hash(first) != hash(other)));
  CHECK(std::unordered_set<T>{first, same, other}.size() == 2);
}

TEST_CASE("every value type has a hash") {
  check_hash<sql_decimal<9, 2>>(1, 1, -1);
  check_hash<sql_decimal<50, 2>>(1, 1, -1);
  check_hash<dynamic_decimal>(parse<dynamic_decimal>("1000.00"), sql_decimal<2, -3>(1000),
                              sql_decimal<3, 0>(100));
  check_hash<checked<int>>(1, 1, 2);
  check_hash<number<decimal>>(1.0_m, 1.00_m, 2);
  check_hash<number<double>>(0.0, -0.0, 2);
  check_hash(day_time_interval::from_seconds(1), day_time_interval::from_seconds(1.0_m), {});
  check_hash(year_month_interval::from_months(1), year_month_interval::from_months(1), {});
  check_hash<month_day_nano_interval>({1, 2, 3}, {1, 2, 3}, {2, 1, 3});
  check_hash<data_type>({type_id::sql_decimal, 9, 2}, data_type_of<sql_decimal<9, 2>>,
                        type_id::int32);
  check_hash<dotnet::nullable<decimal>>(1.0_m, 1.00_m, {});
}

}  // namespace
