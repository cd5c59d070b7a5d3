// A plan is the kernels for one job. This is what the loops ask of them, whether they write
// products, add them up or cut them into digits.
#pragma once

#include <array>

#include <truemul/detail/core/layout.hpp>
#include <truemul/errors.hpp>

namespace truemul::detail {

/// Some rows of one operand, lying flat. A scalar has stride 0, and lies there as enough copies to
/// fill any bundle.
struct operand_rows {
  const std::byte* values;
  std::size_t stride;  // the bytes from one row to the next
  layout stored;

  [[nodiscard]] TRUEMUL_TAGGED const std::byte* at(std::size_t row) const noexcept {
    return values + row * stride;
  }
};

/// The base of what a kernel for two factors works on. A block adds where the rows go, and
/// `has_hidden_rows()`: whether any row is null or filtered out, and so may hold any bits.
struct factor_rows {
  operand_rows a;
  operand_rows b;
};

/// Where a scalar kernel stopped: after its last row, or at a row that failed and is not written.
struct scalar_result {
  std::size_t row;
  error_kind error = error_kind::none;
};

/// Where a vector kernel stopped: after its last whole bundle, or at the start of a bundle, with a
/// bit in `fallback_rows` for each row of it that it could not do.
struct vector_result {
  std::size_t row;
  std::uint64_t fallback_rows = 0;
};

/// What a kernel needs of the floating-point environment.
enum class float_use : std::uint8_t {
  none,              // no environment changes its results, and it raises no flag
  as_multiply_does,  // it raises the flags that `multiply` would, and any flag for a hidden row
  no_traps,          // it may raise any flag
  estimates,         // rounding to nearest and no traps, but tiny values may be flushed
  defaults,          // rounding to nearest, no traps and no flushing
};

template <class Block>
struct vector_kernel {
  /// Does whole bundles from `first` on, and stops at the first one that needs the fallback.
  vector_result (*run)(const Block&, std::size_t first, std::size_t last) noexcept = nullptr;
  const char* name = "";
  std::uint8_t bits = 0;           // of the largest operand that it takes
  std::uint8_t bundle = 0;         // the rows that it does at once: a power of two, up to 64
  std::uint8_t fallback_cost = 0;  // of one row redone in scalar, in rows of the next kernel
  float_use needs = float_use::none;
};

inline constexpr std::size_t most_kernels = 4;

/// Vector kernels from the narrowest to the widest, and behind them one that takes any row.
template <class Block>
struct plan {
  scalar_result (*scalar)(const Block&, std::size_t first, std::size_t last) noexcept = nullptr;
  std::array<vector_kernel<Block>, most_kernels + 1> vectors{};  // up to the first that is null
};

/// The most bytes that a bundle of operands or results takes.
inline constexpr std::size_t bundle_bytes = 512;

}  // namespace truemul::detail

namespace TRUEMUL_DETAIL {

/// The kernels that a plan tries, in order: "rescaled 32, rescaled 64, scalar".
template <class Block>
TRUEMUL_COLD std::string explain(const plan<Block>& kernels) {
  std::string names;
  for (const vector_kernel<Block>* kernel = kernels.vectors.data(); kernel->run != nullptr;
       ++kernel)
    names.append(join({kernel->name, " ", shown(kernel->bits), ", "}));
  return names.append("scalar");
}

}  // namespace TRUEMUL_DETAIL
