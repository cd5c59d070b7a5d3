// .NET's custom numeric formats, such as "#,##0.00;(#,##0.00)". As there, every text is one: what
// has no meaning is printed, and a quotation that is not closed runs to the end.
#pragma once

#include <truemul/detail/scalar/dotnet/digits.hpp>

namespace TRUEMUL_DETAIL {

struct pattern_token {
  char kind;  // one of 0#.,; or E for an exponent, % or m for a scaling sign, ' for a literal
  std::string_view text;
};

/// `in` is not at its end.
constexpr pattern_token take_token(cursor& in) noexcept {
  const std::size_t start = in.at;
  const auto since = [&in](std::size_t first) { return in.text.substr(first, in.at - first); };
  if (in.take(U'\u2030')) return {'m', since(start)};
  const char c = in.text[in.at++];
  if (c == '\'' || c == '"') {
    in.at = smaller(in.text.find(c, in.at), in.text.size());
    const std::string_view quoted = since(start + 1);
    in.take(static_cast<char32_t>(c));
    return {'\'', quoted};
  }
  if (c == '\\') {
    if (!in.done()) ++in.at;
    return {'\'', since(start + 1)};
  }
  if (to_upper(c) == 'E') {
    if (!in.take(U'+')) in.take(U'-');
    const std::size_t zeros = in.at;
    while (in.take(U'0')) {
    }
    if (in.at != zeros) return {'E', since(start)};
    in.at = start + 1;
  }
  return {std::string_view("0#.,;%").find(c) == std::string_view::npos ? '\'' : c, since(start)};
}

/// The section for positive numbers is 0, for negative ones 1, and for zero 2. It may be empty.
constexpr std::string_view section_of(std::string_view pattern, int wanted) noexcept {
  cursor in{pattern};
  std::size_t start = 0;
  while (!in.done()) {
    if (take_token(in).kind != ';') continue;
    if (wanted-- == 0) return pattern.substr(start, in.at - 1 - start);
    start = in.at;
  }
  return wanted == 0 ? pattern.substr(start) : std::string_view{};
}

/// What a section asks for, apart from its literals.
struct section_shape {
  std::int64_t whole = 0;  // placeholders before the point
  std::int64_t places = 0;
  std::int64_t least_whole = 0;  // digits that show even if they are zeros
  std::int64_t least_places = 0;
  std::int64_t shift = 0;  // the number is multiplied by 10^shift
  bool grouped = false;
  bool scientific = false;
};

constexpr section_shape shape_of(std::string_view section) noexcept {
  section_shape shape;
  bool past_point = false;
  std::int64_t commas = 0;  // since the last whole placeholder
  for (cursor in{section}; !in.done();) {
    const char kind = take_token(in).kind;
    if ((kind == '0' || kind == '#') && past_point) {
      ++shape.places;
      if (kind == '0') shape.least_places = shape.places;
    } else if (kind == '0' || kind == '#') {
      ++shape.whole;
      if (kind == '0' || shape.least_whole > 0) ++shape.least_whole;
      shape.grouped = shape.grouped || commas > 0;
      commas = 0;
    }
    if (kind == ',' && shape.whole > 0 && !past_point) ++commas;
    if (kind == '%' || kind == 'm') shape.shift += kind == '%' ? 2 : 3;
    past_point = past_point || kind == '.';
    shape.scientific = shape.scientific || kind == 'E';
  }
  shape.shift -= 3 * commas;
  return shape;
}

/// Prints a number that is already scaled and rounded as `shape` asks.
inline void print_section(marked_text& out, digit_row x, std::string_view section,
                          const section_shape& shape) {
  std::int64_t exponent = 0;
  if (shape.scientific) {
    exponent = x.size() == 0 ? 0 : x.point - shape.whole;
    x.point = shape.whole;
  }
  const std::int64_t lowest =
      -smaller(larger(shape.least_places, x.size() - x.point), shape.places);
  std::int64_t next = larger(x.point, shape.least_whole) - 1;  // the next power of ten to print
  const auto print_down_to = [&](std::int64_t power) {
    out.add_digits(x, next, larger(power, lowest), shape.grouped);
    next = smaller(next, power - 1);
  };
  std::int64_t placeholder = shape.whole;
  bool past_point = false;
  bool past_exponent = false;
  for (cursor in{section}; !in.done();) {
    const auto [kind, text] = take_token(in);
    if (kind == '0' || kind == '#') {
      print_down_to(--placeholder);
    } else if (kind == '.') {
      print_down_to(smaller<std::int64_t>(placeholder, 0));
      if (!past_point && lowest < 0) out.add_point();
      past_point = true;
    } else if (kind == 'E' && !past_exponent) {
      out.add_exponent(text[0], exponent, smaller<std::size_t>(text.size() - text.find('0'), 10),
                       text[1] == '+');
      past_exponent = true;
    } else if (kind != ',') {
      out.add(text);
    }
  }
}

inline std::string custom_format(digit_row x, std::string_view pattern,
                                 const number_format& marks) {
  const std::string_view first = section_of(pattern, 0);
  const std::string_view for_negative = x.negative ? section_of(pattern, 1) : std::string_view{};
  std::string_view section = for_negative.empty() ? first : for_negative;
  section_shape shape = shape_of(section);
  x.point += shape.shift;
  x.round_to(shape.places + (shape.scientific ? shape.whole : x.point));
  if (x.size() == 0) {
    section = section_of(pattern, 2).empty() ? first : section_of(pattern, 2);
    shape = shape_of(section);
  }
  marked_text out(marks);
  print_section(out, x, section, shape);
  // Only from 0.1 up to 1 does .NET leave the minus off an empty text.
  return out.finish(x.negative && for_negative.empty() && (x.point != 0 || !out.is_empty()));
}

}  // namespace TRUEMUL_DETAIL
