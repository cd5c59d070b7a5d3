// What code ported from C# calls all day, with .NET's exact results under the invariant culture.
//
//   dotnet::to_string(41.305_m, "F2")                    // "41.31": a tie goes away from zero
//   dotnet::to_string(-1234.5_m, "#,##0.00;(#,##0.00)")  // "(1,234.50)"
//   dotnet::to_int32(2.5_m)                              // 2, as Convert.ToInt32
//   dotnet::nullable<decimal>{} < 1                      // false
#pragma once

#include <truemul/detail/scalar/dotnet/custom_format.hpp>
#include <truemul/detail/scalar/dotnet/nullable.hpp>
#include <truemul/detail/scalar/dotnet/number_style.hpp>
#include <truemul/detail/scalar/dotnet/standard_format.hpp>

namespace truemul::dotnet {

/// `System.MidpointRounding`, with its values.
enum class midpoint_rounding : std::uint8_t {
  to_even,
  away_from_zero,
  to_zero,
  to_negative_infinity,
  to_positive_infinity,
};

}  // namespace truemul::dotnet

namespace TRUEMUL_DETAIL {

template <std::size_t N>
std::string dotnet_text(const exact<N>& x, std::string_view format, const number_format& marks) {
  if (const error_info error = check_format(marks); error != error_kind::none) {
    raise_cause(error);
  }
  // A NUL ends a format. A standard one still looks at it.
  const std::string_view visible = format.substr(0, format.find('\0'));
  if (!is_standard_format(visible)) return custom_format(to_digit_row(x), visible, marks);
  return standard_format(to_digit_row(x), x.scale, visible.empty() ? visible : format, marks);
}

/// `Math.Min` or `Math.Max`. Of equal decimals the first is the greater, a NaN is both, and -0.0 is
/// less than 0.0.
template <bool Greater, csharp_number A, csharp_number B>
constexpr auto extreme(A first, B second) {
  if constexpr (!promotable<A, B>) {
    return refuse<promotion_of<promoted, A, B>.refused>();
  } else {
    using T = promote_t<A, B>;
    const auto a = static_cast<T>(first);
    const auto b = static_cast<T>(second);
    if constexpr (floating<T>) {
      if (to_binary(a).kind == binary_kind::nan) return a;
      if (to_binary(b).kind == binary_kind::nan) return b;
      if (a == b) return to_binary(a).negative == Greater ? b : a;
    }
    return (a < b) == Greater ? b : a;
  }
}

}  // namespace TRUEMUL_DETAIL

