// What the loops ask of any kernel, whether it writes products or adds them up.
#pragma once

#include <truemul/errors.hpp>

namespace truemul::detail {

/// A stretch of rows of both operands. A stride is the bytes from one row to the next. It is 0 for
/// a scalar, which lies there as a whole group of copies.
struct operand_block {
  const std::byte* a;
  const std::byte* b;
  std::size_t a_stride;
  std::size_t b_stride;
};

/// Where a scalar kernel stopped: after its last row, or at a row that failed and is not written.
struct scalar_result {
  std::size_t row;
  error_kind error = error_kind::none;
};

/// Where a vector kernel stopped: at the tail, or at a group with a bit in `fallback_rows` for each
/// row that it could not do.
struct vector_result {
  std::size_t row;
  std::uint64_t fallback_rows = 0;
};

/// What a kernel needs of the floating-point unit.
enum class float_use : std::uint8_t {
  none,              // or nothing that any environment could change, and that raises nothing
  as_multiply_does,  // it raises what `multiply` does, but also for what lies under a null
  no_traps,          // it may raise anything
  estimates,         // rounding to nearest and no traps, but tiny values may be flushed
  defaults,
};

template <class Block>
struct vector_kernel {
  /// Does whole groups from `first` on, and stops at the first one that needs the fallback.
  vector_result (*run)(const Block&, std::size_t first, std::size_t last) noexcept = nullptr;
  std::uint8_t group = 0;          // the rows that it does at once: a power of two, up to 64
  std::uint8_t fallback_cost = 0;  // of one row redone in scalar, in rows of the next kernel
  float_use needs = float_use::none;
};

/// The most bytes that a group of operands or results takes.
inline constexpr std::size_t group_bytes = 512;

}  // namespace truemul::detail
