// The endings of a formula that are known only at run time: a count of places or of digits, or a
// step.
#pragma once

#include <truemul/detail/formula/evaluate.hpp>
#include <truemul/dynamic_decimal.hpp>

namespace TRUEMUL_DETAIL {

/// A count of units as a `decimal` with `scale` places, or none if that is negative.
template <std::size_t N>
TRUEMUL_INLINE constexpr outcome<decimal> decimal_of_units(const rounded<N>& units, int scale,
                                                           bool negative,
                                                           rounding_mode mode) noexcept {
  exact<2> x{resize<2>(units.magnitude), larger(scale, 0), negative && !is_zero(units.magnitude)};
  if (!fits_words<2>(units.magnitude) || !append_zeros(x.magnitude, -scale) || !is_decimal(x))
      [[unlikely]] {
    return to_outcome(decimal_overflow(negative));
  }
  return {access::make<decimal>(pack_decimal(x)), inexact_if(units.inexact, mode)};
}

inline constexpr const char* too_many_places = "a decimal has at most 28 places";

struct at_places {
  using type = decimal;
  int scale;
  rounding_mode mode;

  /// No exact value has as many digits as a `natural` has bits.
  TRUEMUL_INLINE constexpr at_places(int places, rounding_mode how) noexcept
      : scale(larger(places, -64 * int{natural::capacity})), mode(resolve(how, type_id::decimal)) {}

  template <std::size_t N>
  [[nodiscard]] TRUEMUL_INLINE constexpr outcome<type> pack(const rounded<N>& x,
                                                            bool negative) const noexcept {
    return decimal_of_units(x, scale, negative, mode);
  }
};

inline constexpr int most_decimal_digits = max_decimal_scale + 1;

/// A count of significant digits, from 1 to 29.
struct at_digits {
  using type = decimal;
  int digits;
  rounding_mode mode;

  template <std::size_t N>
  [[nodiscard]] constexpr outcome<type> fit(const exact<N>& x) const noexcept {
    return fit(real(x));
  }

  template <class = void>
  [[nodiscard]] TRUEMUL_NOINLINE constexpr outcome<type> fit(const real& x) const noexcept {
    if (!x.is_finite()) return {{}, error_kind::not_finite};
    if (x.is_zero()) return decimal_of_units(rounded<1>{}, digits - 1, sign::plus, mode);
    constexpr int finest = max_decimal_scale + 1;
    bool sticky = false;
    const wide<5> units = abridge<5>(x.truncated(finest, 0, sticky));
    if (!fits_words<4>(units)) return to_outcome(decimal_overflow(x.negative));
    int drop = larger(digit_count(resize<4>(units)) - digits, 1);
    rounded<5> kept = round_digits(units, drop, sticky, x.negative, mode);
    if (digit_count(resize<4>(kept.magnitude)) > digits) {
      // It has carried into one more digit, and so ends in a zero.
      take_remainder(kept.magnitude, reciprocal_of_ten(1));
      ++drop;
    }
    return decimal_of_units(kept, finest - drop, x.negative, mode);
  }
};

/// A count of units of the last place of `like`, in its type. A `dynamic_decimal` gains digits.
template <class T, std::size_t N>
TRUEMUL_INLINE constexpr outcome<T> units_like(const T& like, const rounded<N>& units,
                                               bool negative, rounding_mode mode) noexcept {
  if constexpr (std::same_as<T, decimal>) {
    return decimal_of_units(units, to_exact(like).scale, negative, mode);
  } else if constexpr (std::same_as<T, dynamic_decimal>) {
    const int digits = smaller(digit_count(units.magnitude), max_sql_precision);
    const data_type type{type_id::sql_decimal, larger(like.precision(), digits), like.scale()};
    return to_outcome(dynamic_from(
        check_range(units, negative, range_of_digits<4>(type.precision, type.scale), mode), type));
  } else {
    outcome<T> fitted = in_type<T, rounding_mode::exact>{}.pack(units, negative);
    if (fitted.error == error_kind::inexact) fitted.error = inexact_if(units.inexact, mode);
    return fitted;
  }
}

/// For a formula that has been divided by the step's magnitude.
template <class Step>
struct in_steps {
  using type = Step;
  static constexpr int scale = 0;
  Step step;
  rounding_mode mode;

  template <std::size_t N>
  [[nodiscard]] TRUEMUL_INLINE constexpr outcome<type> pack(const rounded<N>& count,
                                                            bool negative) const noexcept {
    const auto units = count.magnitude * to_exact(step).magnitude;
    return units_like(step, rounded<words_in<decltype(units)>>{units, count.inexact}, negative,
                      mode);
  }
};

}  // namespace TRUEMUL_DETAIL
