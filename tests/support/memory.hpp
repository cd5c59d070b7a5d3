// A group that outgrows its accumulator allocates with nothrow new[], which the tests can count and
// refuse.
#pragma once

#include <cstddef>
#include <limits>

/// Within its scope, lets that many such allocations succeed.
struct rationed_memory {
  static constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();
  static inline std::size_t left = unlimited;

  explicit rationed_memory(std::size_t allocations) { left = allocations; }
  rationed_memory(const rationed_memory&) = delete;
  rationed_memory& operator=(const rationed_memory&) = delete;
  ~rationed_memory() { left = unlimited; }
};
