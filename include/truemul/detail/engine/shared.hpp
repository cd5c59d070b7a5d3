// A binding that is too large to copy.
#pragma once

#include <memory>
#include <utility>

#include <truemul/detail/base/compiler.hpp>

namespace truemul::detail {

/// Copies share the binding. A move is a copy, so that an object which has been moved from is still
/// bound.
template <class Binding>
struct shared_binding : std::shared_ptr<const Binding> {
  TRUEMUL_TAGGED shared_binding() = default;
  TRUEMUL_TAGGED shared_binding(std::shared_ptr<const Binding> made) noexcept
      : std::shared_ptr<const Binding>(std::move(made)) {}
  TRUEMUL_TAGGED shared_binding(const shared_binding&) = default;
  TRUEMUL_TAGGED shared_binding& operator=(const shared_binding&) = default;
  ~shared_binding() = default;
};

}  // namespace truemul::detail
