#include <cmath>

#include "support/catch.hpp"
#include "support/generate.hpp"
#include "support/rational.hpp"

namespace {

using namespace truemul;
using oracle::value_of;
using widths =
    type_list<sql_decimal<9, 3>, sql_decimal<18, 8>, sql_decimal<38, 10>, sql_decimal<76, 30>>;

template <class T>
mpq_class quantity_of(const T& x) {
  if constexpr (std::same_as<T, day_time_interval>) {
    return value_of(x.total_seconds());
  } else if constexpr (std::same_as<T, year_month_interval>) {
    return value_of(x.total_months());
  } else if constexpr (std::same_as<T, std::string>) {
    return oracle::value_of_text(x);
  } else {
    return value_of(x);
  }
}

template <class T>
oracle::expectation expected(const mpq_class& exact, oracle::mode how) {
  if constexpr (std::same_as<T, day_time_interval>) {
    return oracle::fit_fixed(exact, 9, 86400 * oracle::ten_to(18) - 1, how);
  } else if constexpr (std::same_as<T, year_month_interval>) {
    return oracle::fit_fixed(exact, 0, 12 * oracle::ten_to(9) - 1, how);
  } else {
    return oracle::fit_fixed(exact, T::scale, oracle::ten_to(T::precision) - 1, how);
  }
}

template <class T, class Rounding, class A, class B>
result<T> attempt(const A& a, const B& b) {
  if constexpr (std::same_as<T, A> &&
                (std::is_floating_point_v<B> || std::same_as<B, std::string>)) {
    return try_multiply<promoted, Rounding>(b, a);
  } else {
    return try_multiply<T, Rounding>(a, b);
  }
}

template <class T>
void judge(const result<T>& actual, const mpq_class& exact, oracle::mode how) {
  const oracle::expectation wanted = expected<T>(exact, how);
  EXPECT(actual.error() == wanted.error && (!actual || quantity_of(*actual) == wanted.value),
         exact.get_str() << " into " << to_string(data_type_of<T>) << " in mode "
                         << static_cast<int>(how));
}

template <class T, class A, class B>
void check(const A& a, const B& b) {
  const mpq_class exact = quantity_of(a) * quantity_of(b);
  for_each(rounding_policies{}, [&]<class R>(R) { judge(attempt<T, R>(a, b), exact, R::mode); });
}

/// A factor that takes `a` to within a few units of the result's 10^P, if its type has one.
template <class T, class B>
B towards_the_limit(const mpq_class& a, generator& random) {
  if (a == 0) return random.any<B>();
  const mpq_class factor = oracle::ten_to(T::precision - T::scale + B::scale) / a;
  const mpz_class units = oracle::round(factor, oracle::mode::floor) + random.between(-1, 1);
  return try_parse<B>(units.get_str() + "e-" + std::to_string(B::scale)).value_or(B{});
}

template <class T, class A, class B>
void check_decimals(generator& random) {
  for (int i = 0; i < 1200; ++i) {
    const auto a = random.any<A>();
    const B b = i % 3 == 0 ? towards_the_limit<T, B>(value_of(a), random) : random.any<B>();
    check<T>(a, b);
    const auto limited = expected<T>(value_of(a) * value_of(b), oracle::mode::tie_away_from_zero);
    EXPECT(value_of(multiply<T, overflow::saturate>(a, b)) == limited.value, to_string(a));
  }
}

TEST_CASE("every pair of storage widths equals GMP, in every mode and at 10^P", "[gmp]") {
  generator random(13);
  for_each(widths{}, [&]<class A>(A) {
    for_each(widths{}, [&]<class B>(B) {
      check_decimals<promote_t<A, B>, A, B>(random);
      check_decimals<A, A, B>(random);
    });
    check_decimals<sql_decimal<5, 0>, A, A>(random);
    check_decimals<sql_decimal<70, 65>, A, sql_decimal<9, 3>>(random);
  });
}

double any_finite(generator& random) {
  const auto x = random.any<double>();
  return std::isfinite(x) ? x : 0.5;
}

TEST_CASE("SQL decimals times integers, decimals, floats and strings equal GMP", "[gmp]") {
  generator random(14);
  for_each(widths{}, [&]<class A>(A) {
    for (int i = 0; i < 1500; ++i) {
      const auto a = random.any<A>();
      check<promote_t<A, std::int64_t>>(a, random.any<std::int64_t>());
      check<A>(a, random.any<decimal>());
      check<A>(a, any_finite(random));
      const std::string whole = (i % 2 == 0 ? "-" : "") + random.digits(4);
      check<A>(a, whole + '.' + random.digits(120));
      const auto b = random.any<sql_decimal<38, 10>>();
      REQUIRE(value_of(a - b) == value_of(a) - value_of(b));
      REQUIRE((a < b) == (value_of(a) < value_of(b)));
    }
  });
}

TEST_CASE("intervals times every kind of number equal GMP", "[gmp]") {
  generator random(15);
  const auto check_factors = [&]<class T>(T interval) {
    check<T>(interval, random.any<std::uint64_t>());
    check<T>(interval, random.any<decimal>());
    check<T>(interval, random.any<sql_decimal<38, 30>>());
    check<T>(interval, any_finite(random));
    REQUIRE(parse<T>(to_string(interval)) == interval);
  };
  for (int i = 0; i < 3000; ++i) {
    check_factors(day_time_interval::from_seconds(random.any<sql_decimal<22, 9>>()));
    check_factors(year_month_interval::from_months(random.any<std::int32_t>()));
  }
}

}  // namespace
