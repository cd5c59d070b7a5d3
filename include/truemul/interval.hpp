// SQL's two interval types, and the one of three fields. Make them with `parse`, or from a count of
// their unit.
#pragma once

#include <truemul/detail/types/interval/split_text.hpp>
#include <truemul/sql_decimal.hpp>

namespace truemul {

/// Up to 999,999,999 days and 23:59:59.999999999, either way.
class day_time_interval {
 public:
  TRUEMUL_TAGGED constexpr day_time_interval() noexcept = default;

  /// From an integer or any decimal, with ties away from zero. Throws `arithmetic_overflow`.
  template <detail::decimal_like Seconds>
  [[nodiscard]] TRUEMUL_TAGGED static constexpr day_time_interval from_seconds(
      const Seconds& seconds) {
    return detail::value_or_raise(detail::fit_result<day_time_interval>(
                                      detail::to_exact(seconds), rounding_mode::tie_away_from_zero),
                                  seconds);
  }

  [[nodiscard]] TRUEMUL_TAGGED constexpr sql_decimal<23, 9> total_seconds() const noexcept {
    return detail::access::make<sql_decimal<23, 9>>(state_);
  }

  TRUEMUL_TAGGED constexpr bool operator==(const day_time_interval&) const noexcept = default;
  TRUEMUL_TAGGED constexpr std::weak_ordering operator<=>(
      const day_time_interval& other) const noexcept {
    return total_seconds() <=> other.total_seconds();
  }

 private:
  friend struct detail::access;

  unscaled_integer<128> state_;  // nanoseconds
};

/// Up to 999,999,999 years and 11 months, either way.
class year_month_interval {
 public:
  TRUEMUL_TAGGED constexpr year_month_interval() noexcept = default;

  /// Throws `arithmetic_overflow`.
  template <detail::integer Months>
  [[nodiscard]] TRUEMUL_TAGGED static constexpr year_month_interval from_months(Months months) {
    return detail::value_or_raise(
        detail::fit_result<year_month_interval>(detail::to_exact(months), rounding_mode::exact),
        months);
  }

  [[nodiscard]] TRUEMUL_TAGGED constexpr std::int64_t total_months() const noexcept {
    return state_;
  }

  TRUEMUL_TAGGED constexpr bool operator==(const year_month_interval&) const noexcept = default;
  TRUEMUL_TAGGED constexpr std::strong_ordering operator<=>(
      const year_month_interval&) const noexcept = default;

 private:
  friend struct detail::access;

  std::int64_t state_ = 0;  // months
};

/// Arrow's and PostgreSQL's interval, laid out as Arrow's. Its fields have their own signs and
/// never carry into each other, so it has no order.
struct month_day_nano_interval {
  std::int32_t months = 0;
  std::int32_t days = 0;
  std::int64_t nanoseconds = 0;

  TRUEMUL_TAGGED constexpr bool operator==(const month_day_nano_interval&) const noexcept = default;
};

}  // namespace truemul

namespace TRUEMUL_DETAIL {

template <>
struct exact_form<day_time_interval>
    : stored_form<day_time_interval, unscaled_integer<128>, nanosecond_places> {
  static constexpr fixed_range<2> range{wide<1>{86'400} * power_of_ten<1>(18) - wide<2>{1},
                                        nanosecond_places};
};

template <>
struct exact_form<year_month_interval> : stored_form<year_month_interval, std::int64_t, 0> {
  static constexpr fixed_range<1> range{{11'999'999'999}, 0};
};

template <one_of<day_time_interval, year_month_interval> T>
struct text_form<T> {
  static constexpr bool day_time = std::same_as<T, day_time_interval>;

  static constexpr outcome<T> read(cursor& in, rounding_mode mode) noexcept {
    interval_literal literal;
    if (!read_interval(in, day_time, literal)) return {{}, error_kind::bad_text};
    return fit_to<T>(literal.value, literal.sticky, mode);
  }
  static constexpr char* write(char* out, const T& value) noexcept {
    return write_interval(out, to_exact(value), day_time ? day_to_second : year_to_month);
  }
};

constexpr split_span to_span(month_day_nano_interval x) noexcept {
  return {x.months, x.days, x.nanoseconds};
}

constexpr split_span to_span(year_month_interval x) noexcept { return {x.total_months()}; }

constexpr outcome<month_day_nano_interval> from_span(const outcome<split_span>& x) noexcept {
  return {{static_cast<std::int32_t>(x.value.months), static_cast<std::int32_t>(x.value.days),
           x.value.time},
          x.error};
}

template <std::same_as<month_day_nano_interval> T>
struct text_form<T> {
  static constexpr outcome<T> read(cursor& in, rounding_mode mode) noexcept {
    split_literal literal;
    if (!read_split_interval(in, literal)) return {{}, error_kind::bad_text};
    if (literal.is_huge) return {{}, error_kind::overflow};
    const auto& [months, days, seconds] = literal.fields;
    const fixed_outcome<1> time = fit_any_scale(
        seconds.value, seconds.sticky,
        fixed_range<1>{{INT64_MAX}, nanosecond_places, lower_limit::one_further}, mode);
    outcome<split_span> span{{0, 0, static_cast<std::int64_t>(time.value[0])}, time.error};
    set_field<std::int32_t>(span.value.months, months.value.magnitude, months.value.negative,
                            span.error);
    set_field<std::int32_t>(span.value.days, days.value.magnitude, days.value.negative, span.error);
    return from_span(span);
  }
  static constexpr char* write(char* out, const T& value) noexcept {
    return write_span(out, to_span(value));
  }
};

}  // namespace TRUEMUL_DETAIL

template <truemul::detail::one_of<truemul::day_time_interval, truemul::year_month_interval,
                                  truemul::month_day_nano_interval>
              T>
struct std::hash<T> {
  TRUEMUL_TAGGED constexpr std::size_t operator()(const T& x) const noexcept {
    using namespace truemul::detail;
    return hash_words(same_bits_as<wide<words_in<T>>>(x));
  }
};

/// As for a duration, `min()` is `lowest()`. An interval of three fields has no order, and its
/// limits are those of each field.
template <truemul::detail::one_of<truemul::day_time_interval, truemul::year_month_interval,
                                  truemul::month_day_nano_interval>
              T>
class std::numeric_limits<T> : public truemul::detail::exact_limits<T> {
  TRUEMUL_TAGGED static constexpr T limit(bool negative) noexcept {
    using namespace truemul::detail;
    if constexpr (fixed_point<T>) {
      return exact_form<T>::pack(fixed_overflow(exact_form<T>::range, negative)).value;
    } else {
      return negative ? T{INT32_MIN, INT32_MIN, INT64_MIN} : T{INT32_MAX, INT32_MAX, INT64_MAX};
    }
  }

 public:
  static constexpr bool is_exact = true;

  TRUEMUL_TAGGED static constexpr T(max)() noexcept { return limit(truemul::detail::sign::plus); }
  TRUEMUL_TAGGED static constexpr T lowest() noexcept {
    return limit(truemul::detail::sign::minus);
  }
  TRUEMUL_TAGGED static constexpr T(min)() noexcept { return lowest(); }
  TRUEMUL_TAGGED static constexpr T epsilon() noexcept { return {}; }
};
