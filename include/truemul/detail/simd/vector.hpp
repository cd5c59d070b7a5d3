// Vector types of any width.
#pragma once

#include <utility>

#include <truemul/detail/base/cpu.hpp>
#include <truemul/detail/base/memory.hpp>
#include <truemul/detail/core/binary.hpp>
#include <truemul/detail/core/layout.hpp>
#include <truemul/detail/simd/thresholds.hpp>
#include <truemul/detail/types/decimal/bits.hpp>

#if defined(TRUEMUL_X86_VECTORS) || defined(TRUEMUL_ARM_VECTORS)

namespace TRUEMUL_DETAIL {

template <class T, std::size_t Lanes>
struct vector_type {
  using type [[gnu::vector_size(sizeof(T) * Lanes)]] = T;
};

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

}  // namespace TRUEMUL_DETAIL

#endif
