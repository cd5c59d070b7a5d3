// Binding instantiates every kernel, so the tests do it in one file.
#pragma once

#include <truemul/arrow.hpp>

truemul::bound_multiply bind_once(truemul::data_type a, truemul::data_type b,
                                  const truemul::multiply_options& options = {});

inline truemul::dynamic_value times(const truemul::dynamic_value& a,
                                    const truemul::dynamic_value& b,
                                    const truemul::multiply_options& options = {}) {
  return bind_once(a.type(), b.type(), options)(a, b);
}
