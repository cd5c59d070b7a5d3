// Letting other Python threads run during a call.
#pragma once

#include <Python.h>

#include <chrono>
#include <thread>

namespace python {

/// Runs a function of Python's C API that may wait for the GIL.
///
/// At exit, Python before 3.14 ends a daemon thread that asks for the GIL, by unwinding its stack.
/// Unwinding our frames would crash the process, so the thread sleeps until the process ends, as it
/// does in later versions.
template <class Call>
auto sleeping_at_exit(Call call) noexcept {
  try {
    return call();
  } catch (...) {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

/// Releases the GIL while it lives.
class without_gil {
 public:
  without_gil() = default;
  without_gil(const without_gil&) = delete;
  without_gil& operator=(const without_gil&) = delete;

  ~without_gil() {
    sleeping_at_exit([this] { PyEval_RestoreThread(state_); });
  }

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

}  // namespace python
