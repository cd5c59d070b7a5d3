// The scalar templates on mixed types, more factors and quotients, against exact rationals.
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>

#include "support/catch.hpp"
#include "support/environment.hpp"
#include "support/stored.hpp"

namespace {

using namespace truemul;
using namespace oracle;

template <class T>
T draw(generator& random, mpq_class& value) {
  std::array<std::byte, sizeof(T)> bytes{};
  data_type type = data_type_of<T>;
  do {
    draw_stored(random, bytes.data(), type, std::array{1, 2, 4, 9, 20, 40}[random.next() % 6]);
  } while (type.is_sql_decimal() && abs(read_integer(bytes.data(), type)) > limits(type).second);
  value = read_value(bytes.data(), type);
  return read_as<T>(bytes.data());
}

template <class T>
bool agrees(const result<T>& actual, const mpq_class& exact, mode how) {
  if constexpr (std::same_as<T, decimal>) {
    return meets(actual, fit_decimal(exact, 28, how));
  } else {
    std::array<std::byte, sizeof(T)> wanted{};
    const error_kind error = fit_stored(wanted.data(), data_type_of<T>, exact, how, false);
    return actual.error() == error && (!actual || *actual == read_as<T>(wanted.data()));
  }
}

template <class T, class A, class B, class C>
void check_types() {
  generator random(sizeof(T) + sizeof(A) + 41 * sizeof(B));
  for_each(rounding_policies{}, [&random]<class R>(R) {
    for (int i = 0; i < 400; ++i) {
      mpq_class x;
      mpq_class y;
      mpq_class z;
      const A a = draw<A>(random, x);
      const B b = draw<B>(random, y);
      const C c = draw<C>(random, z);
      const auto pair = try_multiply<T, R>(a, b);
      const auto four = try_multiply<T, R>(a, b, c, b);
      EXPECT(agrees(pair, x * y, R::mode) && agrees(four, x * y * z * y, R::mode),
             x << ", " << y << ", " << z << ", " << name_of(R::mode));
      if constexpr (!std::is_floating_point_v<A> && !std::is_floating_point_v<B>) {
        const auto quotient = try_multiply_divide<T, R>(a, b, c);
        EXPECT(z == 0 ? quotient.error() == error_kind::division_by_zero
                      : agrees(quotient, x * y / z, R::mode),
               x << " * " << y << " / " << z << ", " << name_of(R::mode));
      }
    }
  });
}

TEST_CASE("any numbers into any result, by two, by four and divided", "[gmp]") {
  using std::int64_t, std::uint64_t;
  check_types<int64_t, int64_t, uint64_t, int64_t>();
  check_types<std::uint32_t, sql_decimal<9, -2>, decimal, sql_decimal<76, 30>>();
  check_types<double, sql_decimal<38, 18>, double, int>();
  check_types<float, decimal, sql_decimal<9, 2>, decimal>();
  check_types<decimal, decimal, sql_decimal<38, 10>, sql_decimal<60, 20>>();
  check_types<decimal, float, decimal, int>();
  check_types<sql_decimal<38, 6>, double, float, sql_decimal<3, 40>>();
  check_types<sql_decimal<18, -3, 16>, sql_decimal<76, 0>, int64_t, sql_decimal<38, 2>>();
}

TEST_CASE("mixed floats on the hardware's path are right in any environment", "[gmp]") {
  generator random(4);
  for (int i = 0; i < 20000; ++i) {
    const auto a = random.any<double>();
    const auto b = random.any<std::int64_t>();
    const auto c = random.any<float>();
    if (!std::isfinite(a) || !std::isfinite(c)) continue;
    const auto nearest = [](const mpq_class& x, int bytes) {
      return round_to_float(x, bytes, mode::tie_to_even);
    };
    const std::array wanted{
        nearest(value_of(a) * nearest(value_of(b), 8), 8), nearest(value_of(a) * value_of(c), 8),
        nearest(value_of(a) * value_of(b), 8), nearest(value_of(c) * nearest(value_of(b), 4), 4)};
    std::optional<hostile_environment> environment;
    if (i % 5 != 4) environment.emplace(rounding_directions[i % 5]);
    const volatile double actual[] = {multiply(a, b), multiply(a, c), multiply<double>(a, b)};
    const volatile float narrow = multiply(c, b);
    environment.reset();
    EXPECT((wanted == std::array<double, 4>{actual[0], actual[1], actual[2], narrow}),
           a << ", " << b << ", " << c);
  }
}

/// One that a few digits spell, in the range where both the plain and the scientific form occur.
template <class F>
F short_float(generator& random) {
  const std::string text = random.digits(17) + 'e' + std::to_string(random.between(-25, 12));
  return static_cast<F>(std::stod(text));
}

TEST_CASE("a message shows a float as std::to_chars does", "[gmp]") {
  generator random(6);
  for_each(float_types{}, [&random]<class F>(F) {
    for (int i = 0; i < 20000; ++i) {
      const F x = i % 4 == 0 ? random.any<F>() : short_float<F>(random);
      char text[40];
      const std::string wanted(text, std::to_chars(text, text + sizeof text, x).ptr);
      EXPECT(detail::show(x) == wanted, wanted << " shows as " << detail::show(x));
    }
  });
}

TEST_CASE("a float's shortest digits are the same in a constant expression", "[gmp]") {
  generator random(5);
  for_each(float_types{}, [&random]<class F>(F) {
    for (int i = 0; i < 3000; ++i) {
      const F x = i % 2 == 0 ? random.any<F>() : short_float<F>(random);
      if (!std::isnormal(x)) continue;
      // At run time they come from std::to_chars.
      EXPECT(std::is_eq(detail::compare(detail::search_shortest(x),
                                        detail::to_factor(as_printed(x)).digits)),
             x);
    }
  });
}

}  // namespace
