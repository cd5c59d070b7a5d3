// {fmt} formatters for the decimal and interval types: fmt::format("{:>10.2f}", price).
// The precision is the number of places, with or without the f.
#pragma once

#include <fmt/format.h>

#include <truemul/multiply.hpp>
#include <truemul/text/layout.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

struct fmt_library {
  using error = fmt::format_error;

  template <class Visitor, class Context>
  static int visit(Visitor visitor, Context& context, int index) {
    if constexpr (requires { context.arg(index).visit(visitor); }) {
      return context.arg(index).visit(visitor);
    } else {
      return visit_format_arg(visitor, context.arg(index));
    }
  }
};

}  // namespace truemul::detail::inline TRUEMUL_TARGET

template <truemul::detail::printable T>
struct fmt::formatter<T, char> : truemul::detail::basic_formatter<T, truemul::detail::fmt_library> {
};
