// The best checked integer loop that a compiler makes by itself: widen, multiply, and collect the
// check, with no exit for it to trip on. This file alone is compiled with -O3 -march=native.
#include <algorithm>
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

namespace {

/// A cache line, which every column starts on.
using line [[gnu::vector_size(64), gnu::may_alias]] = std::uint64_t;

const line& line_at(std::span<const std::byte> in, std::size_t at) {
  return *reinterpret_cast<const line*>(&in[at]);
}

template <class... Inputs>
void combine(std::span<std::byte> out, Inputs... inputs) {
  for (std::size_t at = 0; at < out.size(); at += sizeof(line))
    *reinterpret_cast<line*>(&out[at]) = (line_at(inputs, at) | ...);
}

}  // namespace

void plain_copy(std::span<const std::span<const std::byte>> inputs, std::span<std::byte> out,
                std::size_t count) {
  // Mostly every column has the output's width, and then this is one loop with nothing else in it.
  const auto has_same_width = [out](std::span<const std::byte> in) {
    return in.size() == out.size();
  };
  if (std::ranges::all_of(inputs, has_same_width)) {
    if (inputs.size() == 2) return combine(out, inputs[0], inputs[1]);
    if (inputs.size() == 3) return combine(out, inputs[0], inputs[1], inputs[2]);
    if (inputs.size() == 4) return combine(out, inputs[0], inputs[1], inputs[2], inputs[3]);
  }
  std::size_t steps[4] = {};  // the bytes in 64 rows
  for (std::size_t i = 0; i < inputs.size(); ++i) steps[i] = inputs[i].size() / count * 64;
  const std::size_t out_step = out.size() / count * 64;
  for (std::size_t part = 0; part < count / 64; ++part) {
    line all{};
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      for (std::size_t at = part * steps[i]; at < (part + 1) * steps[i]; at += sizeof all)
        all |= line_at(inputs[i], at);
    }
    for (std::size_t at = part * out_step; at < (part + 1) * out_step; at += sizeof all)
      *reinterpret_cast<line*>(&out[at]) = all;
  }
}

}  // namespace bench
