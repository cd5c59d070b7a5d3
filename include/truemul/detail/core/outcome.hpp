// What a family reports about a result, and the one function that reacts to an overflow.
#pragma once

#include <limits>

#include <truemul/data_type.hpp>
#include <truemul/detail/base/word.hpp>
#include <truemul/errors.hpp>
#include <truemul/policies.hpp>

namespace TRUEMUL_DETAIL {

/// After an overflow `value` holds an integer's low bits, or any other type's nearest limit.
template <class T>
struct outcome {
  T value{};
  error_kind error = error_kind::none;
  bool negative = false;  // the sign of the true result; only an integer needs it
};

TRUEMUL_INLINE constexpr error_kind overflow_if(bool overflowed) noexcept {
  return overflowed ? error_kind::overflow : error_kind::none;
}

TRUEMUL_INLINE constexpr error_kind inexact_if(bool inexact, rounding_mode mode) noexcept {
  return inexact && mode == rounding_mode::exact ? error_kind::inexact : error_kind::none;
}

/// Absorbs an overflow where the reaction gives a value. `raise` and `null` leave it standing.
template <class T>
TRUEMUL_INLINE constexpr outcome<T> react(outcome<T> result, reaction on_overflow) noexcept {
  if (on_overflow == reaction::raise || on_overflow == reaction::null) return result;
  const bool overflowed = result.error == error_kind::overflow;
  if constexpr (word_integer<T>) {
    // One past the highest value wraps to the lowest. An unsigned type's lowest is zero.
    const word limit = to_word(highest_of<T>) + word{result.negative};
    if (on_overflow == reaction::saturate) {
      result.value = static_cast<T>(choose(overflowed, limit, to_word(result.value)));
    }
  } else if constexpr (integer<T>) {
    if (on_overflow == reaction::saturate && overflowed) {
      result.value = result.negative ? lowest_of<T> : highest_of<T>;
    }
  }
  if (overflowed) result.error = error_kind::none;
  return result;
}

template <overflow_policy Policy, class T>
inline constexpr reaction reaction_for = integer<T> ? Policy::for_integers : Policy::for_others;

template <overflow_policy Policy>
inline constexpr overflow_choice choice_of{Policy::for_integers, Policy::for_others};

/// Settles what `rounding::native` means for a result type.
TRUEMUL_INLINE constexpr rounding_mode resolve(rounding_mode mode, data_type result) noexcept {
  if (mode != rounding_mode::native) return mode;
  if (result.is_integer()) return rounding_mode::truncate;
  return result.is_floating() || result.id == type_id::decimal ? rounding_mode::tie_to_even
                                                               : rounding_mode::tie_away_from_zero;
}

template <rounding_policy Policy, class T>
inline constexpr rounding_mode mode_for = resolve(Policy::mode, data_type_of<T>);

}  // namespace TRUEMUL_DETAIL
