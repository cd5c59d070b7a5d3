// Which vector instruction sets this build can emit and this machine can run.
#pragma once

#include <cstdint>

#include <truemul/ground/compiler.hpp>

// The kernels are written in GCC's and Clang's vector extensions, which MSVC lacks. GCC on Windows
// cannot align the stack for a spilled AVX register (its bug 54412).
#if TRUEMUL_GNU && !defined(TRUEMUL_PORTABLE) && !defined(_MSC_VER)
#if defined(__x86_64__) && defined(__SSE2_MATH__) && (defined(__clang__) || !defined(_WIN32))
#include <cpuid.h>
#define TRUEMUL_X86_VECTORS 1
#elif defined(__aarch64__) && defined(__ARM_NEON) && !defined(__AARCH64EB__)
#define TRUEMUL_ARM_VECTORS 1
#endif
#endif

// Functions between these two may use the named instruction sets, whatever the compiler's flags.
#define TRUEMUL_PRAGMA(...) _Pragma(#__VA_ARGS__)
#ifdef __clang__
#define TRUEMUL_BEGIN_REGION(sets) \
  TRUEMUL_PRAGMA(clang attribute push(__attribute__((target(sets))), apply_to = function))
#define TRUEMUL_END_REGION TRUEMUL_PRAGMA(clang attribute pop)
#else
#define TRUEMUL_BEGIN_REGION(sets) TRUEMUL_PRAGMA(GCC push_options) TRUEMUL_PRAGMA(GCC target(sets))
#define TRUEMUL_END_REGION TRUEMUL_PRAGMA(GCC pop_options)
#endif

namespace truemul::detail::inline TRUEMUL_TARGET {

/// From least to most capable.
enum class backend : std::uint8_t { scalar, neon, avx2, avx512 };

#ifdef TRUEMUL_X86_VECTORS

inline bool can_run(backend wanted) noexcept {
  if (wanted == backend::scalar || wanted == backend::neon) return wanted == backend::scalar;
  const auto has_all = [](unsigned bits, unsigned needed) { return (bits & needed) == needed; };
  unsigned eax = 0;
  unsigned ebx = 0;
  unsigned ecx = 0;
  unsigned edx = 0;
  if (__get_cpuid(1, &eax, &ebx, &ecx, &edx) == 0 ||
      !has_all(ecx, bit_OSXSAVE | bit_AVX | bit_FMA | bit_POPCNT)) {
    return false;
  }
  // XCR0 lists the registers that the operating system saves when it switches threads.
  unsigned saved = 0;
  __asm__ volatile("xgetbv" : "=a"(saved), "=d"(edx) : "c"(0));
  if (__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) == 0) return false;
  if (wanted == backend::avx2) return has_all(saved, 0x06) && has_all(ebx, bit_AVX2);
  return has_all(saved, 0xE6) &&
         has_all(ebx, bit_AVX2 | bit_AVX512F | bit_AVX512DQ | bit_AVX512BW | bit_AVX512VL);
}

#elif defined(TRUEMUL_ARM_VECTORS)

inline bool can_run(backend wanted) noexcept { return wanted <= backend::neon; }

#else

inline bool can_run(backend wanted) noexcept { return wanted == backend::scalar; }

#endif

/// `std::getenv`, without the Windows runtime's complaint about it.
inline const char* environment_variable(const char* name) noexcept {
#ifdef _MSC_VER
#pragma warning(suppress : 4996)
#endif
  return std::getenv(name);
}

}  // namespace truemul::detail::inline TRUEMUL_TARGET
