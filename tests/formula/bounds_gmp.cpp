// Each enclosure holds its exact value. Each test also shrinks the bound, and then finds values
// that fall outside it, so that a bound which was too small would fail here.
#include <algorithm>
#include <cmath>
#include <tuple>

#include "formula/fractions.hpp"
#include "support/environment.hpp"

namespace {

using namespace fractions;

/// The largest share of its bound that any error has taken.
class worst_share {
 public:
  void see(const mpq_class& exact, const mpq_class& centre, const mpq_class& bound) {
    const mpq_class error = abs(exact - centre);
    EXPECT(error <= bound, exact << " is not within " << bound << " of " << centre);
    if (error != 0) share_ = std::max(share_, mpq_class(error / bound).get_d());
  }
  [[nodiscard]] bool would_escape_a_bound_divided_by(double factor) const {
    return share_ * factor > 1;
  }

 private:
  double share_ = 0;
};

double any_near_one(generator& random) {
  return std::ldexp(static_cast<double>(random.next() >> 11), random.between(-55, -51)) *
         (random.one_in(2) ? 1 : -1);
}

template <class Number, class Formula>
auto read_in_doubles(const Formula& f) {
  return fold(detail::in_doubles<Number>{}, detail::term_of(f));
}

template <class Shape>
void check_double_bounds(Shape shape) {
  generator random(27);
  worst_share rough;
  worst_share twice;
  worst_share quotient;
  for (int i = 0; i < 4000; ++i) {
    const std::tuple operands{any_near_one(random), any_near_one(random), any_near_one(random),
                              any_near_one(random)};
    const auto f = std::apply([shape](auto... x) { return shape(unrounded(x)...); }, operands);
    const mpq_class exact =
        std::apply([shape](auto... x) { return shape(fraction{x}...); }, operands).value;
    const auto [value, error] = [&] {
      const hostile_environment environment(rounding_directions[i % 4]);
      const auto one = read_in_doubles<detail::rough_double>(f).top;
      return std::pair{detail::anchored(one.value), detail::anchored(one.error())};
    }();
    rough.see(exact, value, error);

    auto two = read_in_doubles<detail::double_double>(f).top;
    twice.see(exact, mpq_class(two.value) + two.low, two.error());
    const double by = any_near_one(random);
    two.divide({by});
    if (two.is_sound) quotient.see(exact / by, mpq_class(two.value) + two.low, two.error());
  }
  CHECK(rough.would_escape_a_bound_divided_by(4));
  CHECK(twice.would_escape_a_bound_divided_by(32));
  CHECK(quotient.would_escape_a_bound_divided_by(1024));
}

TEST_CASE("the bounds of doubles hold, and smaller ones would not", "[gmp]") {
  if (!detail::hardware_rounds_once) {
    WARN("skipped: this processor's doubles round twice");
    return;
  }
  check_double_bounds([](auto a, auto b, auto c, auto d) { return a * b - c * d; });
  check_double_bounds(
      [](auto a, auto b, auto c, auto d) { return (a - b) * (c - d) - (a - c) * (b - d); });
  check_double_bounds([](auto a, auto b, auto c, auto d) { return (a * b + c) * (c * d - a); });
}

mpq_class times_two_to(const mpz_class& digits, std::int64_t exponent) {
  const auto shift = static_cast<mp_bitcnt_t>(std::abs(exponent));
  return exponent < 0 ? mpq_class(mpq_class(digits) >> shift) : mpq_class(digits << shift);
}

template <std::size_t N>
struct known_enclosure {
  detail::enclosure<N> held;

  [[nodiscard]] mpq_class centre() const {
    mpz_class digits;
    mpz_import(digits.get_mpz_t(), N, -1, sizeof(uint64_t), 0, 0, held.digits.words);
    return times_two_to(held.negative ? mpz_class(-digits) : digits, held.exponent);
  }
  [[nodiscard]] mpq_class bound() const {
    return times_two_to(value_of(held.error).get_num(), held.exponent);
  }
  /// An end is where an operand's error does the most harm.
  [[nodiscard]] mpq_class an_end(generator& random) const {
    return centre() + bound() * (random.one_in(2) ? 1 : -1);
  }
};

template <std::size_t N>
known_enclosure<N> any_enclosure(generator& random) {
  detail::enclosure<N> x{{},
                         random.one_in(2) ? 0 : random.bits(random.between(1, 32)),
                         random.between(-200, 100),
                         random.one_in(2)};
  for (uint64_t& part : x.digits.words) part = random.one_in(8) ? ~uint64_t{0} : random.next();
  if (random.one_in(3)) x.digits = x.digits >> random.between(1, x.bits);
  return {x};
}

template <std::size_t N>
void check_enclosures() {
  generator random(N);
  worst_share sums;
  worst_share products;
  worst_share inverses;
  worst_share powers;
  worst_share decimals;
  const auto see = [](worst_share& worst, const mpq_class& exact,
                      const detail::enclosure<N>& held) {
    const known_enclosure<N> found{held};
    if (held.has_bounds()) worst.see(exact, found.centre(), found.bound());
  };
  int roots = 0;
  for (int i = 0; i < 3000; ++i) {
    const auto x = any_enclosure<N>(random);
    const auto y = any_enclosure<N>(random);
    const mpq_class a = x.an_end(random);
    const mpq_class b = y.an_end(random);
    see(sums, a + b, x.held + y.held);
    see(products, a * b, x.held * y.held);
    if (a != 0) see(inverses, 1 / a, inverse(x.held));
    const int n = random.between(1, 40);
    const detail::wide<2> count{static_cast<uint64_t>(n)};
    see(powers, raised(a, n).value, power_of(x.held, count));
    const auto operand = draw<dynamic_decimal>(random);
    see(decimals, value_of(operand), detail::in_enclosures<N>::read(operand));

    // A root lies between two numbers if its power lies between theirs.
    const known_enclosure<N> root{root_of(x.held, count)};
    if (!root.held.has_sign()) continue;
    ++roots;
    const mpq_class size = abs(root.centre());
    EXPECT(raised(size - root.bound(), n).value <= abs(a) &&
               abs(a) <= raised(size + root.bound(), n).value,
           a << " has no such root " << n);
  }
  CHECK(roots > 2500);
  CHECK(sums.would_escape_a_bound_divided_by(2));
  CHECK(products.would_escape_a_bound_divided_by(2));
  CHECK(inverses.would_escape_a_bound_divided_by(4));
  CHECK(powers.would_escape_a_bound_divided_by(4));
  CHECK(decimals.would_escape_a_bound_divided_by(2));
}

TEST_CASE("the bounds of enclosures hold, and smaller ones would not", "[gmp]") {
  check_enclosures<2>();
  check_enclosures<8>();
}

}  // namespace
