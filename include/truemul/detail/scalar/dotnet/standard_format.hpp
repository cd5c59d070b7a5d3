// .NET's standard numeric formats: a letter, and perhaps a precision.
#pragma once

#include <truemul/detail/scalar/dotnet/digits.hpp>

namespace TRUEMUL_DETAIL {

/// .NET's own limit is 999,999,999, a text of a gigabyte.
inline constexpr word max_format_precision = 1'000'000;

constexpr bool is_standard_format(std::string_view format) noexcept {
  if (format.empty()) return true;
  const char letter = to_upper(format.front());
  return letter >= 'A' && letter <= 'Z' &&
         format.find_first_not_of("0123456789", 1) == std::string_view::npos;
}

[[noreturn]] TRUEMUL_COLD inline void raise_bad_format(std::string_view format, const char* cause,
                                                       std::size_t position) {
  raise_error({error_kind::bad_text, cause, position},
              {"cannot print with the format ", quote(format), ": ", cause, ", at position ",
               shown(position)});
}

/// `scale` is the number's own count of places, which a bare G keeps.
inline std::string standard_format(digit_row x, int scale, std::string_view format,
                                   const number_format& marks) {
  char letter = format.empty() ? 'G' : format.front();
  if (to_upper(letter) == 'R') letter = letter == 'R' ? 'G' : 'g';
  const char kind = to_upper(letter);
  if (kind == 'C') {
    raise_bad_format(format, "C needs a culture; write a pattern such as \"$#,##0.00\"", 0);
  }
  if (std::string_view("EFGNP").find(kind) == std::string_view::npos) {
    raise_bad_format(format, "the standard formats are E, F, G, N, P and R", 0);
  }
  word written = 0;
  // In .NET a letter and a NUL have precision 0.
  cursor{format, 1}.take_count(written);
  const bool has_precision = format.size() > 1;
  if (written > max_format_precision) raise_bad_format(format, "the precision is above 1000000", 1);
  const std::int64_t usual = kind == 'E' ? 6 : 2;
  const std::int64_t precision = has_precision ? static_cast<std::int64_t>(written) : usual;

  marked_text out(marks);
  const auto add_scientific = [&](std::int64_t places, std::size_t exponent_digits) {
    const std::int64_t exponent = x.size() == 0 ? 0 : x.point - 1;
    x.point = 1;
    out.add_fixed(x, places);
    out.add_exponent(letter == kind ? 'E' : 'e', exponent, exponent_digits, /*with_plus=*/true);
  };
  if (kind == 'E') {
    x.round_to(precision + 1);
    add_scientific(precision, 3);
  } else if (kind != 'G') {
    if (kind == 'P') x.point += 2;
    x.round_to(x.point + precision);
    out.add_fixed(x, precision, kind != 'F');
    if (kind == 'P') out.add(" %");
  } else if (!has_precision) {
    out.add_fixed(x, scale);
  } else {
    const std::int64_t most = precision == 0 ? x.size() : precision;
    x.round_to(most);
    if (x.point > most || x.point < -3) {
      add_scientific(x.size() - 1, 2);
    } else {
      out.add_fixed(x, x.size() - x.point);
    }
  }
  return out.finish(x.negative);
}

}  // namespace TRUEMUL_DETAIL
