// Measuring one line of arithmetic over two columns.
#pragma once

#include "harness.hpp"

namespace bench {

/// As `loop`, but no contestant is too long to be inlined.
template <class A, class B, class Out, class Line>
[[gnu::noinline, gnu::flatten]] void each_line(const A* a, const B* b, Out* out, std::size_t count,
                                               Line line) {
  for (std::size_t i = 0; i < count; ++i) out[i] = line(a[i], b[i]);
}

template <class A, class B, class Out, class Line>
std::string measure_lines(const std::string& name, std::span<A> a, std::span<B> b,
                          std::span<Out> out, Line line) {
  return measure(
      name, [=] { each_line(a.data(), b.data(), out.data(), out.size(), line); }, out.size());
}

void add_float_formulas();

}  // namespace bench
