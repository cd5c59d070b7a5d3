// Every operator on every pair of types is compared with the C# compiler in tests/dotnet.
#include <truemul/number.hpp>

#include "support/catch.hpp"
#include "support/generate.hpp"

namespace {

using namespace truemul;

template <class A, class B>
concept adds = requires(A a, B b) { a + b; };
template <class A, class B>
concept divides = requires(A a, B b) { a / b; };
template <class A, class B>
concept adds_in_place = requires(A a, B b) { a += b; };

TEST_CASE("operators promote as C#'s do") {
  STATIC_REQUIRE(std::same_as<decltype(checked<std::uint32_t>{3} * -2), checked<std::int64_t>>);
  STATIC_REQUIRE(checked<int>{-1} < 1U);
  STATIC_REQUIRE(-checked<std::uint32_t>{UINT32_MAX} == -4294967295);
  STATIC_REQUIRE(unchecked<int>{INT32_MAX} + 1 == INT32_MIN);
  STATIC_REQUIRE(number{1.5_m} / 4 == 0.375_m);
  STATIC_REQUIRE(sizeof(checked<std::int16_t>) == 2);
  STATIC_REQUIRE(!adds<checked<std::uint64_t>, int>);
  STATIC_REQUIRE(!adds<checked<decimal>, double>);
  STATIC_REQUIRE(!adds<checked<int>, unchecked<int>>);
}

TEST_CASE("float operators in constant expressions, and on x87, equal the hardware's",
          "[.hardware_floats]") {
  STATIC_REQUIRE(checked<double>{5.5} % 2.0 == 1.5);
  STATIC_REQUIRE(checked<double>{1e308} + 1e308 == checked<double>{1} / 0.0);
  if (!detail::hardware_rounds_once) return skip_because("x87 rounds twice, and so is no oracle");
  generator random(19);
  for_each(float_types{}, [&]<class F>(F) {
    for (int i = 0; i < 30000; ++i) {
      const auto a = random.any<F>();
      const F b = i % 16 == 0 ? a : random.any<F>();
      using detail::software_operation;
      EXPECT(
          same_float(software_operation<detail::operation::add>(a, b), a + b) &&
              same_float(software_operation<detail::operation::subtract>(a, b), a - b) &&
              same_float(software_operation<detail::operation::divide>(a, b), a / b) &&
              same_float(software_operation<detail::operation::remainder>(a, b), std::fmod(a, b)),
          a << " and " << b);
    }
  });
}

TEST_CASE("the minimum divided by -1 is never undefined") {
  CHECK(MESSAGE_OF(arithmetic_overflow, checked<int>{INT32_MIN} / -1) ==
        "-2147483648 / -1 overflows int32");
  CHECK_THROWS_AS(unchecked<int>{INT32_MIN} % -1, arithmetic_overflow);
  CHECK((number<int, overflow::saturate>{INT32_MIN} / -1).value() == INT32_MAX);
  CHECK((number<int, overflow::saturate>{INT32_MIN} % -1).value() == 0);
  CHECK((number<int, overflow::silent>{INT32_MIN} / -1).value() == INT32_MIN);
  CHECK(!(number<int, overflow::null>{INT32_MIN} / -1).has_value());
  CHECK_THROWS_AS((number<int, overflow::null>{1} / 0), division_by_zero);
}

TEST_CASE("under overflow::null operators chain, and a null stays null") {
  using count = number<int, overflow::null>;
  STATIC_REQUIRE(count{5} * 8 + 16 == 56);
  STATIC_REQUIRE(100 - count{5} * 8 / (count{1} + 1) % 7 == 94);
  STATIC_REQUIRE((((count{1} + 2) << 4 | 1) & -(count{8} * 2 + 1)) == 33);
  STATIC_REQUIRE(-(count{5} * 2) * 1.5_m == -15);
  STATIC_REQUIRE(!(count{INT32_MAX} * 8 + 16).has_value());
  STATIC_REQUIRE(!(count{1} * 8 + INT32_MAX - INT32_MAX).has_value());
  STATIC_REQUIRE(!(count{INT32_MAX} * 2 / 0).has_value());
  STATIC_REQUIRE(!(-(count{INT32_MIN} + 0)).has_value());
  CHECK_THROWS_AS(count{1} * 2 / 0, division_by_zero);

  std::optional total = count{1 << 30};
  CHECK((total += 5) == (1 << 30) + 5);
  CHECK(!(total *= 2).has_value());
  CHECK(!(total -= 2).has_value());
  std::optional<number<std::int8_t, overflow::null>> narrow = 60;
  CHECK((narrow += 3) == 63);
  CHECK((narrow <<= 1) == 126);
  CHECK(!(narrow += 2).has_value());
  CHECK(!(narrow -= 2).has_value());
  STATIC_REQUIRE(!adds_in_place<std::optional<count>, std::int64_t>);
  STATIC_REQUIRE(!adds_in_place<count, int>);
  STATIC_REQUIRE(!adds<std::optional<count>, checked<int>>);
  STATIC_REQUIRE(!adds<std::optional<checked<int>>, int>);
}

// Operators as a program wrote them for 0.2, which had none for optionals.
namespace own_operators {

template <class T>
concept maybe = requires(T x) { x.has_value(); };

template <class A, class B>
  requires maybe<A> || maybe<B>
constexpr char operator+(A /*a*/, B /*b*/) {
  return '+';
}
template <maybe A, class B>
constexpr char operator/(const A& /*a*/, const B& /*b*/) {
  return '/';
}
template <maybe A, class B>
constexpr char operator*=(A& /*a*/, B&& /*b*/) {
  return '=';
}
template <maybe A>
constexpr char operator-(A&& /*a*/) {
  return '-';
}
template <maybe A>
constexpr char operator~(A /*a*/) {
  return '~';
}

TEST_CASE("a program's own operators for optionals go first") {
  std::optional forty = number<int, overflow::null>{5} * 8;
  CHECK((forty + 1) == '+');
  CHECK((1 + forty) == '+');
  CHECK((forty + forty) == '+');
  CHECK((forty / 2) == '/');
  CHECK((forty *= 2) == '=');
  CHECK((-forty) == '-');
  CHECK((~forty) == '~');
}

}  // namespace own_operators

TEST_CASE("sums saturate towards the true result") {
  CHECK((number<int, overflow::saturate>{INT32_MIN} + -1).value() == INT32_MIN);
  CHECK((number<int, overflow::saturate>{1} - INT32_MIN).value() == INT32_MAX);
  CHECK((number<unsigned, overflow::saturate>{1} - 2U).value() == 0);
  CHECK((number<unsigned, overflow::saturate>{UINT32_MAX} + 2U).value() == UINT32_MAX);
}

TEST_CASE("assignment narrows under the policy, as a C# cast does") {
  unchecked<std::uint8_t> wrapping = 250;
  CHECK((wrapping += 10).value() == 4);
  CHECK((wrapping |= 3).value() == 7);
  checked<std::uint8_t> strict = 250;
  CHECK_THROWS_AS(strict += 10, arithmetic_overflow);
  CHECK(strict.value() == 250);
  CHECK_THROWS_AS(checked<std::uint8_t>{-1}, arithmetic_overflow);
  STATIC_REQUIRE(!adds_in_place<checked<int>, std::int64_t>);
  STATIC_REQUIRE(std::is_convertible_v<checked<int>, checked<std::int64_t>>);
  STATIC_REQUIRE(!std::is_convertible_v<checked<std::int64_t>, checked<int>>);
}

TEST_CASE("an operator honours the rounding policy or does not compile") {
  using upward = number<double, overflow::error, rounding::ceiling>;
  CHECK((upward{0.1} * 0.1).value() == 0x1.47ae147ae147cp-7);
  STATIC_REQUIRE((!adds<upward, double> && !divides<upward, double>));
  STATIC_REQUIRE(!divides<number<int, overflow::error, rounding::floor>, int>);
  STATIC_REQUIRE(number<decimal, overflow::error, rounding::ceiling>{1} / 3 ==
                 0.3333333333333333333333333334_m);
  CHECK_THROWS_AS((number<float, overflow::error, rounding::exact>{1} < 16777217), inexact_result);
}

TEST_CASE("a number has C#'s unary operators and shifts") {
  checked<std::uint8_t> byte = 254;
  CHECK(byte++ == 254);
  CHECK(byte == 255);
  CHECK_THROWS_AS(++byte, arithmetic_overflow);
  unchecked<std::uint64_t> big = 0;
  CHECK(--big == UINT64_MAX);
  number price{1.5_m};
  CHECK(++price == 2.5_m);
  STATIC_REQUIRE(~checked<std::uint8_t>{1} == -2);
  STATIC_REQUIRE((checked<int>{1} << 33) == 2);
  STATIC_REQUIRE((checked<int>{1} << -1) == INT32_MIN);
  STATIC_REQUIRE((checked<std::int64_t>{-8} >> 65) == -4);
  STATIC_REQUIRE((1U << checked<int>{31}) == 0x80000000U);
  STATIC_REQUIRE((unchecked<std::uint8_t>{255} << 1) == 510);
  CHECK((big >>= 60) == 15U);
  CHECK_THROWS_AS(byte <<= 1, arithmetic_overflow);
  STATIC_REQUIRE(
      (abs(checked<int>{-3}) == 3 && abs(number{-2.5}) == 2.5 && abs(number{-2_m}) == 2));
  CHECK(MESSAGE_OF(arithmetic_overflow, abs(unchecked<int>{INT32_MIN})) ==
        "abs(-2147483648) overflows int32");
  STATIC_REQUIRE(abs(number<int, overflow::saturate>{INT32_MIN}) == INT32_MAX);
}

TEST_CASE("a number casts to any arithmetic type as in its context") {
  STATIC_REQUIRE(static_cast<long long>(checked<int>{-7}) == -7);
  STATIC_REQUIRE(static_cast<std::uint8_t>(unchecked<int>{-1}) == 255);
  STATIC_REQUIRE(static_cast<char>(checked<int>{65}) == 'A');
  STATIC_REQUIRE(static_cast<int>(checked<double>{-2.9}) == -2);
  STATIC_REQUIRE(static_cast<int>(unchecked<double>{1e30}) == INT32_MAX);
  STATIC_REQUIRE(static_cast<int>(unchecked<double>{std::numeric_limits<double>::quiet_NaN()}) ==
                 0);
  STATIC_REQUIRE(static_cast<float>(checked<double>{0.1}) == 0.1F);
  STATIC_REQUIRE(static_cast<long double>(checked<int>{3}) == 3.0L);
  STATIC_REQUIRE(static_cast<double>(checked<decimal>{1.5_m}) == 1.5);
  STATIC_REQUIRE(static_cast<decimal>(checked<int>{3}) == 3);
  STATIC_REQUIRE((static_cast<bool>(checked<int>{2}) && !checked<decimal>{}));
  CHECK_THROWS_AS(static_cast<std::size_t>(checked<int>{-1}), arithmetic_overflow);
  CHECK_THROWS_AS(static_cast<int>(checked<double>{1e30}), arithmetic_overflow);
  CHECK_THROWS_AS(static_cast<int>(unchecked<decimal>{1e20_m}), arithmetic_overflow);
}

}  // namespace
