// A number as .NET's formats see it: a row of digits, which they round with ties away from zero.
#pragma once

#include <string>

#include <truemul/text.hpp>

namespace TRUEMUL_DETAIL {

/// 0.`digits` * 10^`point`. The first digit is not 0, and a zero has no digits.
struct digit_row {
  std::string digits;
  std::int64_t point = 0;
  bool negative = false;

  [[nodiscard]] std::int64_t size() const noexcept { return std::ssize(digits); }

  /// The digit that counts 10^power.
  [[nodiscard]] char at_power(std::int64_t power) const noexcept {
    const std::int64_t index = point - 1 - power;
    return index >= 0 && index < size() ? digits[static_cast<std::size_t>(index)] : '0';
  }

  /// Keeps `count` digits at most, and no trailing zero. A zero loses its sign.
  void round_to(std::int64_t count) {
    const bool up = at_power(point - 1 - count) >= '5';
    digits.resize(static_cast<std::size_t>(smaller(larger<std::int64_t>(count, 0), size())));
    digits.resize(digits.find_last_not_of(up ? '9' : '0') + 1);
    if (up && digits.empty()) {
      digits = "0";
      ++point;
    }
    if (up) ++digits.back();
    if (digits.empty()) *this = {};
  }
};

template <std::size_t N>
digit_row to_digit_row(const exact<N>& x) {
  if (is_zero(x.magnitude)) return {};
  char buffer[max_text_size];
  char* const end = write_number(buffer, exact<N>{x.magnitude, 0, false});
  return {{buffer, end}, end - buffer - x.scale, x.negative};
}

/// Text in the making, with the marks of a `number_format`.
class marked_text {
 public:
  explicit marked_text(const number_format& marks) noexcept : marks_(marks) {}

  void add(std::string_view literal) { text_.append(literal); }
  void add(char literal) { text_ += literal; }
  void add_point() { add_mark(marks_.decimal_point); }

  /// The digits from 10^high down to 10^low.
  void add_digits(const digit_row& x, std::int64_t high, std::int64_t low, bool grouped = false) {
    grouped = grouped && marks_.group_separator != marks_.decimal_point;
    for (std::int64_t power = high; power >= low; --power) {
      text_ += x.at_power(power);
      if (grouped && power > 0 && power % 3 == 0) add_mark(marks_.group_separator);
    }
  }

  /// The whole digits, at least one, and `places` more.
  void add_fixed(const digit_row& x, std::int64_t places, bool grouped = false) {
    add_digits(x, larger<std::int64_t>(x.point - 1, 0), 0, grouped);
    if (places > 0) add_point();
    add_digits(x, -1, -places);
  }

  void add_exponent(char letter, std::int64_t exponent, std::size_t least_digits, bool with_plus) {
    text_ += letter;
    if (exponent < 0 || with_plus) text_ += exponent < 0 ? '-' : '+';
    const std::string digits = std::to_string(magnitude_of(exponent));
    text_.append(larger(least_digits, digits.size()) - digits.size(), '0').append(digits);
  }

  [[nodiscard]] bool is_empty() const noexcept { return text_.empty(); }

  [[nodiscard]] std::string finish(bool with_minus) const {
    return join({with_minus ? "-" : "", text_});
  }

 private:
  void add_mark(char32_t mark) {
    char bytes[4] = {};
    if (mark != 0) text_.append(bytes, write_utf8(bytes, mark));
  }

  number_format marks_;
  std::string text_;
};

}  // namespace TRUEMUL_DETAIL
