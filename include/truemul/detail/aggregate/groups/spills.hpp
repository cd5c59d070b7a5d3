// The memory of groups that have spilled.
#pragma once

#include <atomic>
#include <new>

#include <truemul/detail/base/memory.hpp>

namespace truemul::detail {

/// The spills of states that belong to an engine, which may abandon them: DuckDB does when a query
/// fails or meets its LIMIT. Whatever has not been freed by then goes with the list.
class spill_list {
 public:
  TRUEMUL_TAGGED spill_list() noexcept = default;
  spill_list(const spill_list&) = delete;
  spill_list& operator=(const spill_list&) = delete;
  ~spill_list() {
    while (first_ != nullptr) release(first_);
  }

  /// Zeroed words, in a list unless that is null. Returns null if there is no memory.
  TRUEMUL_TAGGED static word* allocate(spill_list* list, std::size_t count) noexcept {
    word* const block = new (std::nothrow) word[header_words + count]();
    if (block == nullptr) return nullptr;
    word* const words = block + header_words;
    store(words - owner, list);
    if (list == nullptr) return words;
    list->lock();
    link(words, list->first_);
    list->first_ = words;
    list->is_locked_.clear(std::memory_order_release);
    return words;
  }

  /// Frees what `allocate` returned.
  TRUEMUL_TAGGED static void release(word* words) noexcept {
    if (words == nullptr) return;
    if (auto* const list = load<spill_list*>(words - owner)) {
      list->lock();
      auto* const after = load<word*>(words - next);
      if (list->first_ == words) {
        list->first_ = after;
      } else {
        link(load<word*>(words - previous), after);
      }
      list->is_locked_.clear(std::memory_order_release);
    }
    delete[] (words - header_words);
  }

 private:
  // How far before a spill's words each pointer lies.
  static constexpr std::size_t owner = 1, previous = 2, next = 3, header_words = 3;

  TRUEMUL_TAGGED static void link(word* before, word* after) noexcept {
    store(before - next, after);
    if (after != nullptr) store(after - previous, before);
  }

  /// A spin lock, since it is held for only a few stores.
  TRUEMUL_TAGGED void lock() noexcept {
    while (is_locked_.test_and_set(std::memory_order_acquire)) {
    }
  }

  std::atomic_flag is_locked_;
  word* first_ = nullptr;
};

}  // namespace truemul::detail
