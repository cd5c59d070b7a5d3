// Memory for outputs. The system must clear each new page, which takes longer than a cheap product,
// so the last few blocks that were freed are kept for the next outputs.
#pragma once

#include <atomic>
#include <cstddef>
#include <new>

#include <truemul/arrow.hpp>

namespace python {

/// It takes no lock and never calls Python, so an array may be released on any thread, at any time.
class pool {
 public:
  static truemul::output_allocator allocator() noexcept { return {allocate, deallocate, nullptr}; }

 private:
  /// It stands before a block's bytes, and keeps them aligned.
  struct alignas(64) header {
    std::size_t capacity;
  };

  static constexpr std::size_t least_kept = std::size_t{1} << 16;
  static constexpr std::size_t most_kept = std::size_t{1} << 27;

  static void discard(header* block) noexcept {
    ::operator delete(block, std::align_val_t{alignof(header)});
  }

  /// Each block takes the place of the one before it, and the oldest is freed.
  static void keep(header* block) noexcept {
    for (std::atomic<header*>& slot : kept) {
      if (block != nullptr) block = slot.exchange(block);
    }
    discard(block);
  }

  static void* allocate(void* /*context*/, std::size_t bytes, std::size_t /*alignment*/) noexcept {
    for (std::atomic<header*>& slot : kept) {
      header* const block = bytes < least_kept ? nullptr : slot.exchange(nullptr);
      if (block == nullptr) continue;
      if (bytes <= block->capacity && block->capacity / 2 <= bytes) return block + 1;
      discard(slot.exchange(block));
    }
    void* const memory =
        ::operator new(sizeof(header) + bytes, std::align_val_t{alignof(header)}, std::nothrow);
    if (memory == nullptr) return nullptr;
    truemul::detail::prefer_huge_pages(static_cast<std::byte*>(memory), bytes);
    return new (memory) header{bytes} + 1;
  }

  static void deallocate(void* /*context*/, void* memory, std::size_t bytes,
                         std::size_t /*alignment*/) noexcept {
    header* const block = static_cast<header*>(memory) - 1;
    if (bytes < least_kept || block->capacity > most_kept) return discard(block);
    keep(block);
  }

  static inline std::atomic<header*> kept[2] = {};
};

}  // namespace python
