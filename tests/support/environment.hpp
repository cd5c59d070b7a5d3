// Floating-point environments that a caller might have left behind.
#pragma once

#include <cfenv>

#ifdef __SSE2_MATH__
#include <xmmintrin.h>
#endif

/// Sets a rounding direction, with flush-to-zero where the processor has it, for one scope.
class hostile_environment {
 public:
  explicit hostile_environment(int direction) {
    std::fegetenv(&saved_);
    std::fesetround(direction);
#if defined(__SSE2_MATH__)
    _mm_setcsr(_mm_getcsr() | 0x8040);
#elif defined(__aarch64__)
    unsigned long control = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    __asm__ volatile("msr fpcr, %0" : : "r"(control | 1UL << 24));
#endif
  }
  hostile_environment(const hostile_environment&) = delete;
  hostile_environment& operator=(const hostile_environment&) = delete;
  ~hostile_environment() {
    std::fesetenv(&saved_);
#ifdef __SSE2_MATH__
    _mm_setcsr(saved_control_);
#endif
  }

 private:
  std::fenv_t saved_{};
#ifdef __SSE2_MATH__
  unsigned saved_control_ = _mm_getcsr();  // which MinGW's fesetenv does not put back
#endif
};

inline constexpr int rounding_directions[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
