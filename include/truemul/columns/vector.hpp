// Vector types, and what the instruction sets' layers share.
#pragma once

#include <utility>

#include <truemul/columns/kernel.hpp>
#include <truemul/decimal/type.hpp>
#include <truemul/ground/cpu.hpp>

#if defined(TRUEMUL_X86_VECTORS) || defined(TRUEMUL_ARM_VECTORS)

namespace truemul::detail::inline TRUEMUL_TARGET {

template <class T, std::size_t Lanes>
struct vector_type {
  using type [[gnu::vector_size(sizeof(T) * Lanes)]] = T;
};

/// Whether the rows with a bit in `alarmed`, counted from `first`, are all null, or can be made so.
TRUEMUL_INLINE bool are_all_null(const block& rows, std::size_t first, word alarmed,
                                 bool overflowed) noexcept {
  if (rows.valid == nullptr) return false;
  std::uint8_t* const at = rows.valid + first / 64 * 8;
  const word present = load<word>(at);
  if (!overflowed || !rows.overflow_is_null) return (present & alarmed << first % 64) == 0;
  store(at, present & ~(alarmed << first % 64));
  return true;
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
