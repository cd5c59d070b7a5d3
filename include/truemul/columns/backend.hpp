// The choice of an instruction set, made once, and its kernels.
#pragma once

#include <truemul/columns/avx2.hpp>
#include <truemul/columns/avx512.hpp>
#include <truemul/columns/neon.hpp>

namespace truemul::detail::inline TRUEMUL_TARGET {

inline constexpr const char* backend_names[] = {"scalar", "neon", "avx2", "avx512"};

/// The best that runs here and is not above TRUEMUL_BACKEND. An unknown name sets no ceiling.
TRUEMUL_COLD inline backend choose_backend() noexcept {
  const char* const ceiling = environment_variable("TRUEMUL_BACKEND");
  backend best = backend::scalar;
  for (std::size_t i = 0; i < std::size(backend_names); ++i) {
    if (can_run(static_cast<backend>(i))) best = static_cast<backend>(i);
    if (ceiling != nullptr && equal_ignoring_case(ceiling, backend_names[i])) break;
  }
  return best;
}

inline backend chosen_backend() noexcept {
  static const backend chosen = choose_backend();
  return chosen;
}

/// The chosen backend's kernel for one of the `_lanes` jobs. There is none for `void`.
template <class Job>
TRUEMUL_INLINE vector_kernel vector_kernel_for() noexcept {
  if constexpr (!std::is_void_v<Job>) {
    switch (chosen_backend()) {
#ifdef TRUEMUL_X86_VECTORS
      case backend::avx512: return {avx512::vector_rows<Job>::run, avx512::vector_rows<Job>::group};
      case backend::avx2: return {avx2::vector_rows<Job>::run, avx2::vector_rows<Job>::group};
#elif defined(TRUEMUL_ARM_VECTORS)
      case backend::neon: return {neon::vector_rows<Job>::run, neon::vector_rows<Job>::group};
#endif
      case backend::scalar:
      default: break;
    }
  }
  return {};
}

inline bitmap_kernels chosen_bitmap_kernels() noexcept {
  using chunk = std::conditional_t<std::endian::native == std::endian::little, word, std::uint8_t>;
  switch (chosen_backend()) {
#ifdef TRUEMUL_X86_VECTORS
    case backend::avx512: return {avx512::gather_validity, avx512::publish_validity};
    case backend::avx2: return {avx2::gather_validity, avx2::publish_validity};
#elif defined(TRUEMUL_ARM_VECTORS)
    case backend::neon: return {neon::gather_validity, neon::publish_validity};
#endif
    case backend::scalar:
    default: return {gather_bits<chunk>, publish_bits<chunk>};
  }
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
