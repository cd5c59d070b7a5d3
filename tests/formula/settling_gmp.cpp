// Formulas that an enclosure settles, aimed at each one's edges, against GMP and MPFR in every
// mode.
#include <cfenv>
#include <cmath>
#include <tuple>
#include <vector>

#include <truemul/dynamic_formula.hpp>

#include "formula/fractions.hpp"
#include "support/environment.hpp"

namespace {

using namespace fractions;

/// Doubles of one size, many of them a few units apart or short, so that formulas cancel and tie.
/// The size may be at the end of the quick range, or far beyond it.
class crowded_doubles {
 public:
  explicit crowded_doubles(generator& random) : random_(random) {
    const int edge = std::array{0, 0, 0, 32, 64, 128, 256, 500, 1020}[random.next() % 9];
    exponent_ = (random.one_in(2) ? edge : -edge) + random.between(-2, 1);
  }

  double next() {
    const int kind = random_.between(0, 8);
    if (kind == 0) return random_.one_in(2) ? 0.0 : -0.0;
    double x = 1 + std::ldexp(static_cast<double>(random_.next() >> 12), -52);
    if (kind < 4) x = first_ + std::ldexp(random_.between(-2, 2), -52);
    if (kind == 4) x = static_cast<double>(random_.bits(random_.between(1, 28)) | 1) / 64;
    return std::ldexp(x, kind == 4 && exponent_ > 900 ? 0 : exponent_) *
           (random_.one_in(8) ? -1 : 1);
  }

