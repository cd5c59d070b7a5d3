#include <truemul/number.hpp>

#include "support/catch.hpp"
#include "support/generate.hpp"
#include "support/rational.hpp"

namespace {

using namespace truemul;
using oracle::value_of;

/// Half of them are written in digits, whose runs of 0 and 9 make exact products, ties and carries.
decimal any_decimal(generator& random) {
  if (random.one_in(2)) return random.any<decimal>();
  const std::string digits = random.digits(28);
  const auto x = parse<decimal>(digits + "e-" + std::to_string(random.between(0, 28)));
  return random.one_in(2) ? -x : x;
}

TEST_CASE("decimal products equal GMP in every mode", "[gmp]") {
  generator random(10);
  for (int i = 0; i < 20000; ++i) {
    const decimal a = any_decimal(random);
    // Every fourth product lands beside 2^96, where rounding carries into a lesser scale.
    const decimal b =
        i % 4 == 0 && abs(a) > 1 ? 79228162514264337593.543950335_m / a : any_decimal(random);
    for_each(rounding_policies{}, [&]<class R>(R) {
      const auto wanted =
          oracle::fit_decimal(value_of(a) * value_of(b), a.scale() + b.scale(), R::mode);
      const result<decimal> actual = try_multiply<decimal, R>(a, b);
      EXPECT(oracle::meets(actual, wanted) &&
                 (!actual || *actual == 0 || actual->scale() == wanted.scale),
             to_string(a) << " * " << to_string(b) << " in mode " << static_cast<int>(R::mode));
    });
  }
}

template <class Action>
result<decimal> attempt(Action action) {
  try {
    return action().value();
  } catch (const error_info& error) {
    return {0, error.kind()};
  }
}

TEST_CASE("decimal sums and quotients equal GMP in every mode", "[gmp]") {
  generator random(11);
  for (int i = 0; i < 6000; ++i) {
    const decimal a = any_decimal(random);
    const decimal b = any_decimal(random);
    for_each(rounding_policies{}, [&]<class R>(R) {
      const number<decimal, overflow::error, R> x = a;
      EXPECT(oracle::meets(attempt([&] { return x - b; }),
                           oracle::fit_decimal(value_of(a) - value_of(b), 28, R::mode)),
             to_string(a) << " - " << to_string(b));
      EXPECT(b == 0 || oracle::meets(attempt([&] { return x / b; }),
                                     oracle::fit_decimal(value_of(a) / value_of(b), 28, R::mode)),
             to_string(a) << " / " << to_string(b));
    });
  }
}

TEST_CASE("a decimal rounds to fewer places as GMP does, near every tie and whole", "[gmp]") {
  generator random(13);
  for (int i = 0; i < 20000; ++i) {
    const int drop = i % 28 + 1;
    const mpz_class half = oracle::ten_to(drop) / 2;
    mpz_class units(random.digits(28), 10);
    const mpz_class step = mpz_class(random.between(-1, 1))
                           << static_cast<unsigned>(random.between(0, 3 * drop));
    if (i % 3 != 0) units += step - units % half;
    const auto x =
        parse<decimal>((i % 5 == 0 ? "-" : "") + mpz_class(abs(units)).get_str() + "e-28");
    for_each(rounding_policies{}, [&]<class R>(R) {
      EXPECT(oracle::meets(attempt([&] { return result<decimal>(round<R>(x, 28 - drop)); }),
                           oracle::fit_decimal(value_of(x), 28 - drop, R::mode)),
             to_string(x) << " without " << drop << " digits");
    });
  }
}

TEST_CASE("long text rounds once, with its whole tail", "[gmp]") {
  generator random(12);
  for (int i = 0; i < 5000; ++i) {
    const std::string whole = (i % 2 == 0 ? "-" : "") + random.digits(31);
    const std::string numeral = whole + '.' + random.digits(90).substr(1);
    const mpq_class exact = oracle::value_of_text(numeral);
    for_each(rounding_policies{}, [&]<class R>(R) {
      EXPECT(oracle::meets(try_parse<decimal, R>(numeral), oracle::fit_decimal(exact, 28, R::mode)),
             numeral);
      for_each(type_list<sql_decimal<9, 2>, sql_decimal<37, 20>, sql_decimal<76, 50>>{},
               [&]<class T>(T) {
                 const mpz_class highest = oracle::ten_to(T::precision) - 1;
                 EXPECT(oracle::meets(try_parse<T, R>(numeral),
                                      oracle::fit_fixed(exact, T::scale, highest, R::mode)),
                        numeral);
               });
    });
  }
}

}  // namespace
