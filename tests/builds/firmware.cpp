// An integer program for a bare processor, with truemul or BY_HAND. See tests/builds/no_runtime.
#include <cstdint>

#include <truemul/truemul.hpp>

namespace {

volatile std::int16_t sample, gain, output;
volatile std::uint32_t count, ticks, bytes, microseconds;

[[noreturn]] void halt() {
  for (;;) output = 0;
}

#ifdef BY_HAND
std::int16_t q15(std::int16_t a, std::int16_t b) {
  const std::int32_t product = (a * b + 16384) >> 15;
  return static_cast<std::int16_t>(product > INT16_MAX ? INT16_MAX : product);
}

std::uint32_t size_of(std::uint32_t items) {
  std::uint32_t size = 0;
  if (__builtin_mul_overflow(items, 12U, &size)) halt();
  return size;
}

std::uint32_t time_of(std::uint32_t cycles) {
  const std::uint64_t time = std::uint64_t{cycles} * 1'000'000 / 32768;
  return static_cast<std::uint32_t>(time > UINT32_MAX ? UINT32_MAX : time);
}
#else
using namespace truemul;

std::int16_t q15(std::int16_t a, std::int16_t b) {
  return multiply_divide<std::int16_t, overflow::saturate, rounding::tie_toward_positive>(a, b,
                                                                                          32768);
}

std::uint32_t size_of(std::uint32_t items) { return multiply(items, 12U); }

std::uint32_t time_of(std::uint32_t cycles) {
  return multiply_divide<std::uint32_t, overflow::saturate>(cycles, 1'000'000, 32768);
}
#endif

}  // namespace

#ifdef TRUEMUL_ERROR_HANDLER
void TRUEMUL_ERROR_HANDLER(const truemul::error_info& /*error*/) { halt(); }
#endif

extern "C" void reset() {
  output = q15(sample, gain);
  bytes = size_of(count);
  microseconds = time_of(ticks);
  halt();
}
