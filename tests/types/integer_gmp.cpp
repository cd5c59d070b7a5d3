#include <algorithm>

#include "support/catch.hpp"
#include "support/generate.hpp"
#include "support/rational.hpp"

namespace {

using namespace truemul;
using oracle::value_of;

/// One product's answers, as decimal text, so that the check is compiled once.
struct answers {
  std::string a, b, least, most, saturated, wrapped;
  bool fits;
};

template <class T, class A, class B>
answers answer(generator& random) {
  const auto a = random.any<A>();
  const auto b = random.any<B>();
  using integer_limits = std::numeric_limits<T>;
  using std::to_string;
  return {to_string(+a),
          to_string(+b),
          to_string(+integer_limits::min()),
          to_string(+integer_limits::max()),
          to_string(+multiply<T, overflow::saturate>(a, b)),
          to_string(+multiply<T, overflow::silent>(a, b)),
          try_multiply<T>(a, b).has_value()};
}

void check(answers (*next)(generator&), generator& random) {
  for (int i = 0; i < 2000; ++i) {
    const answers got = next(random);
    const mpz_class exact = mpz_class(got.a) * mpz_class(got.b);
    const mpz_class least(got.least);
    const mpz_class most(got.most);
    const mpz_class clamped = std::clamp(exact, least, most);
    EXPECT(got.fits == (exact == clamped) && mpz_class(got.saturated) == clamped &&
               (mpz_class(got.wrapped) - exact) % (most - least + 1) == 0,
           got.a << " * " << got.b << " within " << got.least << " and " << got.most);
  }
}

TEST_CASE("integers of every width and sign equal GMP", "[gmp]") {
  generator random(3);
  for_each(integer_types{}, [&]<class T>(T) {
    for_each(integer_types{}, [&]<class A>(A) {
      check(answer<T, A, T>, random);
      check(answer<T, A, std::int32_t>, random);
      check(answer<T, A, std::uint64_t>, random);
    });
  });
}

TEST_CASE("multiply_wide equals GMP", "[gmp]") {
  generator random(4);
  for_each(type_list<int, unsigned, std::int64_t, std::uint64_t>{}, [&]<class T>(T) {
    for (int i = 0; i < 5000; ++i) {
      const auto a = random.any<T>();
      const auto b = random.any<T>();
      const auto [low, high] = multiply_wide(a, b);
      REQUIRE((value_of(high) << 8 * sizeof(T)) + value_of(low) == value_of(a) * value_of(b));
    }
  });
}

}  // namespace
