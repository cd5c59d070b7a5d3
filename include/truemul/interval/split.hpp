// Products of intervals whose months, days and time do not carry into each other, and the ways in
// which engines multiply an interval by a float.
#pragma once

#include <truemul/floating/arithmetic.hpp>
#include <truemul/floating/real.hpp>
#include <truemul/vocabulary/rule_set.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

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

/// Each field's exact product. A fraction of a month becomes days, and fractions of days time.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr outcome<split_span> exact_span_product(const split_span& span,
                                                                  const factor& by,
                                                                  rounding_mode mode) noexcept {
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
    const bool sticky = split(x).magnitude.size != 0;
    return round_halves(x.magnitude, sticky, x.negative, mode);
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

/// A double whose operators are IEEE 754's defaults in any environment, and in a constant.
struct soft_double {
  double value;

  template <class = void>
  [[nodiscard]] constexpr rounded<6> whole(rounding_mode mode) const noexcept {
    return round_at(real(to_factor(value)), 0, mode);
  }
  template <class = void>
  [[nodiscard]] constexpr soft_double rounded_by(rounding_mode mode) const noexcept {
    return {round_to_float<double>(whole(mode).magnitude, 0, false, is_negative(), rounding_mode::truncate).value};
  }
  [[nodiscard]] constexpr bool is_negative() const noexcept { return bits_of(value) >> 63 != 0; }
  /// Whether it is finite and its magnitude below 2^63.
  [[nodiscard]] constexpr bool is_moderate() const noexcept {
    return bits_of(value) << 1 < bits_of(0x1p63) << 1;
  }
};

template <char Operator>
TRUEMUL_NOINLINE constexpr soft_double soft(soft_double a, soft_double b) noexcept {
  if constexpr (Operator == '*') {
    return {software_product(a.value, b.value, rounding_mode::tie_to_even).value};
  } else {
    return {software_operation<Operator>(a.value, b.value)};
  }
}

TRUEMUL_ON_DEMAND
constexpr soft_double nearest_soft(const real& x) noexcept {
  return {round_to_float<double>(x, rounding_mode::tie_to_even).value};
}

/// PostgreSQL's and DuckDB's steps, on microseconds. Each fraction that spills into the next field
/// is first rounded to six places, which hides a float's binary tail.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr outcome<split_span> cascade_product(const split_span& micros,
                                                               const factor& exact_by) noexcept {
  using enum rounding_mode;
  if (exact_by.kind != binary_kind::finite) return {{}, error_kind::not_finite};
  const soft_double by = nearest_soft(real(exact_by));
  const auto times_by = [by](std::int64_t field) {
    return soft<'*'>(nearest_soft(real(to_exact(field))), by);
  };
  const soft_double months = times_by(micros.months);
  const soft_double days = times_by(micros.days);
  const soft_double time = times_by(micros.time);
  if (!months.is_moderate() || !days.is_moderate() || !time.is_moderate()) {
    outcome<split_span> limit = exact_span_product(micros, exact_by, truncate);
    limit.error = error_kind::overflow;
    return limit;
  }
  constexpr soft_double million{1e6};
  constexpr soft_double day{seconds_in_a_day};
  const auto six_places = [million](soft_double x) {
    return soft<'/'>(soft<'*'>(x, million).rounded_by(tie_to_even), million);
  };
  const auto fraction = [](soft_double x) { return soft<'-'>(x, x.rounded_by(truncate)); };
  const soft_double spilled = six_places(soft<'*'>(fraction(months), {days_in_a_month}));
  soft_double seconds = six_places(
      soft<'*'>(soft<'-'>(soft<'+'>(fraction(days), spilled), spilled.rounded_by(truncate)), day));
  const soft_double carried = soft<'/'>(seconds, day).rounded_by(truncate);
  seconds = soft<'-'>(seconds, soft<'*'>(carried, day));

  outcome<split_span> product;
  const auto set = [&product]<class Field>(Field, std::int64_t& field, soft_double x, rounding_mode mode) {
    set_field<Field>(field, x.whole(mode).magnitude, x.is_negative(), product.error);
  };
  set(std::int32_t{}, product.value.months, months, truncate);
  set(std::int32_t{}, product.value.days,
      soft<'+'>(soft<'+'>(days.rounded_by(truncate), carried), spilled.rounded_by(truncate)), truncate);
  set(std::int64_t{}, product.value.time, soft<'+'>(time, soft<'*'>(seconds, million)), tie_to_even);
  return product;
}

/// An interval of several fields, by the exact method or by the cascade.
TRUEMUL_ON_DEMAND
constexpr outcome<split_span> span_product(split_span span, const factor& by,
                                           interval_method method, rounding_mode mode) noexcept {
  if (method != interval_method::cascade_of_doubles) return exact_span_product(span, by, mode);
  const bool is_fine = span.places == 9;
  outcome<split_span> product =
      cascade_product({span.months, span.days, is_fine ? span.time / 1000 : span.time * 1000}, by);
  split_span& out = product.value;
  const exact<1> micros{{magnitude_of(out.time)}, 6, out.time < 0};
  const rounded<6> time = round_at(real(micros), span.places, mode);
  const auto set_time = is_fine ? set_field<std::int64_t, 6> : set_field<std::int32_t, 6>;
  set_time(out.time, time.magnitude, micros.negative, product.error);
  if (product.error == error_kind::none) product.error = inexact_if(time.inexact, mode);
  return product;
}

/// The places of a second that a duration counts.
constexpr int places_of(type_id id) noexcept {
  if (id == type_id::duration_milliseconds) return 3;
  if (id == type_id::duration_microseconds) return 6;
  return id == type_id::duration_nanoseconds ? 9 : 0;
}

/// An interval of one field, by an engine's method: the value that is then fitted to its type. Those
/// engines count a `day_time_interval` in microseconds.
TRUEMUL_ON_DEMAND
TRUEMUL_NOINLINE constexpr real engine_interval_product(type_id id, const factor& count,
                                                        const factor& by, interval_method method,
                                                        rounding_mode mode) noexcept {
  const bool has_days = id == type_id::day_time_interval;
  const int to_micros = has_days || method == interval_method::cascade_of_doubles ? 6 - places_of(id) : 0;
  const bool negative = count.digits.negative;
  wide<2> ticks = resize<2>(round_at(real(count), to_micros, rounding_mode::truncate).magnitude);
  if (method == interval_method::one_double) {
    const soft_double product =
        soft<'*'>(nearest_soft(real(exact<2>{ticks, 0, negative})), nearest_soft(real(by)));
    if (product.is_moderate() && has_days) {
      return real(exact<6>{product.whole(mode).magnitude, to_micros, product.is_negative()});
    }
    if (product.is_moderate()) return real(to_factor(product.value));
  } else {
    constexpr word day = seconds_in_a_day * 1'000'000;
    const word time = has_days ? take_remainder(ticks, reciprocal_of(day)) : ticks[0];
    const auto with_sign = [negative](word x) { return static_cast<std::int64_t>(negative ? 0 - x : x); };
    const outcome<split_span> product =
        cascade_product({0, has_days ? with_sign(ticks[0]) : 0, with_sign(time)}, by);
    if (product.error == error_kind::none && (has_days || (ticks[1] | time >> 63) == 0)) {
      exact<3> total = exact_sum<3>(to_exact(product.value.days) * to_exact(day),
                                    resize<2>(to_exact(product.value.time)));
      total.scale = to_micros;
      return real(total);
    }
  }
  // Beyond the engine's own range, the exact product says whether it fits ours.
  real product(count);
  product.multiply(by);
  return product;
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
