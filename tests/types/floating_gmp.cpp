#include <cmath>

#include "support/catch.hpp"
#include "support/floats.hpp"
#include "support/generate.hpp"

namespace {

using namespace truemul;
using oracle::mode;
using oracle::value_of;

template <class F>
void check(const result<F>& actual, const mpq_class& exact, mode how) {
  const std::optional<F> wanted = oracle::as_float<F>(exact, how);
  EXPECT(wanted ? actual && same_float(*actual, *wanted) : actual.error() == error_kind::inexact,
         exact.get_str(16) << " in mode " << static_cast<int>(how));
}

template <class T>
T any_non_zero(generator& random) {
  for (;;) {
    const auto x = random.any<T>();
    if (std::isfinite(static_cast<double>(x)) && x != 0) return x;
  }
}

template <class F, class A, class B>
void check_products(int count) {
  generator random(6);
  for (int i = 0; i < count; ++i) {
    const A a = any_non_zero<A>(random);
    const B b = any_non_zero<B>(random);
    const mpq_class exact = value_of(a) * value_of(b);
    for_each(rounding_policies{},
             [&]<class R>(R) { check(try_multiply<F, R>(a, b), exact, R::mode); });
  }
}

TEST_CASE("floats equal MPFR in every mode", "[gmp]") {
  check_products<float, float, float>(60000);
  check_products<double, double, double>(60000);
  check_products<float, double, double>(10000);
  check_products<double, float, double>(10000);
  check_products<float, std::int64_t, std::uint64_t>(10000);
  check_products<double, std::int64_t, double>(10000);
}

TEST_CASE("a promoted integer converts with ties to even", "[gmp]") {
  generator random(7);
  for (int i = 0; i < 20000; ++i) {
    const auto a = any_non_zero<std::uint64_t>(random);
    const auto b = any_non_zero<float>(random);
    const mpq_class exact = value_of(oracle::by_mpfr<float>(value_of(a), MPFR_RNDN)) * value_of(b);
    check(try_multiply<promoted, rounding::floor>(a, b), exact, mode::floor);
  }
}

TEST_CASE("a string operand becomes the nearest float", "[gmp]") {
  generator random(8);
  for_each(float_types{}, [&]<class F>(F) {
    for (int i = 0; i < 3000; ++i) {
      // The halfway point above a float, in full, and nudged either way in its 1200th place.
      const F low = std::abs(any_non_zero<F>(random));
      const F high = std::nextafter(low, std::numeric_limits<F>::max());
      const mpq_class halfway = (value_of(low) + value_of(high)) / 2 * oracle::ten_to(1200);
      const mpz_class long_digits = halfway.get_num() + random.between(-1, 1);
      check(try_multiply<rules::sql>(long_digits.get_str() + "e-1200", F{1}),
            mpq_class(long_digits) / oracle::ten_to(1200), mode::tie_to_even);
      const std::string digits = '1' + random.digits(18);
      const int scale = random.between(0, 45);
      check(try_multiply<rules::sql>(digits + "e-" + std::to_string(scale), F{1}),
            oracle::value_of_text(digits) / oracle::ten_to(scale), mode::tie_to_even);
    }
  });
}

TEST_CASE("decimal converts to the nearest float, and back", "[gmp]") {
  generator random(9);
  for_each(float_types{}, [&]<class F>(F) {
    for (int i = 0; i < 20000; ++i) {
      const auto x = random.any<decimal>();
      if (x != 0) check<F>(x.to_nearest<F>(), value_of(x), mode::tie_to_even);
      const F y = any_non_zero<F>(random);
      const oracle::expectation wanted = oracle::fit_decimal(value_of(y), 28, mode::tie_to_even);
      if (wanted.error == error_kind::none) {
        REQUIRE(value_of(decimal::nearest_to(y)) == wanted.value);
      } else {
        REQUIRE_THROWS_AS(decimal::nearest_to(y), arithmetic_overflow);
      }
    }
  });
}

}  // namespace
