// `decimal` as a value type: operators, rounding, the _m literal, hashing and limits.
//
// Everything is constexpr and equals .NET 10 in value, scale and sign. An overflow throws
// `arithmetic_overflow`, and a zero divisor `division_by_zero`.
#pragma once

#include <truemul/detail/types/decimal/operations.hpp>

namespace TRUEMUL_PUBLIC {

TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr decimal operator+(decimal a, decimal b) {
  return detail::as_csharp_does<detail::operation::add>(a, b);
}
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr decimal operator-(decimal a, decimal b) {
  return detail::as_csharp_does<detail::operation::subtract>(a, b);
}
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr decimal operator*(decimal a, decimal b) {
  return detail::as_csharp_does<detail::operation::multiply>(a, b);
}
TRUEMUL_ON_DEMAND
constexpr decimal operator/(decimal a, decimal b) {
  return detail::as_csharp_does<detail::operation::divide>(a, b);
}
TRUEMUL_ON_DEMAND
constexpr decimal operator%(decimal a, decimal b) {
  return detail::as_csharp_does<detail::operation::remainder>(a, b);
}

TRUEMUL_ON_DEMAND
constexpr decimal& operator+=(decimal& a, decimal b) { return a = a + b; }
TRUEMUL_ON_DEMAND
constexpr decimal& operator-=(decimal& a, decimal b) { return a = a - b; }
TRUEMUL_ON_DEMAND
constexpr decimal& operator*=(decimal& a, decimal b) { return a = a * b; }
TRUEMUL_ON_DEMAND
constexpr decimal& operator/=(decimal& a, decimal b) { return a = a / b; }
TRUEMUL_ON_DEMAND
constexpr decimal& operator%=(decimal& a, decimal b) { return a = a % b; }

TRUEMUL_ON_DEMAND
constexpr decimal& operator++(decimal& x) { return x += 1; }
TRUEMUL_ON_DEMAND
constexpr decimal& operator--(decimal& x) { return x -= 1; }
TRUEMUL_ON_DEMAND
constexpr decimal operator++(decimal& x, int) { return std::exchange(x, x + 1); }
TRUEMUL_ON_DEMAND
constexpr decimal operator--(decimal& x, int) { return std::exchange(x, x - 1); }

constexpr decimal operator+(decimal x) noexcept { return x; }
constexpr decimal operator-(decimal x) noexcept {
  return detail::access::make<decimal>(detail::negated(detail::bits_of(x)));
}

/// By value: 1.0 equals 1.00, and -0 equals 0.
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr std::weak_ordering operator<=>(decimal a, decimal b) noexcept {
  return detail::decimal_order(detail::bits_of(a), detail::bits_of(b));
}
TRUEMUL_ON_DEMAND
TRUEMUL_INLINE constexpr bool operator==(decimal a, decimal b) noexcept {
  return std::is_eq(a <=> b);
}

/// `Math.Round`: at most `count` places, by default with ties to even. Throws `argument_error`
/// unless that is a whole number from 0 to 28.
template <rounding_policy RoundingPolicy = rounding::native>
[[nodiscard]] TRUEMUL_INLINE constexpr decimal round(std::same_as<decimal> auto x,
                                                     detail::place_count count = {},
                                                     rounding_mode mode = RoundingPolicy::mode) {
  if (!detail::is_mode(mode)) detail::raise_bad_mode(mode);
  const int places = count.value;
  if (places < 0 || places > detail::max_decimal_scale) [[unlikely]] {
    detail::raise_cause({error_kind::bad_argument, "a decimal rounds to between 0 and 28 places"});
  }
  const detail::outcome<decimal> result = detail::to_outcome(
      detail::decimal_rounded(detail::bits_of(x), places, detail::resolve(mode, type_id::decimal)));
  if (result.error != error_kind::none) {
    detail::raise_error(detail::info_of(result.error),
                        {detail::shown(x), " is not exact at ", detail::shown(places), " places"});
  }
  return result.value;
}

// These take a decimal and nothing that converts to one, so they never capture floor(2).
[[nodiscard]] constexpr decimal floor(std::same_as<decimal> auto x) noexcept {
  return detail::to_whole(x, rounding_mode::floor);
}
[[nodiscard]] constexpr decimal ceil(std::same_as<decimal> auto x) noexcept {
  return detail::to_whole(x, rounding_mode::ceiling);
}
[[nodiscard]] constexpr decimal trunc(std::same_as<decimal> auto x) noexcept {
  return detail::to_whole(x, rounding_mode::truncate);
}
[[nodiscard]] constexpr decimal abs(std::same_as<decimal> auto x) noexcept {
  return x.is_negative() ? -x : x;
}

/// The same value at the least scale: 1.500 becomes 1.5.
[[nodiscard]] constexpr decimal remove_trailing_zeros(decimal x) noexcept {
  return detail::access::make<decimal>(detail::without_zeros(detail::bits_of(x), 0));
}

}  // namespace TRUEMUL_PUBLIC

namespace truemul::inline literals {

/// C#'s `19.99m`, read from its digits at compile time.
template <char... Characters>
consteval decimal operator""_m() noexcept {
  constexpr result<decimal, error_info> literal = detail::read_literal<Characters...>();
  static_assert(literal.error() != error_kind::bad_text,
                "truemul: a _m literal is written in decimal digits");
  static_assert(literal.error() != error_kind::overflow,
                "truemul: this _m literal is beyond the range of decimal");
  return *literal;
}

}  // namespace truemul::inline literals

/// Equal values hash alike, whatever their scales.
template <>
struct std::hash<truemul::decimal> {
  TRUEMUL_TAGGED constexpr std::size_t operator()(truemul::decimal x) const noexcept {
    namespace detail = truemul::detail;
    const detail::decimal_bits bits = detail::without_zeros(detail::bits_of(x), 0);
    if (bits.low == 0 && detail::high_of(bits) == 0) return 0;
    return detail::hash_words<2>({bits.head, bits.low});
  }
};

/// As for a floating type, `min()` is the least positive value and `lowest()` is C#'s MinValue.
template <>
class std::numeric_limits<truemul::decimal>
    : public truemul::detail::exact_limits<truemul::decimal> {
  using decimal = truemul::decimal;

  TRUEMUL_TAGGED static constexpr decimal make(truemul::detail::decimal_bits bits) noexcept {
    return truemul::detail::access::make<decimal>(bits);
  }

 public:
  static constexpr int digits = 28, digits10 = 28, max_digits10 = 29;
  static constexpr int min_exponent = -27, min_exponent10 = -28;
  static constexpr int max_exponent = 29, max_exponent10 = 28;

  TRUEMUL_TAGGED static constexpr decimal(max)() noexcept {
    return make(truemul::detail::decimal_limit(truemul::detail::sign::plus));
  }
  TRUEMUL_TAGGED static constexpr decimal lowest() noexcept { return -(max)(); }
  TRUEMUL_TAGGED static constexpr decimal(min)() noexcept {
    return make(truemul::detail::pack_decimal({{1}, 28, false}));
  }
  TRUEMUL_TAGGED static constexpr decimal epsilon() noexcept { return (min)(); }
  TRUEMUL_TAGGED static constexpr decimal denorm_min() noexcept { return (min)(); }
  TRUEMUL_TAGGED static constexpr decimal round_error() noexcept {
    return make(truemul::detail::pack_decimal({{5}, 1, false}));
  }
};
