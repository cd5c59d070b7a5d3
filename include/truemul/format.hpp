// std::format formatters for every value type, where the standard library has
// <format>: std::format("{:>10.2f}", price). The precision is the number of places.
#pragma once

#include <truemul/detail/scalar/number/formatter.hpp>

#if __has_include(<format>)
#include <format>
#endif

// libc++ 17 and 18 have std::format, but do not announce it.
#if defined(__cpp_lib_format) || (defined(_LIBCPP_VERSION) && _LIBCPP_VERSION >= 170000)
#define TRUEMUL_HAS_STD_FORMAT 1

namespace TRUEMUL_DETAIL {

struct std_library {
  using error = std::format_error;
  using parse_context = std::format_parse_context;
  using index = std::size_t;
  static constexpr bool has_names = false;
};

}  // namespace TRUEMUL_DETAIL

// These do not name `char` as an argument, so that a program's own formatter goes first.
template <truemul::detail::displayable T, std::same_as<char> Char>
struct std::formatter<T, Char> : truemul::detail::basic_formatter<T, truemul::detail::std_library> {
};

template <truemul::detail::number_type Number, std::same_as<char> Char>
struct std::formatter<Number, Char>
    : truemul::detail::number_formatter<
          Number, std::formatter<truemul::detail::printed_as<typename Number::value_type>, char>> {
};

template <truemul::detail::nullable_type Nullable, std::same_as<char> Char>
struct std::formatter<Nullable, Char>
    : truemul::detail::nullable_formatter<typename Nullable::value_type,
                                          std::formatter<typename Nullable::value_type, char>,
                                          truemul::detail::std_library> {};

#else
#define TRUEMUL_HAS_STD_FORMAT 0
#endif
