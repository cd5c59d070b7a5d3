// The ways in which engines multiply an interval by a float. Their steps in double arithmetic are
// done here in integers, so that they are constexpr and the same in any environment.
//
// Those steps round in their own ways, so they serve `rounding::native` alone. Any other mode
// rounds the exact product once, to the finest unit that the engine has.
#pragma once

#include <truemul/detail/core/rule_set.hpp>
#include <truemul/detail/types/floating/arithmetic.hpp>
#include <truemul/detail/types/floating/printed.hpp>
#include <truemul/detail/types/interval/literal.hpp>
#include <truemul/detail/types/interval/split.hpp>

namespace TRUEMUL_DETAIL {

template <floating F = double>
constexpr F nearest(const real& x) noexcept {
  return fit_result<F>(x, rounding_mode::tie_to_even).value;
}

/// a * b + c of finite doubles, rounded once.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD constexpr double software_fused(double a, double b, double c = 0) noexcept {
  real x(to_factor(a));
  x.multiply(real(to_factor(b)));
  x.add(real(to_factor(c)), to_binary(c).negative, x.negative);
  return nearest(x);
}

/// A finite double, rounded to a whole number.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD constexpr exact<6> whole_of(double x, rounding_mode mode) noexcept {
  const real value(to_factor(x));
  return {round_at(value, 0, mode).magnitude, 0, value.negative};
}

/// Whether a double is finite and its magnitude below 2^63.
constexpr bool is_moderate(double x) noexcept { return bits_of(x) << 1 < bits_of(0x1p63) << 1; }

/// DuckDB's steps, on microseconds. Each fraction that spills into the next field is first rounded
/// to six places, which hides most of a float's binary tail.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD constexpr outcome<split_span> cascade_product(const split_span& micros,
                                                           const factor& exact_by) noexcept {
  using rounding_mode::tie_to_even, rounding_mode::truncate;
  if (exact_by.kind != binary_kind::finite) return {{}, error_kind::not_finite};
  const double by = nearest(real(exact_by));
  const double months = nearest(real(to_exact(micros.months)));
  const double days = nearest(real(to_exact(micros.days)));
  const double time = nearest(real(to_exact(micros.time)));
  for (const double field : {months, days, time}) {
    if (is_moderate(software_fused(field, by))) continue;
    return {exact_span_product(micros, exact_by, truncate).value, error_kind::overflow};
  }
  const auto truncated = [](double x) { return nearest(real(whole_of(x, truncate))); };
  const auto sum = [](double a, double b) { return software_fused(a, 1, b); };
  const auto spill = [](double fraction, double units) {
    exact<6> millionths =
        whole_of(software_fused(software_fused(fraction, units), 1e6), tie_to_even);
    millionths.scale = 6;
    return nearest(real(millionths));
  };
  const double whole_months = truncated(software_fused(months, by));
  const double whole_days = truncated(software_fused(days, by));
  const double spilled = spill(software_fused(months, by, -whole_months), days_in_a_month);
  const double seconds =
      spill(sum(sum(software_fused(days, by, -whole_days), spilled), -truncated(spilled)),
            seconds_in_a_day);
  const double carried =
      truncated(software_operation<operation::divide>(seconds, double{seconds_in_a_day}));
  const double spilled_micros =
      software_fused(software_fused(-carried, seconds_in_a_day, seconds), 1e6);

  outcome<split_span> product;
  const auto set = [&product]<class Field>(Field, std::int64_t& field, double x) {
    const exact<6> whole = whole_of(x, tie_to_even);
    set_field<Field>(field, whole.magnitude, whole.negative, product.error);
  };
  set(std::int32_t{}, product.value.months, whole_months);
  set(std::int32_t{}, product.value.days, sum(sum(whole_days, carried), truncated(spilled)));
  set(std::int64_t{}, product.value.time, software_fused(time, by, spilled_micros));
  return product;
}

constexpr rounding_mode final_mode(const conventions& how, rounding_mode mode) noexcept {
  return resolve(mode == rounding_mode::native ? how.native : mode, type_id::day_time_interval);
}

