// The floating-point environment, as the vector backends' processors report it.
#pragma once

#include <truemul/detail/base/cpu.hpp>

namespace TRUEMUL_DETAIL {

/// The environment when it was constructed. `rounds_quietly` means to nearest with no traps,
/// whether or not tiny values are flushed. It changes no control bit: `restore_flags` only takes
/// back the sticky exception flags that a kernel has raised since.
class float_control {
 public:
#ifdef TRUEMUL_X86_VECTORS
  [[nodiscard]] bool has_no_traps() const noexcept { return (status_ & trap_masks) == trap_masks; }
  [[nodiscard]] bool rounds_quietly() const noexcept {
    return (status_ & ~flags & ~flush_bits) == trap_masks;
  }
  [[nodiscard]] bool is_default() const noexcept { return (status_ & ~flags) == trap_masks; }
  void restore_flags() const noexcept {
    if (read() != status_) __asm__ volatile("ldmxcsr %0" : : "m"(status_) : "memory");
  }

 private:
  static constexpr unsigned trap_masks = 0x1F80;
  static constexpr unsigned flush_bits = 0x8040;
  static constexpr unsigned flags = 0x3F;

  static unsigned read() noexcept {
    unsigned status = 0;
    __asm__ volatile("stmxcsr %0" : "=m"(status) : : "memory");
    return status;
  }

  unsigned status_ = read();
#elif defined(TRUEMUL_ARM_VECTORS)
  float_control() noexcept {
    __asm__ volatile("mrs %0, fpcr\n\tmrs %1, fpsr" : "=r"(control_), "=r"(status_) : : "memory");
  }
  [[nodiscard]] bool has_no_traps() const noexcept { return (control_ & 0x9F00) == 0; }
  [[nodiscard]] bool rounds_quietly() const noexcept { return (control_ & 0xC0'9F07) == 0; }
  [[nodiscard]] bool is_default() const noexcept { return control_ == 0; }
  void restore_flags() const noexcept {
    __asm__ volatile("msr fpsr, %0" : : "r"(status_) : "memory");
  }

 private:
  std::uint64_t control_ = 0;
  std::uint64_t status_ = 0;
#else
  [[nodiscard]] bool has_no_traps() const noexcept { return false; }
  [[nodiscard]] bool rounds_quietly() const noexcept { return false; }
  [[nodiscard]] bool is_default() const noexcept { return false; }
  void restore_flags() const noexcept {}
#endif
};

}  // namespace TRUEMUL_DETAIL
