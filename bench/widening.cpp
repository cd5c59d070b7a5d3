// The best checked integer loop that a compiler makes by itself: widen, multiply, and collect the
// check, with no exit for it to trip on. This file alone is compiled with -O3 -march=native.
#include <cstddef>
#include <cstdint>

#include "harness.hpp"

namespace bench {
namespace {

template <class Wide, class T>
void widen_and_check(const T* __restrict a, const T* __restrict b, T* __restrict out,
                     std::size_t count) {
  Wide lost = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const auto product = static_cast<Wide>(Wide{a[i]} * b[i]);
    out[i] = static_cast<T>(product);
    lost |= static_cast<Wide>(product ^ static_cast<T>(product));
  }
  if (lost != 0) overflowed();
}

}  // namespace

void widening_loop(const std::int8_t* a, const std::int8_t* b, std::int8_t* out,
                   std::size_t count) {
  widen_and_check<std::int16_t>(a, b, out, count);
}
void widening_loop(const std::int16_t* a, const std::int16_t* b, std::int16_t* out,
                   std::size_t count) {
  widen_and_check<std::int32_t>(a, b, out, count);
}
void widening_loop(const std::int32_t* a, const std::int32_t* b, std::int32_t* out,
                   std::size_t count) {
  widen_and_check<std::int64_t>(a, b, out, count);
}
void widening_loop(const std::int64_t* a, const std::int64_t* b, std::int64_t* out,
                   std::size_t count) {
  __extension__ using int128 = __int128;
  widen_and_check<int128>(a, b, out, count);
}

void plain_copy(const std::byte* a, std::size_t a_size, const std::byte* b, std::size_t b_size,
                std::span<std::byte> out) {
  using line [[gnu::vector_size(64), gnu::may_alias]] = std::uint64_t;
  constexpr std::size_t steps =
      512;  // of 16 rows, which is whole lines for any type of 4 bytes or more
  const auto* x = reinterpret_cast<const line*>(a);
  const auto* y = reinterpret_cast<const line*>(b);
  auto* to = reinterpret_cast<line*>(out.data());
  for (std::size_t step = 0; step < steps; ++step) {
    line mixed{};
    for (std::size_t i = 0; i < a_size / (64 * steps); ++i) mixed ^= *x++;
    for (std::size_t i = 0; i < b_size / (64 * steps); ++i) mixed ^= *y++;
    for (std::size_t i = 0; i < out.size() / (64 * steps); ++i) *to++ = mixed;
  }
}

}  // namespace bench
