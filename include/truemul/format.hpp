// std::format formatters for the decimal and interval types, where the standard library has
// <format>: std::format("{:>10.2f}", price). The precision is the number of places.
#pragma once

#include <truemul/multiply.hpp>
#include <truemul/text/layout.hpp>

#if __has_include(<format>)
#include <format>
#endif

// libc++ 17 and 18 have std::format, but do not announce it.
#if defined(__cpp_lib_format) || (defined(_LIBCPP_VERSION) && _LIBCPP_VERSION >= 170000)
#define TRUEMUL_HAS_STD_FORMAT 1

namespace truemul::detail::inline TRUEMUL_TARGET {

struct std_library {
  using error = std::format_error;

  template <class Visitor, class Context>
  static int visit(Visitor visitor, Context& context, int index) {
    return std::visit_format_arg(visitor, context.arg(static_cast<std::size_t>(index)));
  }
};

}  // namespace truemul::detail::inline TRUEMUL_TARGET

template <truemul::detail::printable T>
struct std::formatter<T, char> : truemul::detail::basic_formatter<T, truemul::detail::std_library> {
};

#else
#define TRUEMUL_HAS_STD_FORMAT 0
#endif
