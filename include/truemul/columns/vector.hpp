// Vector types, and what the instruction sets' layers share.
#pragma once

#include <utility>

#include <truemul/columns/kernel.hpp>
#include <truemul/ground/cpu.hpp>

#if defined(TRUEMUL_X86_VECTORS) || defined(TRUEMUL_ARM_VECTORS)

namespace truemul::detail::inline TRUEMUL_TARGET {

template <class T, std::size_t Lanes>
struct vector_type {
  using type [[gnu::vector_size(sizeof(T) * Lanes)]] = T;
};

/// Those of the rows with a bit in `alarmed`, counted from `first`, that are not null and cannot be
/// made so. A group of more than 32 rows starts on a whole byte.
TRUEMUL_INLINE word unsettled_rows(const block& rows, std::size_t first, word alarmed,
                                   bool overflowed) noexcept {
  if (rows.valid == nullptr) return alarmed;
  std::uint8_t* const at = rows.valid + first / 8;
  const word present = load<word>(at);
  if (!overflowed || rows.task->on_overflow != reaction::null)
    return present >> first % 8 & alarmed;
  store(at, present & ~(alarmed << first % 8));
  return 0;
}

/// A word with the same bits in each of its lanes.
template <class Lane>
constexpr word in_each_lane(word bits) noexcept {
  return (bits & highest_of<Lane>)*(~word{0} / highest_of<Lane>);
}

/// A vector at any address, which may alias anything.
template <class Vector>
struct [[gnu::packed, gnu::may_alias]] unaligned {
  Vector value;
};

}  // namespace truemul::detail::inline TRUEMUL_TARGET

#endif
