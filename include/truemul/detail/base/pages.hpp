// What the operating system can be told about a large, new buffer.
#pragma once

#include <cstddef>
#include <cstdint>

#include <truemul/detail/base/compiler.hpp>

#if defined(__linux__) && __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

namespace TRUEMUL_DETAIL {

/// Asks for huge pages where there are any. Faulting in small ones takes several times as long as
/// multiplying into them. It is only advice, so a refusal changes nothing.
inline void prefer_huge_pages([[maybe_unused]] std::byte* memory,
                              [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = std::size_t{2} << 20;
  if (bytes < 2 * page) return;
  const std::size_t before = (0 - reinterpret_cast<std::uintptr_t>(memory)) % page;
  static_cast<void>(madvise(memory + before, (bytes - before) / page * page, MADV_HUGEPAGE));
#endif
}

}  // namespace TRUEMUL_DETAIL
