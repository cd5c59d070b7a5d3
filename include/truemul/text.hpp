// Reading and printing, the same for every decimal and interval type.
#pragma once

#include <truemul/detail/core/text/reader.hpp>

namespace TRUEMUL_PUBLIC {

/// Reads a number as people type and export it, or a SQL interval literal. Extra digits round once.
/// The error gives the cause and the position. Time is linear in the length; nothing allocates.
template <detail::readable T, rounding_policy RoundingPolicy = rounding::native>
TRUEMUL_INLINE constexpr result<T, error_info> try_parse(
    std::string_view text, const number_format& format = {}) noexcept {
  return detail::read_text<T>(text, format, detail::mode_for<RoundingPolicy, T>);
}

/// As `try_parse`, but throws `parse_error`, `arithmetic_overflow` or `inexact_result`.
template <detail::readable T, rounding_policy RoundingPolicy = rounding::native>
[[nodiscard]] TRUEMUL_INLINE constexpr T parse(std::string_view text,
                                               const number_format& format = {}) {
  const result<T, error_info> parsed = try_parse<T, RoundingPolicy>(text, format);
  if (!parsed) detail::raise_text_error(parsed.error(), text, data_type_of<T>);
  return detail::pinned_copy(*parsed);
}

/// Refuses an integer or a float, with the way to one.
template <class T, rounding_policy RoundingPolicy = rounding::native>
  requires detail::integer<T> || detail::floating<T>
constexpr result<T, error_info> try_parse(std::string_view /*text*/,
                                          const number_format& /*format*/ = {}) noexcept {
  static_assert(detail::never<T>,
                "truemul: parse reads decimals and intervals; for another number, cast one, as in "
                "number_cast<std::int64_t, rounding::exact>(parse<dynamic_decimal>(text))");
  return {};
}
template <class T, rounding_policy RoundingPolicy = rounding::native>
  requires detail::integer<T> || detail::floating<T>
constexpr T parse(std::string_view text, const number_format& format = {}) noexcept {
  return *try_parse<T>(text, format);
}

/// Reads a prefix in the grammar of `std::from_chars`, and reports as it does: a number that is
/// too large, or that is not zero but rounds to it, is out of range. `value` changes only on
/// success.
template <detail::readable T>
constexpr std::from_chars_result from_chars(const char* first, const char* last,
                                            T& value) noexcept {
  detail::cursor in{{first, static_cast<std::size_t>(last - first)}};
  const detail::outcome<T> read =
      detail::text_form<T>::read(in, detail::mode_for<rounding::native, T>);
  if (read.error == error_kind::bad_text) return {first, std::errc::invalid_argument};
  if (read.error != error_kind::none) return {first + in.at, std::errc::result_out_of_range};
  value = read.value;
  return {first + in.at, std::errc{}};
}

/// Writes what `to_string` returns, and reports as `std::to_chars` does. 80 characters always do,
/// and one more for each place that a scale is below zero.
template <detail::printable T>
constexpr std::to_chars_result to_chars(char* first, char* last, const T& value) noexcept {
  constexpr bool may_add_zeros = data_type_of<T>.scale < 0 || std::same_as<T, dynamic_decimal>;
  const bool roomy = last - first >= std::ptrdiff_t{may_add_zeros ? detail::max_text_size
                                                                  : detail::usual_text_size};
  if (roomy) return {detail::text_form<T>::write(first, value), std::errc{}};
  char buffer[detail::max_text_size] = {};
  const char* const end = to_chars(buffer, buffer + detail::max_text_size, value).ptr;
  if (end - buffer > last - first) return {last, std::errc::value_too_large};
  return {detail::write_text(first, {buffer, static_cast<std::size_t>(end - buffer)}), std::errc{}};
}

/// A number with every place of its scale (1.50) and no sign on zero, or a SQL interval literal.
template <detail::printable T>
[[nodiscard]] TRUEMUL_NOINLINE std::string to_string(const T& value) {
  char buffer[detail::max_text_size];
  return {buffer, to_chars(buffer, buffer + detail::max_text_size, value).ptr};
}

}  // namespace TRUEMUL_PUBLIC
