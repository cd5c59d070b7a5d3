#include <algorithm>
#include <limits>

#include "support/catch.hpp"
#include "support/generate.hpp"

namespace {

using namespace truemul;
constexpr std::int64_t lowest = std::numeric_limits<std::int64_t>::min();

template <class T, class A, class B>
void check_every_pair() {
  constexpr int least = std::is_signed_v<T> ? -128 : 0;
  for (int i = 0; i < 1 << 16; ++i) {
    const auto a = static_cast<A>(i);
    const auto b = static_cast<B>(i >> 8);
    const int exact = a * b;
    const int clamped = std::clamp(exact, least, least + 255);
    const auto low = static_cast<T>(exact);
    const bool fits = exact == clamped;
    const bool right =
        multiply(a, b) == exact && multiply<T, overflow::saturate>(a, b) == clamped &&
        multiply<T, overflow::silent>(a, b) == low &&
        multiply<T, overflow::unchecked>(a, b) == low &&
        multiply<T, overflow::null>(a, b) == (fits ? std::optional(low) : std::nullopt) &&
        try_multiply<T>(a, b).error() == (fits ? error_kind::none : error_kind::overflow);
    EXPECT(right, +a << " * " << +b);
    try {
      EXPECT((multiply<T, overflow::error>(a, b) == exact), +a << " * " << +b);
    } catch (const arithmetic_overflow&) {
      EXPECT(!fits, +a << " * " << +b);
    }
  }
}

TEST_CASE("all 8-bit pairs under every policy", "[slow]") {
  using bytes = type_list<std::int8_t, std::uint8_t>;
  for_each(bytes{}, []<class T>(T) {
    for_each(bytes{}, []<class A>(A) {
      for_each(bytes{}, []<class B>(B) { check_every_pair<T, A, B>(); });
    });
  });
}

TEST_CASE("the minimum value") {
  CHECK(multiply(lowest, 1) == lowest);
  CHECK(try_multiply(-1, lowest).error() == error_kind::overflow);
  CHECK(multiply<std::int64_t, overflow::saturate>(-1, lowest) == -(lowest + 1));
  CHECK(multiply<std::int64_t>(std::uint64_t{1} << 63, -1) == lowest);
}

TEST_CASE("uint16 is not promoted to an int that overflows") {
  STATIC_REQUIRE(multiply<std::uint16_t, overflow::silent>(std::uint16_t{59429},
                                                           std::uint16_t{58959}) == 57707);
}

TEST_CASE("a concrete type never converts an operand first") {
  CHECK(multiply<std::int8_t>(1000, 0) == 0);
  CHECK(multiply<std::uint8_t>(-3, -5) == 15);
  CHECK(multiply<std::uint64_t>(-3, 0) == 0);
  CHECK(multiply<std::uint64_t, overflow::saturate>(-3, 1) == 0);
}

TEST_CASE("multiply_wide gives both halves") {
  constexpr std::uint64_t ones = ~std::uint64_t{0};
  STATIC_REQUIRE(multiply_wide(ones, ones) == wide_product<std::uint64_t>{1, ones - 1});
  CHECK(multiply_wide(lowest, lowest) == wide_product<std::int64_t>{0, std::int64_t{1} << 62});
  CHECK(multiply_wide(-3, 4) == wide_product<std::int32_t>{0xFFFFFFF4, -1});
  CHECK(multiply_wide(0xFFFFFFFFU, 2U) == wide_product<std::uint32_t>{0xFFFFFFFE, 1});
}

}  // namespace
