// SQL interval literals: INTERVAL '1 02:03:04.5' DAY TO SECOND, with any qualifier.
#pragma once

#include <truemul/detail/types/sql/fixed_point.hpp>

namespace TRUEMUL_DETAIL {

struct interval_field {
  std::string_view name;
  word unit;       // in months or in seconds
  char separator;  // before it, when it does not lead
  word count;      // of it in the field before
  const char* missing;
  const char* too_large;
};

inline constexpr interval_field interval_fields[] = {
    {"YEAR", 12, '\0', 0, "", ""},
    {"MONTH", 1, '-', 12, "expected '-' and the month", "the month is not from 0 to 11"},
    {"DAY", 86'400, '\0', 0, "", ""},
    {"HOUR", 3'600, ' ', 24, "expected a space and the hour", "the hour is not from 0 to 23"},
    {"MINUTE", 60, ':', 60, "expected ':' and the minute", "the minute is not from 0 to 59"},
    {"SECOND", 1, ':', 60, "expected ':' and the second", "the second is not from 0 to 59"},
};

inline constexpr std::size_t day_field = 2;
inline constexpr std::size_t second_field = 5;
inline constexpr int nanosecond_places = 9;

/// A run of `interval_fields`, both ends included.
struct qualifier {
  std::size_t first = 0;
  std::size_t last = 0;
};

/// Reads a field's name and steps over its precision, as in DAY(3) or SECOND(2, 6).
TRUEMUL_ON_DEMAND
constexpr bool read_field_name(cursor& in, std::size_t& field, std::size_t& end) noexcept {
  const std::size_t start = in.at;
  for (field = 0; !in.take_keyword(interval_fields[field].name);) {
    if (++field > second_field) {
      return in.fail("unknown qualifier: expected YEAR, MONTH, DAY, HOUR, MINUTE or SECOND");
    }
  }
  end = start + interval_fields[field].name.size();
  if (!in.take(U'(')) return true;
  const auto read_precision = [&in] {
    word ignored = 0;
    in.skip_blanks();
    const bool found = in.take_count(ignored);
    in.skip_blanks();
    return found;
  };
  if (!read_precision() || (field == second_field && in.take(U',') && !read_precision()) ||
      !in.take(U')')) {
    return in.fail("expected a precision and a closing bracket");
  }
  end = in.at;
  in.skip_blanks();
  return true;
}

TRUEMUL_ON_DEMAND
constexpr bool read_qualifier(cursor& in, qualifier& out) noexcept {
  in.skip_blanks();
  const std::size_t start = in.at;
  std::size_t end = 0;
  if (!read_field_name(in, out.first, end)) return false;
  out.last = out.first;
  if (in.take_keyword("TO")) {
    if (!read_field_name(in, out.last, end)) return false;
    if (out.last <= out.first || (out.first < day_field) != (out.last < day_field)) {
      return in.fail("unknown qualifier: TO runs from YEAR to MONTH, or down from DAY to SECOND",
                     start);
    }
  }
  in.at = end;
  return true;
}

constexpr bool take_minus(cursor& in) noexcept {
  return !in.take(U'+') && (in.take(U'-') || in.take(minus_sign));
}

/// A literal's value in months or seconds. Twelve places are enough to round nanoseconds on.
struct interval_literal {
  exact<3> value{};
  bool sticky = false;
  std::size_t first_field = 0;
};

TRUEMUL_ON_DEMAND
constexpr void read_seconds_fraction(cursor& in, interval_literal& out) noexcept {
  constexpr int places = 12;
  numeral fraction;
  if (!read_mantissa(in, fraction, nullptr)) {
    ++in.at;  // a point with no digits after it
    return;
  }
  const leading_digits<2> digits = gather<2>(fraction, word_digits);
  out.sticky = !digits.tail.empty();
  wide<2> part = truncate_digits(digits.value.magnitude, digits.value.scale - places, out.sticky);
  append_zeros(part, places - digits.value.scale);
  append_zeros(out.value.magnitude, places);
  out.value.magnitude = out.value.magnitude + resize<3>(part);
  out.value.scale = places;
}

/// Reads the text between the quotes. Only the leading field may be as large as it likes.
TRUEMUL_ON_DEMAND
constexpr bool read_fields(cursor& in, qualifier fields, interval_literal& out) noexcept {
  in.skip_blanks();
  out.value.negative = out.value.negative != take_minus(in);
  for (std::size_t i = fields.first; i <= fields.last; ++i) {
    const interval_field& field = interval_fields[i];
    const bool leads = i == fields.first;
    if (!leads && !in.take(static_cast<char32_t>(field.separator))) return in.fail(field.missing);
    if (field.separator == ' ') in.skip_blanks();
    const std::size_t start = in.at;
    word count = 0;
    const bool bare_fraction = leads && i == second_field && in.peek() == '.' &&
                               is_digit(cursor{in.text, in.at + 1}.peek());
    if (!in.take_count(count) && !bare_fraction) return in.fail("expected a digit");
    if (!leads && count >= field.count) return in.fail(field.too_large, start);
    out.value.magnitude = out.value.magnitude + resize<3>(wide<1>{count} * wide<1>{field.unit});
  }
  if (in.peek() == '.') {
    if (fields.last != second_field) return in.fail("only seconds can have a fraction");
    read_seconds_fraction(in, out);
  }
  in.skip_blanks();
  return in.take(U'\'') || in.fail("the text has more than its qualifier names");
}

/// Reads a literal whose fields are those of one family. The word INTERVAL is optional.
TRUEMUL_ON_DEMAND
constexpr bool read_interval(cursor& in, bool day_time, interval_literal& out) noexcept {
  in.take_keyword("INTERVAL");
  const std::size_t before_sign = in.at;
  out.value.negative = take_minus(in);
  if (in.at != before_sign) in.skip_blanks();
  if (!in.take(U'\'')) return in.fail("expected a literal such as INTERVAL '1' DAY");
  // The qualifier comes last, but says how to read the fields.
  const std::size_t fields_at = in.at;
  const std::size_t closing_quote = in.text.find('\'', fields_at);
  if (closing_quote == std::string_view::npos) {
    return in.fail("expected a closing quote", in.text.size());
  }
  in.at = closing_quote + 1;
  qualifier fields;
  if (!read_qualifier(in, fields)) return false;
  if ((fields.first >= day_field) != day_time) {
    return in.fail(day_time ? "the qualifier is that of a year_month_interval"
                            : "the qualifier is that of a day_time_interval",
                   closing_quote + 1);
  }
  out.first_field = fields.first;
  const std::size_t end = in.at;
  in.at = fields_at;
  if (!read_fields(in, fields, out)) return false;
  in.at = end;
  return true;
}

/// Writes a magnitude of months or seconds as fields. A fraction has no trailing zeros.
template <std::size_t N>
constexpr char* write_fields(char* out, exact<N> x, qualifier fields) noexcept {
  word fraction = take_remainder(x.magnitude, reciprocal_of_ten(x.scale));
  const word total = x.magnitude[0];
  out = write_number(out, exact<1>{{total / interval_fields[fields.first].unit}, 0, false});
  for (std::size_t i = fields.first + 1; i <= fields.last; ++i) {
    *out = interval_fields[i].separator;
    out += 3;
    write_backwards(out, total / interval_fields[i].unit % interval_fields[i].count, 2);
  }
  if (fraction != 0) {
    for (; fraction % 10 == 0; fraction /= 10) --x.scale;
    *out = '.';
    out += 1 + x.scale;
    write_backwards(out, fraction, x.scale);
  }
  return out;
}

template <std::size_t N>
constexpr char* write_interval(char* out, const exact<N>& x, qualifier fields) noexcept {
  out = write_fields(write_text(out, x.negative ? "INTERVAL '-" : "INTERVAL '"), x, fields);
  out = write_text(write_text(out, "' "), interval_fields[fields.first].name);
  return write_text(write_text(out, " TO "), interval_fields[fields.last].name);
}

inline constexpr qualifier year_to_month{0, 1};
inline constexpr qualifier day_to_second{day_field, second_field};

}  // namespace TRUEMUL_DETAIL
