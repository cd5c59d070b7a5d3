#include "support/catch.hpp"
#include "support/generate.hpp"
#include "support/rational.hpp"

namespace {

using namespace truemul::detail;

template <std::size_t N>
mpz_class big(const wide<N>& x) {
  mpz_class value;
  mpz_import(value.get_mpz_t(), N, -1, sizeof(word), 0, 0, x.words);
  return value;
}

template <std::size_t N>
wide<N> any_wide(generator& random) {
  wide<N> x{};
  for (word& part : x.words) part = random.one_in(4) ? ~word{0} : random.bits(64);
  return x >> random.between(0, 64 * N - 1);
}

TEST_CASE("wide arithmetic equals GMP", "[gmp]") {
  generator random(1);
  const mpz_class modulus = mpz_class(1) << 256;
  for (int i = 0; i < 30000; ++i) {
    const wide<4> a = any_wide<4>(random);
    const wide<4> b = any_wide<4>(random);
    const auto shift = static_cast<unsigned>(random.between(0, 300));
    REQUIRE(big(a * b) == big(a) * big(b));
    REQUIRE(big(a + b) == (big(a) + big(b)) % modulus);
    REQUIRE(big(a - b) == (big(a) + modulus - big(b)) % modulus);
    REQUIRE((a < b) == (big(a) < big(b)));
    REQUIRE(big(a << static_cast<int>(shift)) == (big(a) << shift) % modulus);
    bool sticky = false;
    REQUIRE(big(shift_right(a, static_cast<int>(shift), sticky)) == mpz_class(big(a) >> shift));
    REQUIRE(sticky == ((big(a) >> shift << shift) != big(a)));
  }
}

TEST_CASE("long division and reciprocals equal GMP", "[gmp]") {
  generator random(2);
  for (int i = 0; i < 50000; ++i) {
    wide<4> a = any_wide<4>(random);
    const wide<2> b = any_wide<2>(random);
    if (is_zero(b)) continue;
    // Just under a multiple of the divisor, the first guess at a digit is most often wrong.
    if (random.one_in(2)) a = b * resize<2>(a) - wide<4>{1};
    const wide_division<4> parts = divide<4>(a, b);
    REQUIRE(big(parts.quotient) == big(a) / big(b));
    REQUIRE(big(parts.remainder) == big(a) % big(b));

    const int digits = random.between(0, 80);
    bool sticky = false;
    REQUIRE(big(truncate_digits(a, digits, sticky)) == big(a) / oracle::ten_to(digits));
    REQUIRE(sticky == (big(a) % oracle::ten_to(digits) != 0));
  }
}

TEST_CASE("digits are counted at every power of two and of ten", "[gmp]") {
  const auto check = [](const wide<4>& x) {
    CHECK(static_cast<std::size_t>(digit_count(x)) == (is_zero(x) ? 0 : big(x).get_str().size()));
  };
  for (int i = 0; i <= 256; ++i) {
    for (const wide<4>& power : {wide<4>{1} << i, power_of_ten<4>(i % 78)}) {
      check(power);
      check(power - wide<4>{1});
    }
  }
}

}  // namespace
