// What the compiler offers, and the namespace that keeps differently compiled code apart.
//
// Define TRUEMUL_PORTABLE to use standard C++ in place of every arithmetic intrinsic.
#pragma once

// A missing file stops the compiler at once, where #error would let it go on to hundreds more.
#if (defined(_MSVC_LANG) ? _MSVC_LANG : __cplusplus) <= 201703L
#include "truemul: C++20 is needed; compile with -std=c++20 or later"
#endif

#include <cstdlib>

#if defined(__GNUC__) || defined(__clang__)
#define TRUEMUL_GNU 1
#define TRUEMUL_NOINLINE [[gnu::noinline]]
#if defined(__clang__) && defined(_WIN32)
// GNU ld does not merge the copies of an inline function that Clang puts in a cold section.
#define TRUEMUL_COLD [[gnu::noinline]]
#else
#define TRUEMUL_COLD [[gnu::noinline, gnu::cold]]
#endif
#else
#define TRUEMUL_GNU 0
#define TRUEMUL_NOINLINE __declspec(noinline)
#define TRUEMUL_COLD __declspec(noinline)
#endif

// Hot paths take modes and scales as plain arguments and count on inlining to fold them.
#if TRUEMUL_GNU && defined(__OPTIMIZE__)
#define TRUEMUL_INLINE [[gnu::always_inline]] inline
#define TRUEMUL_INLINE_LAMBDA __attribute__((always_inline))
#define TRUEMUL_UNROLL _Pragma("GCC unroll 4")
#define TRUEMUL_UNROLL_8 _Pragma("GCC unroll 8")
#elif TRUEMUL_GNU
#define TRUEMUL_INLINE inline
#define TRUEMUL_INLINE_LAMBDA
#define TRUEMUL_UNROLL
#define TRUEMUL_UNROLL_8
#else
#define TRUEMUL_INLINE __forceinline
#define TRUEMUL_INLINE_LAMBDA
#define TRUEMUL_UNROLL
#define TRUEMUL_UNROLL_8
#endif

// Lets the compiler warn when a result outlives the argument that it points into.
#if defined(__clang__)
#define TRUEMUL_LIFETIME_BOUND [[clang::lifetimebound]]
#else
#define TRUEMUL_LIFETIME_BOUND
#endif

// Makes a function a template, so that what it calls is instantiated only in files that use it.
#define TRUEMUL_ON_DEMAND template <class = void>

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define TRUEMUL_EXCEPTIONS 1
#else
#define TRUEMUL_EXCEPTIONS 0
#define TRUEMUL_NO_EXCEPTIONS 1
#endif

// Microsoft's compilers have exceptions off unless they are told otherwise, so there it may be an
// oversight. A program says that it is none by defining _HAS_EXCEPTIONS as 0, or by naming a
// handler.
#if defined(_MSC_VER) && !TRUEMUL_EXCEPTIONS && !defined(TRUEMUL_ERROR_HANDLER) && \
    (!defined(_HAS_EXCEPTIONS) || _HAS_EXCEPTIONS)
#pragma message( \
    "truemul: exceptions are off, so an error will abort; compile with /EHsc to catch it")
#define TRUEMUL_WHY_NO_THROW " (compile with /EHsc to catch this)"
#else
#define TRUEMUL_WHY_NO_THROW ""
#endif

// Marks a function that takes a message and raises it. A program's own handler takes no message, so
// there inlining drops the parts, and with them all the code that prints.
#ifdef TRUEMUL_ERROR_HANDLER
#define TRUEMUL_HAS_HANDLER 1
#define TRUEMUL_RAISES TRUEMUL_INLINE
#else
#define TRUEMUL_RAISES TRUEMUL_COLD inline
#endif

// Deletes a function, with a reason where the compiler can show one.
#if defined(__cpp_deleted_function) && defined(__clang__)
#define TRUEMUL_DELETE(reason)                                                           \
  _Pragma("clang diagnostic push")                                                       \
      _Pragma("clang diagnostic ignored \"-Wc++26-extensions\"") delete (reason)_Pragma( \
          "clang diagnostic pop")
#elif defined(__cpp_deleted_function) && __cplusplus > 202302L
#define TRUEMUL_DELETE(reason) delete (reason)
#else
#define TRUEMUL_DELETE(reason) delete
#endif

#ifdef TRUEMUL_PORTABLE
#define TRUEMUL_NO_INTRINSICS 1
#endif