/// An interval of several fields, by the exact method or by the cascade.
TRUEMUL_ON_DEMAND
constexpr outcome<split_span> span_product(split_span span, const factor& by,
                                           const conventions& how, rounding_mode mode) noexcept {
  const bool is_fine = span.places == nanosecond_places;
  if (how.intervals != interval_method::cascade_of_doubles) {
    return exact_span_product(span, by, final_mode(how, mode));
  }
  if (mode != rounding_mode::native) return exact_span_product(span, by, mode, is_fine ? 3 : 0);
  outcome<split_span> product =
      cascade_product({span.months, span.days, is_fine ? span.time / 1000 : span.time * 1000}, by);
  split_span& out = product.value;
  const exact<1> micros{{magnitude_of(out.time)}, 6, out.time < 0};
  const auto set_time = is_fine ? set_field<std::int64_t, 6> : set_field<std::int32_t, 6>;
  set_time(out.time, round_at(real(micros), span.places, final_mode(how, mode)).magnitude,
           micros.negative, product.error);
  return product;
}

/// The places of a second that a duration counts.
constexpr int places_of(type_id id) noexcept {
  if (id == type_id::duration_milliseconds) return 3;
  if (id == type_id::duration_microseconds) return 6;
  return id == type_id::duration_nanoseconds ? 9 : 0;
}

/// An engine's steps on a count, of which it keeps `to_micros` places.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD constexpr real in_engines_steps(const factor& count, bool has_days, int to_micros,
                                             const factor& by, interval_method method,
                                             rounding_mode mode) noexcept {
  const bool negative = count.digits.negative;
  wide<2> ticks = resize<2>(round_at(real(count), to_micros, rounding_mode::truncate).magnitude);
  if (method != interval_method::cascade_of_doubles) {
    const auto product_as = [&]<class F>(F) {
      const F x = nearest<F>(real(exact<2>{ticks, 0, negative}));
      const F product = binary_product<F>(to_binary(x), to_binary(nearest<F>(real(by))),
                                          rounding_mode::tie_to_even)
                            .value;
      return convert_to_float<double>(product, mode).value;
    };
    const double product =
        method == interval_method::one_float ? product_as(float{}) : product_as(double{});
    if (is_moderate(product)) {
      return has_days ? real(exact<6>{whole_of(product, mode).magnitude, to_micros,
                                      to_binary(product).negative})
                      : real(to_factor(product));
    }
  } else {
    constexpr word day = seconds_in_a_day * 1'000'000;
    const word time = has_days ? take_remainder(ticks, reciprocal_of(day)) : ticks[0];
    const auto with_sign = [negative](word x) {
      return static_cast<std::int64_t>(negative ? 0 - x : x);
    };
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
  return real_product(count, by);
}

/// An interval of one field under an engine's rule set, in the units that its type stores. The
/// error is `not_finite`, or `inexact` if a digit was lost in any mode. Those engines count a
/// `day_time_interval` in microseconds.
TRUEMUL_ON_DEMAND
TRUEMUL_COLD constexpr outcome<exact<6>> engine_interval_product(type_id id, const factor& count,
                                                                 const factor& by,
                                                                 const conventions& how,
                                                                 rounding_mode mode) noexcept {
  if (by.kind != binary_kind::finite) return {{}, error_kind::not_finite};
  const bool has_days = id == type_id::day_time_interval;
  const int to_micros =
      has_days || how.intervals == interval_method::cascade_of_doubles ? 6 - places_of(id) : 0;
  const bool is_native = mode == rounding_mode::native;
  mode = final_mode(how, mode);
  const real product = is_native
                           ? in_engines_steps(count, has_days, to_micros, by, how.intervals, mode)
                           : real_product(count, by);
  const int stored = count.digits.scale;
  const int kept = is_native ? stored : smaller(stored, to_micros);
  rounded<6> units = round_at(product, kept, mode);
  append_zeros(units.magnitude, stored - kept);
  return {{units.magnitude, stored, product.negative},
          inexact_if(units.inexact, rounding_mode::exact)};
}

}  // namespace TRUEMUL_DETAIL
