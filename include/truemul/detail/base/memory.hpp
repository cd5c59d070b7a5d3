// Reading and writing values at any alignment.
#pragma once

#include <cstring>

#include <truemul/detail/base/wide.hpp>

namespace TRUEMUL_DETAIL {

// NOLINTBEGIN(bugprone-sizeof-expression): a value may be a pointer
template <class T>
TRUEMUL_INLINE T load(const void* from) noexcept {
  // Word by word: copied whole, a wide value goes through the stack.
  if constexpr (sizeof(T) > sizeof(word) && sizeof(T) % sizeof(word) == 0) {
    wide<sizeof(T) / sizeof(word)> parts;
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < sizeof(T) / sizeof(word); ++i) {
      parts[i] = load<word>(static_cast<const std::byte*>(from) + i * sizeof(word));
    }
    return same_bits_as<T>(parts);
  } else {
    T value;
    std::memcpy(static_cast<void*>(&value), from, sizeof(T));
    return value;
  }
}

template <class T>
TRUEMUL_INLINE void store(void* to, T value) noexcept {
  if constexpr (sizeof(T) > sizeof(word)) {
    const auto parts = same_bits_as<wide<sizeof(T) / sizeof(word)>>(value);
    TRUEMUL_UNROLL
    for (std::size_t i = 0; i < sizeof(T) / sizeof(word); ++i) {
      store(static_cast<std::byte*>(to) + i * sizeof(word), pinned(parts[i]));
    }
  } else {
    std::memcpy(to, static_cast<const void*>(&value), sizeof(T));
  }
}
// NOLINTEND(bugprone-sizeof-expression)

/// Asks for memory that will soon be used. It is only advice, so there need be nothing there.
TRUEMUL_INLINE void prefetch([[maybe_unused]] const void* at,
                             [[maybe_unused]] std::size_t offset = 0) noexcept {
#if TRUEMUL_GNU
  // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not pass the end of its array
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(at) + offset));
#endif
}

}  // namespace TRUEMUL_DETAIL