 private:
  generator& random_;
  int exponent_;
  double first_ = 1 + std::ldexp(static_cast<double>(random_.next() >> 12), -52);
};

template <class Shape>
void check_quick_shape(Shape shape) {
  generator random(2027);
  for (int i = 0; i < 5000; ++i) {
    crowded_doubles crowd(random);
    const std::tuple operands{crowd.next(), crowd.next(), crowd.next(), crowd.next()};
    const decimal price = decimal(random.between(-2000, 2000)) * 0.01_m;
    const auto f =
        std::apply([&](auto... x) { return shape(unrounded(price), unrounded(x)...); }, operands);
    const fraction x = std::apply(
        [&](auto... y) { return shape(fraction{value_of(price)}, fraction{y}...); }, operands);
    const mode how = any_mode(random);
    const int places = random.between(0, 6);
    const auto [nearest, twice, once, whole, rounded, order, flags] = [&] {
      std::optional<hostile_environment> environment;
      if (i % 2 == 0) environment.emplace(rounding_directions[i / 2 % 4]);
      std::feclearexcept(FE_ALL_EXCEPT);
      return std::tuple{try_number_cast<double>(f),
                        try_number_cast<double>(f, how),
                        try_number_cast<float>(f, how),
                        try_number_cast<int64_t>(f, how),
                        try_round(f, places, how),
                        x.is_valid ? f <=> 0 : std::partial_ordering::unordered,
                        std::fetestexcept(FE_ALL_EXCEPT & ~FE_INEXACT)};
    }();
    EXPECT(agrees(nearest, x, mode::tie_to_even) && agrees(twice, x, how) && agrees(once, x, how) &&
               agrees(whole, x, how),
           x.value << ", " << name_of(how));
    EXPECT(flags == 0, "flags " << flags << " from " << x.value);
    if (!x.is_valid) continue;
    EXPECT(meets(rounded, oracle::fit_fixed(x.value, places, (mpz_class(1) << 96) - 1, how)) &&
               order == (sgn(x.value) <=> 0),
           x.value << " to " << places << " places, " << name_of(how));
  }
}

TEST_CASE("formulas of doubles that cancel, tie, underflow and overflow", "[gmp]") {
  check_quick_shape([](auto, auto a, auto b, auto c, auto d) { return a * b - c * d; });
  check_quick_shape(
      [](auto, auto a, auto b, auto c, auto d) { return (a - b) * (c - d) - (a - c) * (b - d); });
  check_quick_shape(
      [](auto, auto a, auto b, auto c, auto d) { return a / (b - c) + abs(d - a) / -c; });
  check_quick_shape([](auto price, auto a, auto b, auto, auto) { return price * a / (b / price); });
  check_quick_shape([](auto, auto a, auto b, auto, auto) { return a + b; });
  check_quick_shape([](auto, auto a, auto b, auto c, auto d) {
    return (a * a + b * b) * (c * d - a * b) * (c - d) -
           (c * c + d * d) * (a * c - b * d) * (a - b);
  });
}

/// A root: exact if it is rational, and otherwise to 6,000 bits.
mpq_class root_of(const mpq_class& x, int degree, bool& is_exact) {
  mpq_class root;
  const auto k = static_cast<unsigned long>(degree);
  if (mpz_root(root.get_num_mpz_t(), x.get_num_mpz_t(), k) != 0 &&
      mpz_root(root.get_den_mpz_t(), x.get_den_mpz_t(), k) != 0)
    return root;
  is_exact = false;
  mpfr_t rough;
  mpfr_init2(rough, 6000);
  mpfr_set_q(rough, x.get_mpq_t(), MPFR_RNDN);
  mpfr_rootn_ui(rough, rough, k, MPFR_RNDN);
  mpfr_get_q(root.get_mpq_t(), rough);
  mpfr_clear(rough);
  return root;
}

struct random_tree {
  dynamic_formula formula;
  mpq_class value;
};

/// `is_exact` is cleared if the oracle's value is not. A divisor or a base that may be zero is
/// avoided.
random_tree grow(generator& random, int depth, bool& is_exact) {
  if (depth == 0) {
    const decimal x = decimal(random.between(-40, 200)) *
                      std::array{1_m, 0.5_m, 0.01_m, 0.125_m}[random.next() % 4];
    const double y = std::ldexp(random.between(1, 99), random.between(-9, 9));
    return random.one_in(5) ? random_tree{dynamic_formula(y), y}
                            : random_tree{dynamic_formula(x), value_of(x)};
  }
  const random_tree x = grow(random, depth - 1, is_exact);
  const auto is_near_zero = [](const mpq_class& value) { return abs(value) << 300 < 1; };
  const int n = random.between(-4, 5);
  const int degree = random.between(1, 4);
  const int kind = random.between(0, 6);
  if (kind < 3 && !is_near_zero(x.value)) {
    if (kind == 0) return {power(x.formula, n), raised(x.value, n).value};
    if (kind == 1 && (x.value > 0 || degree % 2 != 0))
      return {nth_root(x.formula, degree), root_of(x.value, degree, is_exact)};
    return {nth_root(power(x.formula, degree), degree),
            degree % 2 == 0 ? mpq_class(abs(x.value)) : x.value};
  }
  const random_tree y = grow(random, random.between(0, depth - 1), is_exact);
  if (kind == 3 && !is_near_zero(y.value)) return {x.formula / y.formula, x.value / y.value};
  if (kind == 4) return {x.formula * y.formula, x.value * y.value};
  if (kind == 5) return {x.formula + y.formula - x.formula, y.value};
  return {x.formula - y.formula, x.value - y.value};
}

/// Whether the answer is right. It may be unsettled only where a bound could round either way.
template <class T>
bool settles(const result<T>& actual, const mpq_class& x, bool is_exact, mode how) {
  if (is_exact) return agrees(actual, {x}, how);
  const mpq_class blur = mpq_class(1 + abs(x)) >> 2500;
  if (agrees(actual, {x}, how) || agrees(actual, {x - blur}, how) ||
      agrees(actual, {x + blur}, how))
    return true;
  const auto side = [](const mpq_class& rough) {
    return oracle::round(rough * oracle::ten_to(28) << 1100, mode::floor);
  };
  return actual.error() == error_kind::bad_argument && side(x - blur) != side(x + blur);
}

template <class T>
result<T> value_in(const dynamic_formula& f, mode how) {
  constexpr std::array names{
      "NATIVE", "TIE_TO_EVEN", "TIE_AWAY_FROM_ZERO", "TIE_TOWARD_ZERO", "TRUNCATE", "CEILING",
      "FLOOR",  "EXACT",       "AWAY_FROM_ZERO",     "TIE_UP",          "TIE_DOWN", "TIE_TO_ODD"};
  try {
    return f.value(data_type_of<T>, {{"rounding", {names.at(static_cast<std::size_t>(how))}}})
        .template get<T>();
  } catch (const error_info& error) {
    return {{}, error.kind()};
  }
}

TEST_CASE("random trees with powers and roots", "[gmp]") {
  generator random(12);
  for (int i = 0; i < 2500; ++i) {
    bool is_exact = true;
    const random_tree tree = grow(random, random.between(1, 4), is_exact);
    const mode how = any_mode(random);
    EXPECT(settles(value_in<double>(tree.formula, how), tree.value, is_exact, how) &&
               settles(value_in<decimal>(tree.formula, how), tree.value, is_exact, how) &&
               settles(value_in<sql_decimal<76, 4>>(tree.formula, how), tree.value, is_exact, how),
           "tree " << i << ", " << tree.value.get_d() << ", " << name_of(how));
  }
}

template <class Formula>
void check_endings(const Formula& f, const mpq_class& x, bool is_exact, generator& random) {
  const mode how = any_mode(random);
  EXPECT(settles(try_number_cast<double>(f, how), x, is_exact, how) &&
             settles(try_number_cast<decimal>(f, how), x, is_exact, how) &&
             settles(try_number_cast<sql_decimal<38, 2>>(f, how), x, is_exact, how) &&
             settles(try_number_cast<int>(f, how), x, is_exact, how) && (f <=> 0) == (sgn(x) <=> 0),
         x.get_d() << ", " << name_of(how));

  // The scale at which the value has that many digits before its point.
  const int digits = random.between(1, 28);
  int scale = 28;
  const auto scaled = [&] { return mpq_class(x * raised(10, scale).value); };
  while (abs(scaled()) >= oracle::ten_to(digits)) --scale;
  const mpq_class wanted = oracle::round(scaled(), how) / raised(10, scale).value;
  const result<decimal> rounded = try_round_to_digits(f, digits, how);
  if (abs(wanted) >= mpz_class(1) << 96) {
    EXPECT(rounded.error() == error_kind::overflow, x.get_d());
  } else {
    EXPECT(how == mode::exact && wanted != x ? rounded.error() == error_kind::inexact
                                             : rounded && value_of(*rounded) == wanted,
           x.get_d() << " to " << digits << " digits, " << name_of(how));
  }
}

TEST_CASE("interest, instalments, yields and products of ranges", "[gmp]") {
  generator random(360);
  for (int i = 0; i < 1500; ++i) {
    // Short amounts, rates and terms give exact ties behind the power.
    const decimal amount = decimal(random.between(-400, 400)) *
                           std::array{12.50_m, 0.01_m, 9999.99_m}[random.next() % 3];
    const decimal rate =
        decimal(random.between(1, 60)) * std::array{0.06_m, 0.0025_m, 1e-20_m}[random.next() % 3];
    const int months = random.one_in(2) ? random.between(1, 3) : random.between(4, 360);
    const auto monthly = unrounded(rate) / 12;
    const mpq_class share = value_of(rate) / 12;
    const mpq_class growth = raised(1 + share, months).value;
    check_endings(amount * power(1 + monthly, months), value_of(amount) * growth, true, random);
    check_endings(amount * monthly / (1 - power(1 + monthly, -months)),
                  value_of(amount) * share / (1 - 1 / growth), true, random);

    const int degree = random.between(1, 12);
    const decimal base = random.one_in(2) ? 1 + rate : power(1.5_m, degree);
    bool is_exact = true;
    const mpq_class root = root_of(value_of(base), degree, is_exact);
    check_endings(nth_root(unrounded(base), degree) - 1, root - 1, is_exact, random);

    std::vector<decimal> factors;
    std::vector<double> doubles;
    mpq_class product = 1;
    mpq_class binary_product = 1;
    for (int left = random.one_in(8) ? 300 : random.between(0, 6); left > 0; --left) {
      factors.push_back(1 + decimal(random.between(-99, 99)) * rate / 400);
      doubles.push_back(std::ldexp(random.between(1, 9999), random.between(-300, 280)));
      product *= value_of(factors.back());
      binary_product *= doubles.back();
    }
    EXPECT(agrees(try_product_of(factors), {product}, mode::tie_to_even) &&
               agrees(try_product_of<sql_decimal<18, 6>, rounding::floor>(factors), {product},
                      mode::floor) &&
               agrees(try_product_of<rounding::ceiling>(doubles), {binary_product}, mode::ceiling),
           "product " << i);
  }
}

}  // namespace
