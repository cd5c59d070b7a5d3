// What every vector kernel may use. Each of these files builds on those above it.

// clang-format off
#include <truemul/detail/simd/contract.inl>
#include <truemul/detail/simd/shuffles.inl>
#include <truemul/detail/simd/readers.inl>
#include <truemul/detail/simd/writers.inl>
#include <truemul/detail/simd/arithmetic.inl>
#include <truemul/detail/simd/quotients.inl>
// clang-format on

inline void gather_validity(std::uint8_t* valid, bitmap_list bitmaps, std::size_t first,
                            std::size_t count) noexcept {
  gather_bits<words>(valid, bitmaps, first, count);
}

inline std::size_t publish_validity(bit_view<std::uint8_t> out, const std::uint8_t* valid,
                                    std::size_t count) noexcept {
  return publish_bits<words>(out, valid, count);
}

inline std::size_t count_validity(const std::uint8_t* valid, std::size_t count) noexcept {
  return count_ones(valid, count);
}

/// This backend, as a type.
struct tag {
  static constexpr bitmap_kernels bitmaps{gather_validity, publish_validity, count_validity};
};
