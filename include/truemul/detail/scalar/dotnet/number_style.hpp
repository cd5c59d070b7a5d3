// The grammar of `decimal.Parse` under its default style, NumberStyles.Number.
#pragma once

#include <truemul/text.hpp>

namespace TRUEMUL_DETAIL {

/// Reads all of `in`: one sign before or after, and group separators anywhere after the first whole
/// digit. A blank may not follow a leading sign, and NULs may end the text.
constexpr bool read_number_style(cursor& in, numeral& out, const number_format& format) noexcept {
  const auto skip_white = [&in] {
    while (in.peek() == ' ' || (in.peek() >= '\t' && in.peek() <= '\r')) ++in.at;
  };
  const auto take_sign = [&] {
    out.negative = in.take(U'-');
    return out.negative || in.take(U'+');
  };
  skip_white();
  const bool has_sign = take_sign();
  const std::size_t start = in.at;
  const bool has_groups =
      format.group_separator != 0 && format.group_separator != format.decimal_point;
  // A space stands for either no-break space, but neither of those for anything else.
  const bool takes_space = format.group_separator == 0x00A0 || format.group_separator == 0x202F;
  do {
    out.length += in.take_digits(out.value[0]);
  } while (has_groups && out.length != 0 &&
           (in.take(format.group_separator) || (takes_space && in.take(U' '))));
  if (in.take(format.decimal_point)) {
    const std::size_t places = in.take_digits(out.value[0]);
    out.length += places;
    out.scale = static_cast<std::int64_t>(places);
  }
  if (out.length == 0) return in.fail("expected a digit", start);
  out.mantissa = in.text.substr(start, in.at - start);
  out.has_value = out.length <= word_digits;
  skip_white();
  if (!has_sign && take_sign()) skip_white();
  while (in.take(U'\0')) {
  }
  return in.done() || in.fail("unexpected character");
}

}  // namespace TRUEMUL_DETAIL
