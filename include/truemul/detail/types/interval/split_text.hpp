// The text of an interval of three fields, as PostgreSQL and DuckDB read it:
// INTERVAL '1 months 2 days 03:04:05.6'.
#pragma once

#include <truemul/detail/types/interval/literal.hpp>
#include <truemul/detail/types/interval/split.hpp>

namespace TRUEMUL_DETAIL {

/// Months, days and seconds, each as far as it has been read.
struct split_literal {
  interval_literal fields[3];
  bool is_huge = false;  // a count was too long to read, so the fields are not its value
};

struct interval_unit {
  std::string_view name;
  std::size_t field;
  word size;
};

inline constexpr interval_unit interval_units[] = {
    {"YEAR", 0, 12}, {"MONTH", 0, 1},    {"MON", 0, 1},     {"WEEK", 1, 7},
    {"DAY", 1, 1},   {"HOUR", 2, 3'600}, {"MINUTE", 2, 60}, {"SECOND", 2, 1},
};

/// Reads one count with its unit, or a time of day.
TRUEMUL_ON_DEMAND
constexpr bool read_split_term(cursor& in, split_literal& out, unsigned& seen) noexcept {
  const std::size_t start = in.at;
  interval_literal term;
  term.value.negative = take_minus(in);
  word count = 0;
  if (!in.take_count(count)) return in.fail("expected a digit");
  term.value.magnitude[0] = count;
  out.is_huge = out.is_huge || count == cursor::most_count;
  const bool is_clock = in.peek() == ':';
  std::size_t field = 2;
  unsigned units = 0xE0;  // hours, minutes and seconds
  if (is_clock) {
    for (std::size_t i = second_field - 1; i <= second_field; ++i) {
      // As in PostgreSQL, two fields with a fraction are minutes and seconds.
      if (i == second_field && in.peek() == '.') {
        if (count >= 60) return in.fail(interval_fields[i - 1].too_large, start);
        break;
      }
      word part = 0;
      if (in.take(U':') && (!in.take_count(part) || part >= 60)) {
        return in.fail(interval_fields[in.peek() == '.' ? second_field : i].too_large);
      }
      term.value.magnitude = multiply_low<3>(term.value.magnitude, wide<1>{60}) + wide<3>{part};
    }
  }
  const bool has_fraction = in.peek() == '.';
  if (has_fraction) read_seconds_fraction(in, term);
  in.skip_blanks();
  if (!is_clock) {
    const std::size_t name_at = in.at;
    while (to_upper(in.peek()) >= 'A' && to_upper(in.peek()) <= 'Z') ++in.at;
    std::string_view name = slice(in.text, name_at, in.at - name_at);
    if (!name.empty() && to_upper(name.back()) == 'S') name.remove_suffix(1);
    const interval_unit* unit = interval_units;
    for (units = 1; !equal_ignoring_case(name, unit->name); ++unit, units *= 2) {
      if (units == 0x80) {
        return in.fail("expected years, months, weeks, days, hours, minutes or seconds", name_at);
      }
    }
    if (has_fraction && units != 0x80) return in.fail("only seconds can have a fraction", start);
    field = unit->field;
    term.value.magnitude = multiply_low<3>(term.value.magnitude, wide<1>{unit->size});
    in.skip_blanks();
  }
  if ((seen & units) != 0) return in.fail("a unit is given twice", start);
  seen |= units;
  interval_literal& sum = out.fields[field];
  // The sum may have the other sign, so a tail below the last place becomes one more digit.
  if (term.sticky) {
    term.value.magnitude = multiply_low<3>(term.value.magnitude, wide<1>{10}) + wide<3>{1};
    ++term.value.scale;
  }
  sum.value = resize<3>(exact_sum<4>(sum.value, term.value));
  return true;
}

/// Reads terms between quotes, or a standard literal with a qualifier. The word INTERVAL is
/// optional, and without it so are the quotes.
TRUEMUL_ON_DEMAND
constexpr bool read_split_interval(cursor& in, split_literal& out) noexcept {
  for (const bool day_time : {false, true}) {
    cursor standard = in;
    interval_literal literal;
    if (!read_interval(standard, day_time, literal)) continue;
    in = standard;
    exact<3>& value = literal.value;
    if (literal.first_field == day_field) {
      const word day = seconds_in_a_day * power_of_ten<1>(value.scale)[0];
      out.fields[1].value = {value.magnitude, 0, value.negative};
      value.magnitude = {take_remainder(out.fields[1].value.magnitude, reciprocal_of(day))};
    }
    out.fields[day_time ? 2 : 0] = literal;
    return true;
  }
  const bool needs_quotes = in.take_keyword("INTERVAL");
  const bool quoted = in.take(U'\'');
  if (needs_quotes && !quoted)
    return in.fail("expected a literal such as INTERVAL '1 month 2 days'");
  in.skip_blanks();
  unsigned seen = 0;
  do {
    if (!read_split_term(in, out, seen)) return false;
  } while (is_digit(in.peek()) || in.peek() == '-' || in.peek() == '+');
  return !quoted || in.take(U'\'') || in.fail("expected a closing quote");
}

/// Writes every field, each with its own sign. A fraction has no trailing zeros.
TRUEMUL_ON_DEMAND
constexpr char* write_span(char* out, const split_span& span) noexcept {
  out = write_text(write_number(write_text(out, "INTERVAL '"), to_exact(span.months)), " months ");
  out = write_text(write_number(out, to_exact(span.days)), span.time < 0 ? " days -" : " days ");
  const exact<1> seconds{{magnitude_of(span.time)}, span.places, false};
  const word hours = seconds.magnitude[0] / power_of_ten<1>(span.places)[0] / 3'600;
  if (hours < 10) *out++ = '0';
  return write_text(write_fields(out, seconds, {day_field + 1, second_field}), "'");
}

}  // namespace TRUEMUL_DETAIL
