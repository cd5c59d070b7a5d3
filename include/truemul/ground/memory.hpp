// Reading and writing values at any alignment.
#pragma once

#include <cstring>

#include <truemul/ground/wide.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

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
    std::memcpy(to, &value, sizeof(T));
  }
}

/// Asks for memory that is about to be written. It is only advice.
TRUEMUL_INLINE void prefetch([[maybe_unused]] const void* at) noexcept {
#if TRUEMUL_GNU
  __builtin_prefetch(at, 1);
#endif
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
