// Which vector instruction sets this build can emit and this machine can run.
#pragma once

#include <cstdint>

#include <truemul/detail/base/compiler.hpp>

// The kernels are written in GCC's and Clang's vector extensions, which MSVC lacks. GCC on Windows
// cannot align the stack for a spilled AVX register (its bug 54412). TRUEMUL_LANES is the
// constraint for a vector register in an asm statement.
#if TRUEMUL_GNU && !defined(TRUEMUL_PORTABLE)
#if defined(__x86_64__) && !defined(__arm64ec__) && defined(__SSE2_MATH__) && \
    (defined(__clang__) || !defined(_WIN32))
#define TRUEMUL_X86_VECTORS 1
#define TRUEMUL_LANES "v"
#define TRUEMUL_MULTIPLY_FLOATS "vmulps {%2, %1, %0|%0, %1, %2}"
#define TRUEMUL_MULTIPLY_DOUBLES "vmulpd {%2, %1, %0|%0, %1, %2}"
#elif defined(__aarch64__) && defined(__ARM_NEON) && !defined(__AARCH64EB__)
#define TRUEMUL_ARM_VECTORS 1
#define TRUEMUL_LANES "w"
#define TRUEMUL_MULTIPLY_FLOATS "fmul %0.4s, %1.4s, %2.4s"
#define TRUEMUL_MULTIPLY_DOUBLES "fmul %0.2d, %1.2d, %2.2d"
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

namespace TRUEMUL_DETAIL {

/// From least to most capable.
enum class backend : std::uint8_t { scalar, neon, avx2, avx512 };

#ifdef TRUEMUL_X86_VECTORS

struct cpuid_leaf {
  unsigned eax, ebx, ecx, edx;
};

/// <cpuid.h> would define `__cpuid` as a macro, which is a function on Windows.
inline cpuid_leaf cpuid(unsigned leaf) noexcept {
  cpuid_leaf out{};
  __asm__ volatile("cpuid"
                   : "=a"(out.eax), "=b"(out.ebx), "=c"(out.ecx), "=d"(out.edx)
                   : "a"(leaf), "c"(0));
  return out;
}

inline bool can_run(backend wanted) noexcept {
  if (wanted == backend::scalar || wanted == backend::neon) return wanted == backend::scalar;
  const auto has_all = [](unsigned bits, unsigned needed) { return (bits & needed) == needed; };
  constexpr unsigned fma_popcnt_osxsave_avx = 1U << 12 | 1U << 23 | 1U << 27 | 1U << 28;
  constexpr unsigned avx2 = 1U << 5;
  constexpr unsigned avx512_f_dq_bw_vl = 1U << 16 | 1U << 17 | 1U << 30 | 1U << 31;
  if (cpuid(0).eax < 7 || !has_all(cpuid(1).ecx, fma_popcnt_osxsave_avx)) return false;
  // XCR0 lists the registers that the operating system saves when it switches threads.
  unsigned saved = 0;
  unsigned more = 0;
  __asm__ volatile("xgetbv" : "=a"(saved), "=d"(more) : "c"(0));
  if (wanted == backend::avx2) return has_all(saved, 0x06) && has_all(cpuid(7).ebx, avx2);
  return has_all(saved, 0xE6) && has_all(cpuid(7).ebx, avx2 | avx512_f_dq_bw_vl);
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

}  // namespace TRUEMUL_DETAIL
