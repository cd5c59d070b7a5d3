// The two choices a caller makes: what an overflow does, and which way a product rounds.
#pragma once

#include <concepts>
#include <cstdint>

namespace truemul {

/// A rounding policy as a value, for one that is known only at run time.
enum class rounding_mode : std::uint8_t {
  native,
  tie_to_even,
  tie_away_from_zero,
  tie_toward_zero,
  truncate,
  ceiling,
  floor,
  exact,
  away_from_zero,
  tie_toward_positive,
  tie_toward_negative,
  tie_to_odd,
};

}  // namespace truemul

namespace truemul::detail {

enum class reaction : std::uint8_t { raise, saturate, wrap, null };

using truemul::rounding_mode;

/// Every mode after `native`, up to this one, is resolved.
inline constexpr rounding_mode last_mode = rounding_mode::tie_to_odd;

/// An overflow policy as a value.
struct overflow_choice {
  reaction for_integers;
  reaction for_others;
};

template <reaction Integers, reaction Others>
struct overflow_tag {
  static constexpr reaction for_integers = Integers;
  static constexpr reaction for_others = Others;
};

template <rounding_mode Mode>
struct rounding_tag {
  static constexpr rounding_mode mode = Mode;
};

}  // namespace truemul::detail

/// What happens when an integer, decimal or interval product does not fit. Floats follow IEEE 754
/// under every policy. Bad text, NaN into a decimal and an inexact result raise under all of them.
namespace truemul::overflow {

/// Throws `arithmetic_overflow`.
struct error : detail::overflow_tag<detail::reaction::raise, detail::reaction::raise> {};
using checked = error;
/// Gives the nearest limit.
struct saturate : detail::overflow_tag<detail::reaction::saturate, detail::reaction::saturate> {};
/// Integers keep their low bits; decimals and intervals give the nearest limit.
struct silent : detail::overflow_tag<detail::reaction::wrap, detail::reaction::saturate> {};
/// C#'s unchecked context: integers keep their low bits; decimals and intervals throw.
struct unchecked : detail::overflow_tag<detail::reaction::wrap, detail::reaction::raise> {};
/// The result is always a `std::optional`, and an overflow leaves it empty.
struct null : detail::overflow_tag<detail::reaction::null, detail::reaction::null> {};

}  // namespace truemul::overflow

/// Which neighbour stands for an exact product that the result type cannot hold.
namespace truemul::rounding {

/// Ties to even for floats and `decimal`; ties away from zero for SQL decimals and intervals.
struct native : detail::rounding_tag<rounding_mode::native> {};
/// The nearer one; on a tie, the one whose last digit is even.
struct tie_to_even : detail::rounding_tag<rounding_mode::tie_to_even> {};
/// The nearer one; on a tie, the one further from zero.
struct tie_away_from_zero : detail::rounding_tag<rounding_mode::tie_away_from_zero> {};
/// The nearer one; on a tie, the one closer to zero.
struct tie_toward_zero : detail::rounding_tag<rounding_mode::tie_toward_zero> {};
/// The nearer one; on a tie, the greater, as `(x + half) >> bits` gives.
struct tie_toward_positive : detail::rounding_tag<rounding_mode::tie_toward_positive> {};
/// The nearer one; on a tie, the lesser.
struct tie_toward_negative : detail::rounding_tag<rounding_mode::tie_toward_negative> {};
/// The nearer one; on a tie, the one whose last digit is odd.
struct tie_to_odd : detail::rounding_tag<rounding_mode::tie_to_odd> {};
/// Always the one further from zero.
struct away_from_zero : detail::rounding_tag<rounding_mode::away_from_zero> {};
/// Always the one closer to zero.
struct truncate : detail::rounding_tag<rounding_mode::truncate> {};
/// Always the greater one.
struct ceiling : detail::rounding_tag<rounding_mode::ceiling> {};
/// Always the lesser one.
struct floor : detail::rounding_tag<rounding_mode::floor> {};
/// Neither: raises `inexact_result` rather than lose a non-zero digit or overflow a float.
struct exact : detail::rounding_tag<rounding_mode::exact> {};

}  // namespace truemul::rounding

namespace truemul {

template <class Policy>
concept overflow_policy = requires {
  { Policy::for_integers } -> std::convertible_to<detail::reaction>;
  { Policy::for_others } -> std::convertible_to<detail::reaction>;
};

template <class Policy>
concept rounding_policy = requires {
  { Policy::mode } -> std::convertible_to<rounding_mode>;
};

}  // namespace truemul