namespace TRUEMUL_DOTNET {

/// `x.ToString(format)`: E, F, G, N, P or R with a precision, or a custom pattern. Throws
/// `parse_error`, with its `position()`, for any other standard format or a precision above a
/// million.
[[nodiscard]] inline std::string to_string(decimal x, std::string_view format = "G",
                                           const number_format& marks = {}) {
  return detail::dotnet_text(detail::to_exact(x), format, marks);
}

/// The same formats for a SQL decimal.
template <detail::sql_number T>
[[nodiscard]] std::string to_string(const T& x, std::string_view format,
                                    const number_format& marks = {}) {
  return detail::dotnet_text(detail::to_exact(x), format, marks);
}

/// C#'s `x?.ToString(format)`, with an empty text for null.
template <class T>
[[nodiscard]] std::string to_string(const nullable<T>& x, std::string_view format = "G",
                                    const number_format& marks = {}) {
  return x.has_value() ? dotnet::to_string(*x, format, marks) : std::string{};
}

/// `decimal.TryParse`. Unlike `truemul::try_parse` it takes `1,5` for 15, and refuses an exponent.
template <std::same_as<decimal> T = decimal>
constexpr result<T, error_info> try_parse(std::string_view text,
                                          const number_format& marks = {}) noexcept {
  using namespace detail;
  if (const error_info error = check_format(marks); error != error_kind::none) return {{}, error};
  cursor in{text};
  numeral number;
  if (!read_number_style(in, number, marks)) return {{}, {error_kind::bad_text, in.cause, in.at}};
  const outcome<T> read = text_form<T>::fit(number, rounding_mode::tie_to_even);
  return {read.value, fitting_error(read.error, text)};
}

/// `decimal.Parse`. Throws `parse_error` or `arithmetic_overflow`.
template <std::same_as<decimal> T = decimal>
[[nodiscard]] constexpr T parse(std::string_view text, const number_format& marks = {}) {
  const result<T, error_info> parsed = dotnet::try_parse<T>(text, marks);
  if (!parsed) detail::raise_text_error(parsed.error(), text, data_type_of<T>);
  return *parsed;
}

/// `Math.Min`, in the promoted type. Of 1.0 and 1.00 it gives the second; `std::min` does not.
template <detail::csharp_number A, detail::csharp_number B>
[[nodiscard]] constexpr auto(min)(A a, B b) {
  return detail::extreme<false>(a, b);
}

/// `Math.Max`, in the promoted type.
template <detail::csharp_number A, detail::csharp_number B>
[[nodiscard]] constexpr auto(max)(A a, B b) {
  return detail::extreme<true>(a, b);
}

/// `Math.Clamp`, in the promoted type. Throws `argument_error` if `low` is above `high`.
template <detail::csharp_number X, detail::csharp_number Low, detail::csharp_number High>
[[nodiscard]] constexpr auto clamp(X x, Low low, High high) {
  using T = decltype(detail::extreme<true>(x, detail::extreme<true>(low, high)));
  const auto [value, least, most] =
      std::array{static_cast<T>(x), static_cast<T>(low), static_cast<T>(high)};
  if (least > most) {
    detail::raise_bad_argument(
        {detail::shown(least), " cannot be greater than ", detail::shown(most)});
  }
  if (value < least) return least;
  return value > most ? most : value;
}

/// `Math.Sign`: -1, 0 or 1. Throws `not_finite_operand` for a NaN.
template <detail::csharp_number T>
[[nodiscard]] constexpr int sign(T x) {
  if constexpr (detail::floating<T>) {
    if (detail::to_binary(x).kind == detail::binary_kind::nan) {
      detail::raise_conversion<int>(x, error_kind::not_finite);
    }
  }
  return int{x > T{}} - int{x < T{}};
}

/// `Convert.ToInt32`, which rounds with ties to even where a cast truncates. Throws
/// `arithmetic_overflow`, or `not_finite_operand` for NaN or an infinity.
template <detail::csharp_number T>
[[nodiscard]] constexpr std::int32_t to_int32(T x) {
  return number_cast<std::int32_t, rounding::tie_to_even>(x);
}

/// `Convert.ToInt64`, likewise.
template <detail::csharp_number T>
[[nodiscard]] constexpr std::int64_t to_int64(T x) {
  return number_cast<std::int64_t, rounding::tie_to_even>(x);
}

/// `Math.Round`. Throws `argument_error` unless `places` is a whole number from 0 to 28 and `mode`
/// is a mode.
[[nodiscard]] constexpr decimal round(decimal x, detail::place_count places = {},
                                      midpoint_rounding mode = midpoint_rounding::to_even) {
  using enum midpoint_rounding;
  switch (mode) {
    case to_even: return truemul::round<rounding::tie_to_even>(x, places);
    case away_from_zero: return truemul::round<rounding::tie_away_from_zero>(x, places);
    case to_zero: return truemul::round<rounding::truncate>(x, places);
    case to_negative_infinity: return truemul::round<rounding::floor>(x, places);
    case to_positive_infinity: return truemul::round<rounding::ceiling>(x, places);
  }
  detail::raise_bad_argument(
      {detail::shown(static_cast<int>(mode)), " is not a midpoint_rounding"});
}

[[nodiscard]] constexpr decimal round(decimal x, midpoint_rounding mode) {
  return dotnet::round(x, 0, mode);
}

}  // namespace TRUEMUL_DOTNET
