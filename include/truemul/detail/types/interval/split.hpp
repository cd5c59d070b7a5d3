// Products of intervals whose months, days and time do not carry into each other.
#pragma once

#include <truemul/detail/core/real.hpp>
#include <truemul/detail/types/integer/product.hpp>

namespace TRUEMUL_DETAIL {

/// The time counts 10^-places of a second, in an int64 of nanoseconds or an int32 of anything else.
struct split_span {
  std::int64_t months = 0;
  std::int64_t days = 0;
  std::int64_t time = 0;
  int places = 9;
};

inline constexpr word days_in_a_month = 30;
inline constexpr word seconds_in_a_day = 86'400;

/// Sets a field to a value, or to its nearest limit.
template <integer Field, std::size_t N>
constexpr void set_field(std::int64_t& field, const wide<N>& magnitude, bool negative,
                         error_kind& error) noexcept {
  const outcome<Field> fitted = fit_integer<Field>(magnitude, negative);
  if (fitted.error != error_kind::none) error = fitted.error;
  field = react(fitted, reaction::saturate).value;
}

/// Each field's exact product. A fraction of a month becomes days, and fractions of days time,
/// which is rounded to a multiple of 10^zeros.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr outcome<split_span> exact_span_product(const split_span& span,
                                                                  const factor& by,
                                                                  rounding_mode mode,
                                                                  int zeros = 0) noexcept {
  if (by.kind != binary_kind::finite) return {{}, error_kind::not_finite};
  natural denominator(wide<1>{1});
  scale_up(denominator, by.digits.scale, -by.exponent);
  struct part {
    natural magnitude;
    bool negative;

    constexpr void add(const part& other) noexcept {
      add_signed(magnitude, negative, other.magnitude, other.negative);
    }
  };
  const auto numerator = [&by](std::int64_t field) {
    part x{natural(by.digits.magnitude), by.digits.negative != (field < 0)};
    scale_up(x.magnitude, -by.digits.scale, by.exponent);
    multiply_by(x.magnitude, magnitude_of(field));
    return x;
  };
  // Leaves the whole units in `x`, and returns the numerator of the fraction.
  const auto split = [&denominator](part& x) {
    return part{take_remainder(x.magnitude, denominator), x.negative};
  };
  part months = numerator(span.months);
  part spilled_days = split(months);
  multiply_by(spilled_days.magnitude, days_in_a_month);
  part days = numerator(span.days);
  part fractions = split(days);
  fractions.add(split(spilled_days));
  days.add(spilled_days);
  part spilled_time = split(fractions);
  days.add(fractions);

  const word day = seconds_in_a_day * power_of_ten<1>(span.places)[0];
  multiply_by(spilled_time.magnitude, day);
  const auto round_off = [&](part x) {
    multiply_by(x.magnitude, 2);
    bool sticky = split(x).magnitude.size != 0;
    sticky |= scale_down(x.magnitude, zeros, 0);
    rounded<6> units = round_halves(x.magnitude, sticky, x.negative, mode);
    append_zeros(units.magnitude, zeros);
    return units;
  };
  part time = numerator(span.time);
  time.add(spilled_time);
  const rounded<6> ticks = round_off(time);
  part total{natural(ticks.magnitude), time.negative};
  // A fraction that rounds to a whole day is that day: 10 days times the double 0.3 are 3 days.
  if (round_off(spilled_time).magnitude[0] == day) {
    days.add({natural(wide<1>{1}), spilled_time.negative});
    total.add({natural(wide<1>{day}), !spilled_time.negative});
  }

  outcome<split_span> product{span, inexact_if(ticks.inexact, mode)};
  split_span& out = product.value;
  set_field<std::int32_t>(out.months, abridge<2>(months.magnitude), months.negative, product.error);
  set_field<std::int32_t>(out.days, abridge<2>(days.magnitude), days.negative, product.error);
  const auto set_time = span.places == 9 ? set_field<std::int64_t, 2> : set_field<std::int32_t, 2>;
  set_time(out.time, abridge<2>(total.magnitude), total.negative, product.error);
  return product;
}

}  // namespace TRUEMUL_DETAIL