// The linker keeps one copy of an inline function, and with mixed -m flags that may be the AVX
// copy. So functions live in the inline namespace TRUEMUL_TARGET, which is named after the flags.
// Public types stay outside it, to pass between such files, and TRUEMUL_TAGGED marks their members.
#if TRUEMUL_GNU
// TRUEMUL_IF(flag, word) is `word` when `flag` is defined as 1, and nothing otherwise.
#define TRUEMUL_COMMA_1 ,
#define TRUEMUL_SECOND(first, second, ...) second
#define TRUEMUL_PICK(comma, word) TRUEMUL_SECOND(comma word, , )
#define TRUEMUL_TEST(value, word) TRUEMUL_PICK(TRUEMUL_COMMA_##value, word)
#define TRUEMUL_IF(flag, word) TRUEMUL_TEST(flag, word)
#define TRUEMUL_PASTE(a, b, c, d, e, f) a##b##c##d##e##f
#define TRUEMUL_JOIN(a, b, c, d, e, f) TRUEMUL_PASTE(a, b, c, d, e, f)
#define TRUEMUL_QUOTE(word) #word
#define TRUEMUL_STRING(word) TRUEMUL_QUOTE(word)
// clang-format off
#define TRUEMUL_TARGET TRUEMUL_JOIN(target,                                                       \
  TRUEMUL_JOIN(TRUEMUL_IF(__SSE2__, _sse2), TRUEMUL_IF(__SSE3__, _sse3),                          \
               TRUEMUL_IF(__SSSE3__, _ssse3), TRUEMUL_IF(__SSE4_1__, _sse41),                     \
               TRUEMUL_IF(__SSE4_2__, _sse42), TRUEMUL_IF(__POPCNT__, _popcnt)),                  \
  TRUEMUL_JOIN(TRUEMUL_IF(__AVX__, _avx), TRUEMUL_IF(__AVX2__, _avx2), TRUEMUL_IF(__FMA__, _fma), \
               TRUEMUL_IF(__BMI__, _bmi), TRUEMUL_IF(__BMI2__, _bmi2),                            \
               TRUEMUL_IF(__LZCNT__, _lzcnt)),                                                    \
  TRUEMUL_JOIN(TRUEMUL_IF(__AVX512F__, _avx512), TRUEMUL_IF(__AVX512VL__, _vl),                   \
               TRUEMUL_IF(__AVX512BW__, _bw), TRUEMUL_IF(__AVX512DQ__, _dq),                      \
               TRUEMUL_IF(__AVX512VBMI__, _vbmi), TRUEMUL_IF(__AVX512VBMI2__, _vbmi2)),           \
  TRUEMUL_JOIN(TRUEMUL_IF(__AVX512VPOPCNTDQ__, _vpopcnt), TRUEMUL_IF(__MOVBE__, _movbe),          \
               TRUEMUL_IF(__GFNI__, _gfni), TRUEMUL_IF(__APX_F__, _apx),                          \
               TRUEMUL_IF(__ARM_FEATURE_SVE, _sve), TRUEMUL_IF(__ARM_FEATURE_SVE2, _sve2)),       \
  TRUEMUL_JOIN(TRUEMUL_IF(__FAST_MATH__, _fastmath), TRUEMUL_IF(TRUEMUL_NO_EXCEPTIONS, _nothrow), \
               TRUEMUL_IF(TRUEMUL_NO_INTRINSICS, _portable),                                      \
               TRUEMUL_IF(TRUEMUL_HAS_HANDLER, _handled), , ))
// clang-format on
#elif defined(__AVX512F__)
#define TRUEMUL_TARGET target_avx512
#elif defined(__AVX2__)
#define TRUEMUL_TARGET target_avx2
#elif defined(__AVX__)
#define TRUEMUL_TARGET target_avx
#else
#define TRUEMUL_TARGET target
#endif

// The three namespaces that hold functions. Each is spelled as one word, which tools that do not
// run the preprocessor can follow.
#define TRUEMUL_PUBLIC truemul::inline TRUEMUL_TARGET
#define TRUEMUL_DOTNET truemul::dotnet::inline TRUEMUL_TARGET
#define TRUEMUL_DETAIL truemul::detail::inline TRUEMUL_TARGET

#if TRUEMUL_GNU && !defined(_MSC_VER)
#define TRUEMUL_TAGGED [[gnu::abi_tag(TRUEMUL_STRING(TRUEMUL_TARGET))]]
#else
#define TRUEMUL_TAGGED
#endif

namespace TRUEMUL_DETAIL {

/// Makes a static_assert wait for its template's use.
template <class...>
inline constexpr bool never = false;

/// Stops the program, with no help from the C library where the compiler needs none.
[[noreturn]] TRUEMUL_INLINE void trap() noexcept {
#if TRUEMUL_GNU
  __builtin_trap();
#else
  std::abort();
#endif
}

// <algorithm> is slow to include, and <windows.h> defines min and max as macros.
template <class T>
constexpr T smaller(T a, T b) noexcept {
  return b < a ? b : a;
}

template <class T>
constexpr T larger(T a, T b) noexcept {
  return a < b ? b : a;
}

}  // namespace TRUEMUL_DETAIL
