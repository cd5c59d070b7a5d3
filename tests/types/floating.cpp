#include <limits>

#include "support/catch.hpp"
#include "support/environment.hpp"
#include "support/generate.hpp"

namespace {

using namespace truemul;

template <class Rounding, class T = promoted, class A, class B>
constexpr auto times(A a, B b) {
  return multiply<T, overflow::error, Rounding>(a, b);
}

TEST_CASE("every cell of the C# table, in every mode") {
  for_each(float_types{}, []<class F>(F) {
    constexpr F x = 1.5;
    constexpr F y = 2.5;
    constexpr F z = 3.75;
    constexpr F o = 0;
    constexpr F inf = std::numeric_limits<F>::infinity();
    constexpr F nan = std::numeric_limits<F>::quiet_NaN();
    constexpr F rows[] = {x, -x, o, -o, inf, -inf, nan};
    constexpr F columns[] = {y, -y, o, -o, inf, -inf, nan};
    constexpr F table[7][7] = {
        {z, -z, o, -o, inf, -inf, nan},        {-z, z, -o, o, -inf, inf, nan},
        {o, -o, o, -o, nan, nan, nan},         {-o, o, -o, o, nan, nan, nan},
        {inf, -inf, nan, nan, inf, -inf, nan}, {-inf, inf, nan, nan, -inf, inf, nan},
        {nan, nan, nan, nan, nan, nan, nan},
    };
    for_each(rounding_policies{}, [&]<class Rounding>(Rounding) {
      for (int cell = 0; cell < 49; ++cell) {
        CAPTURE(cell);
        CHECK(same_float(times<Rounding>(rows[cell / 7], columns[cell % 7]),
                         table[cell / 7][cell % 7]));
      }
    });
  });
}

TEST_CASE("a subnormal result rounds once") {
  const auto a = std::bit_cast<float>(0x3e800001);
  const auto b = std::bit_cast<float>(0x00800001);
  CHECK(std::bit_cast<int>(times<rounding::tie_to_even>(a, b)) == 0x00200001);
  CHECK(std::bit_cast<int>(times<rounding::ceiling>(a, b)) == 0x00200001);
  CHECK(std::bit_cast<int>(times<rounding::truncate>(a, b)) == 0x00200000);
  CHECK(std::bit_cast<int>(times<rounding::floor>(a, b)) == 0x00200000);
}

TEST_CASE("overflow follows the direction, under every overflow policy") {
  constexpr float most = std::numeric_limits<float>::max();
  constexpr float inf = std::numeric_limits<float>::infinity();
  CHECK(times<rounding::truncate>(most, most) == most);
  CHECK(times<rounding::ceiling>(most, -most) == -most);
  CHECK(times<rounding::floor>(most, -most) == -inf);
  CHECK(multiply<float, overflow::saturate>(most, most) == inf);
  CHECK(multiply<float, overflow::null>(most, most) == inf);
  CHECK_THROWS_AS(times<rounding::exact>(most, 2.0F), inexact_result);
  STATIC_REQUIRE(multiply(most, most) == inf);
}

TEST_CASE("a zero keeps its sign under floor") {
  CHECK(same_float(times<rounding::floor>(0.0, std::numeric_limits<double>::denorm_min()), 0.0));
}

TEST_CASE("a rule set converts first, and a concrete type does not") {
  constexpr int odd = (1 << 24) + 1;
  CHECK(times<rounding::ceiling>(odd, 1.0F) == 0x1p24F);
  CHECK(times<rounding::ceiling, float>(odd, 1.0F) == 0x1p24F + 2);
  CHECK_THROWS_AS(times<rounding::exact>(odd, 0.0F), inexact_result);
  CHECK(times<rounding::exact, float>(odd, 0.0F) == 0);
  // Rounded to double first, this would be a tie, and go down to 1.
  CHECK(multiply<float>(1 + 0x1p-24 - 0x1p-52, 1 + 0x1p-52) == 1 + 0x1p-23F);
}

TEST_CASE("the hardware product does not fuse with the next addition") {
  const volatile double a = 1 + 0x1p-30;
  CHECK(multiply(a, a) - (1 + 0x1p-29) == 0);
}

TEST_CASE("no mode but the hardware's depends on the environment") {
  for_each(float_types{}, []<class F>(F) {
    for_each(rounding_policies{}, []<class Rounding>(Rounding) {
      using other = std::conditional_t<std::same_as<Rounding, rounding::tie_to_even>, int, F>;
      // Through a volatile pointer, so that the compiler cannot reuse the first answer.
      auto* const volatile product =
          +[](F a, other b) { return try_multiply<promoted, Rounding>(a, b); };
      generator random(5);
      for (int i = 0; i < 8000; ++i) {
        const auto a = random.any<F>();
        const auto b = random.any<other>();
        const result<F> calm = product(a, b);
        const hostile_environment environment(rounding_directions[i % 4]);
        const result<F> hostile = product(a, b);
        EXPECT(calm.error() == hostile.error() && (!calm || same_float(*calm, *hostile)),
               a << " * " << b);
      }
    });
  });
}

}  // namespace
