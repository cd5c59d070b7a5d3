// Random formulas, powers and shares, against GMP's rationals and MPFR.
#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>
#include <vector>

#include <truemul/allocate.hpp>
#include <truemul/power.hpp>

#include "formula/fractions.hpp"

namespace {

using namespace fractions;

/// To places and to a step, whose modes are values, and beside zero.
template <class Formula>
void check_run_time_endings(generator& random, const Formula& f, const fraction& x) {
  const mode how = any_mode(random);
  const int places = random.one_in(2) ? random.between(0, 3) : random.between(0, 28);
  const result<decimal> rounded = try_round(f, places, how);
  const auto step = draw<sql_decimal<20, 2>>(random);
  const auto multiple = try_round_to_multiple(f, step, how);
  if (!x.is_valid) {
    EXPECT(rounded.error() == error_kind::division_by_zero && multiple.error() == rounded.error(),
           "no error");
    return;
  }
  EXPECT(meets(rounded, oracle::fit_fixed(x.value, places, (mpz_class(1) << 96) - 1, how)) &&
             (!rounded || rounded->scale() == places),
         x.value << " to " << places << " places, " << name_of(how));
  EXPECT((f <=> 0) == (sgn(x.value) <=> 0), x.value << " beside zero");
  const fraction size = abs(fraction{value_of(step)});
  const fraction count = x / size;
  const fraction wanted = fraction{oracle::round(count.value, how), count.is_valid} * size;
  const bool is_refused = how == mode::exact && count.is_valid && wanted.value != x.value;
  EXPECT(is_refused ? !multiple : agrees(multiple, wanted, how),
         x.value << " in steps of " << size.value << ", " << name_of(how));
}

template <class T, class Rounding, class... Operands, class Shape>
void check_shape(Shape shape) {
  generator random((sizeof(Operands) + ...) + sizeof(T));
  for (int i = 0; i < 3000; ++i) {
    const std::tuple operands{draw<Operands>(random)...};
    const auto f = std::apply([shape](auto... x) { return shape(unrounded(x)...); }, operands);
    const fraction x =
        std::apply([shape](auto... y) { return shape(fraction{value_of(y)}...); }, operands);
    EXPECT(agrees(try_number_cast<T, Rounding>(f), x, Rounding::mode),
           x.value << ", " << name_of(Rounding::mode));
    check_run_time_endings(random, f, x);
  }
}

TEST_CASE("formulas of every operand type", "[gmp]") {
  using money = sql_decimal<9, 2>;
  using vast = sql_decimal<76, 40>;
  const auto shape = [](auto a, auto b, auto c, auto d) { return a * b * (a - c) / d; };
  const auto cross = [](auto a, auto b, auto c, auto d) { return a * b - c * d; };
  const auto nested = [](auto a, auto b, auto c, auto d) { return a / (b / c) + -abs(d / a - b); };
  const auto cancels = [](auto a, auto b, auto c) { return a / c + b - a / c; };
  check_shape<decimal, rounding::tie_to_even, decimal, int, decimal, decimal>(shape);
  check_shape<decimal, rounding::tie_to_odd, money, uint64_t, decimal, int>(nested);
  check_shape<money, rounding::tie_toward_positive, money, int16_t, money, int32_t>(shape);
  check_shape<int64_t, rounding::tie_toward_negative, int64_t, int64_t, int64_t, int64_t>(cross);
  check_shape<uint64_t, rounding::away_from_zero, uint64_t, int32_t, int16_t, uint64_t>(nested);
  check_shape<double, rounding::tie_to_even, double, double, double, double>(cross);
  check_shape<double, rounding::floor, double, double, double, double>(nested);
  check_shape<float, rounding::tie_away_from_zero, float, decimal, vast, double>(shape);
  check_shape<vast, rounding::ceiling, dynamic_decimal, vast, double, decimal>(nested);
  check_shape<double, rounding::exact, int, decimal, money>(cancels);
  check_shape<decimal, rounding::tie_toward_zero, decimal, decimal, double>(cancels);
  check_shape<decimal, rounding::truncate, decimal, decimal, decimal, decimal, decimal, decimal,
              decimal, decimal>([](auto a, auto b, auto c, auto d, auto e, auto f, auto g, auto h) {
    return (a / b + c / d) / (e * f - g / h);
  });
}

TEST_CASE("fixed point and sizes, with constant divisors, in every mode", "[gmp]") {
  generator random(18);
  for_each(rounding_policies{}, [&random]<class R>(R) {
    for (int i = 0; i < 4000; ++i) {
      const auto a = random.any<int16_t>();
      const auto b = random.any<int16_t>();
      const auto c = random.any<int32_t>();
      const auto d = random.any<int32_t>();
      const auto e = random.any<int64_t>();
      const auto f = random.any<uint64_t>();
      const auto exactly = [](auto x, auto y, auto by) {
        return fraction{value_of(x) * value_of(y) / value_of(by)};
      };
      EXPECT(
          agrees(try_multiply_divide<int16_t, R>(a, b, 32768), exactly(a, b, 32768), R::mode) &&
              agrees(try_multiply_divide<uint64_t, R>(a, b, 2), exactly(a, b, 2), R::mode) &&
              agrees(try_multiply_divide<int32_t, R>(c, d, 1LL << 31), exactly(c, d, 1LL << 31),
                     R::mode) &&
              agrees(try_multiply_divide<int32_t, R>(c, a, -100), exactly(c, a, -100), R::mode) &&
              agrees(try_multiply_divide<int64_t, R>(e, f, 1LL << 32), exactly(e, f, 1LL << 32),
                     R::mode) &&
              agrees(try_multiply_divide<int64_t, R>(e, f, 1000), exactly(e, f, 1000), R::mode) &&
              agrees(try_number_cast<uint64_t, R>(unrounded(f) * f + f),
                     {value_of(f) * (value_of(f) + 1)}, R::mode),
          a << ' ' << b << ' ' << c << ' ' << d << ' ' << e << ' ' << f << ' ' << name_of(R::mode));
    }
  });
}

template <class T, class Base>
void check_powers() {
  generator random(sizeof(T) + 41 * sizeof(Base));
  for_each(rounding_policies{}, [&random]<class R>(R) {
    for (int i = 0; i < 300; ++i) {
      Base x = draw<Base>(random);
      if constexpr (std::same_as<Base, decimal>) {
        if (random.one_in(2) && truemul::abs(x) < 1) x += 1;
      }
      const int n = random.one_in(4) ? random.between(-400, 400) : random.between(-8, 40);
      EXPECT(agrees(try_power<T, R>(x, n), raised(value_of(x), n), R::mode),
             value_of(x) << " to the " << n << ", " << name_of(R::mode));
    }
  });
}

TEST_CASE("powers are exact and rounded once", "[gmp]") {
  check_powers<decimal, decimal>();
  check_powers<double, decimal>();
  check_powers<double, double>();
  check_powers<float, int>();
  check_powers<int64_t, int>();
  check_powers<std::uint8_t, sql_decimal<9, 2>>();
  check_powers<sql_decimal<76, 60>, decimal>();
}

TEST_CASE("powers with vast exponents", "[gmp]") {
  generator random(63);
  mpfr_t x;
  mpfr_init2(x, 800);
  for (int i = 0; i < 300; ++i) {
    const int places = random.between(8, 20);
    const auto base = parse<decimal>(std::to_string(random.between(-999, 999)) + "e-" +
                                     std::to_string(places + 3)) +
                      1;
    const auto n = static_cast<long>(random.bits(std::min(places * 10 / 3 + 3, 63))) *
                   (random.one_in(2) ? 1 : -1);
    mpq_class value = value_of(base);
    mpfr_set_q(x, value.get_mpq_t(), MPFR_RNDN);
    mpfr_pow_si(x, x, n, MPFR_RNDN);
    mpfr_get_q(value.get_mpq_t(), x);
    if (std::abs(n) < 4) continue;  // these are exact, which 800 binary digits are not
    EXPECT(agrees(try_power(base, n), {value}, mode::tie_to_even) &&
               agrees(try_power<double, rounding::ceiling>(base, n), {value}, mode::ceiling) &&
               agrees(try_power<sql_decimal<76, 70>>(base, n), {value}, mode::tie_away_from_zero),
           to_string(base) << " to the " << n);
  }
  mpfr_clear(x);
}

template <class T, class Weight>
void check_shares() {
  generator random(sizeof(T) + sizeof(Weight));
  for (int i = 0; i < 500; ++i) {
    const T total = draw<T>(random);
    std::vector<Weight> weights{Weight(1)};
    for (int left = random.between(0, 6); left > 0;) {
      const Weight weight = draw<Weight>(random);
      if (weight < 0 && i % 2 == 0) continue;
      weights.insert(weights.end(), random.one_in(3) ? 2 : 1, weight);
      --left;
    }
    mpq_class sum;
    for (const Weight& weight : weights) sum += value_of(weight);
    if (sum == 0) continue;
    const std::string text = to_string(dynamic_decimal(total));
    const auto places = text.find('.') == std::string::npos ? 0 : text.size() - text.find('.') - 1;
    const mpq_class step = mpq_class(total < 0 ? -1 : 1) / oracle::ten_to(static_cast<int>(places));
    mpq_class left = value_of(total) / step;
    std::vector<mpq_class> wanted;
    std::vector<std::pair<mpq_class, std::size_t>> ranked;
    for (const Weight& weight : weights) {
      const mpq_class share = value_of(total) / step * value_of(weight) / sum;
      wanted.emplace_back(oracle::round(share, mode::floor));
      ranked.emplace_back(wanted.back() - share, ranked.size());
      left -= wanted.back();
    }
    std::sort(ranked.begin(), ranked.end());
    for (std::size_t j = 0; left > 0; --left) ++wanted[ranked[j++].second];
    const auto split = try_allocate(total, weights);
    mpq_class largest;
    for (const mpq_class& part : wanted) largest = std::max<mpq_class>(largest, abs(part));
    // Only a part that is larger than the total may be too large for its type.
    if (split.error() == error_kind::overflow && largest > value_of(total) / step) continue;
    const std::vector<T>& parts = split.value();
    REQUIRE(parts.size() == weights.size());
    for (std::size_t j = 0; j < parts.size(); ++j) {
      EXPECT(value_of(parts[j]) == wanted[j] * step, text << ", part " << j);
    }
  }
}

TEST_CASE("shares go to the largest remainders", "[gmp]") {
  check_shares<decimal, decimal>();
  check_shares<int64_t, double>();
  check_shares<sql_decimal<76, 4>, uint64_t>();
  check_shares<dynamic_decimal, sql_decimal<9, 2>>();
}

}  // namespace
