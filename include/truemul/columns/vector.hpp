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

/// A vector at any address, which may alias anything.
template <class Vector>
struct [[gnu::packed, gnu::may_alias]] unaligned {
  Vector value;
};

template <std::size_t Bytes, bool Signed>
using integer_of =
    cpp_type<static_cast<type_id>(static_cast<int>(Signed ? type_id::int8 : type_id::uint8) +
                                  std::countr_zero(Bytes)),
             0, 0>;

}  // namespace truemul::detail::inline TRUEMUL_TARGET

#endif
