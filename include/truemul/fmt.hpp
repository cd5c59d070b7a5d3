// {fmt} formatters for every value type: fmt::format("{:>10.2f}", price).
// The precision is the number of places, with or without the f.
#pragma once

// A copy of {fmt} that another library bundles may already be here, under another path.
#ifndef FMT_FORMAT_H_
#include <fmt/format.h>
#endif

#include <truemul/detail/scalar/number/formatter.hpp>

namespace TRUEMUL_DETAIL {

struct fmt_library {
  using error = fmt::format_error;
  using parse_context = fmt::format_parse_context;
  using index = int;
  static constexpr bool has_names = true;
};

}  // namespace TRUEMUL_DETAIL

// These name no argument that they need not, so that a program's own formatter goes first.
template <truemul::detail::displayable T, std::same_as<char> Char, class Enable>
struct fmt::formatter<T, Char, Enable>
    : truemul::detail::basic_formatter<T, truemul::detail::fmt_library> {};

template <truemul::detail::number_type Number, std::same_as<char> Char, class Enable>
struct fmt::formatter<Number, Char, Enable>
    : truemul::detail::number_formatter<
          Number, fmt::formatter<truemul::detail::printed_as<typename Number::value_type>, char>> {
};

template <truemul::detail::nullable_type Nullable, std::same_as<char> Char, class Enable>
struct fmt::formatter<Nullable, Char, Enable>
    : truemul::detail::nullable_formatter<typename Nullable::value_type,
                                          fmt::formatter<typename Nullable::value_type, char>,
                                          truemul::detail::fmt_library> {};
