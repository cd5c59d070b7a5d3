// The choice of a backend, made once.
#pragma once

#include <truemul/detail/base/bitmap.hpp>
#include <truemul/detail/core/text/cursor.hpp>
#include <truemul/detail/simd/avx2.hpp>
#include <truemul/detail/simd/avx512.hpp>
#include <truemul/detail/simd/neon.hpp>
#include <truemul/detail/simd/scalings.hpp>

namespace TRUEMUL_DETAIL {

/// The functions of base/bitmap.hpp, compiled for one backend.
struct bitmap_kernels {
  decltype(&gather_bits<std::uint8_t>) gather;
  decltype(&publish_bits<std::uint8_t>) publish;
  decltype(&count_ones) count;
};

}  // namespace TRUEMUL_DETAIL

#define TRUEMUL_VECTOR_CODE "truemul/detail/simd/toolkit.inl"
#include <truemul/detail/simd/each_backend.inl>

namespace TRUEMUL_DETAIL {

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

struct scalar_tag {
  using chunk = std::conditional_t<std::endian::native == std::endian::little, word, std::uint8_t>;
  static constexpr bitmap_kernels bitmaps{gather_bits<chunk>, publish_bits<chunk>, count_ones};
};

/// Calls `pick` with the chosen backend's tag.
template <class Pick>
TRUEMUL_INLINE auto from_backend(Pick pick) noexcept {
  [[maybe_unused]] const backend chosen = chosen_backend();
#ifdef TRUEMUL_X86_VECTORS
  if (chosen == backend::avx512) return pick(avx512::tag{});
  if (chosen == backend::avx2) return pick(avx2::tag{});
#elif defined(TRUEMUL_ARM_VECTORS)
  if (chosen == backend::neon) return pick(neon::tag{});
#endif
  return pick(scalar_tag{});
}

inline bitmap_kernels chosen_bitmap_kernels() noexcept {
  return from_backend([]<class Backend>(Backend) { return Backend::bitmaps; });
}

}  // namespace TRUEMUL_DETAIL

namespace TRUEMUL_PUBLIC {

/// "avx512", "avx2", "neon" or "scalar": the best that this machine runs, up to the ceiling that
/// the environment variable TRUEMUL_BACKEND names. It is chosen once.
[[nodiscard]] inline std::string_view backend_name() noexcept {
  return detail::backend_names[static_cast<std::size_t>(detail::chosen_backend())];
}

}  // namespace TRUEMUL_PUBLIC
