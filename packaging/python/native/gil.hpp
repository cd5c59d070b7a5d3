// Letting other Python threads run during a call.
#pragma once

#include <Python.h>

#include <chrono>
#include <thread>

namespace python {

/// Releases the GIL while it lives.
class without_gil {
 public:
  without_gil() = default;
  without_gil(const without_gil&) = delete;
  without_gil& operator=(const without_gil&) = delete;

  /// At exit, Python before 3.14 ends a daemon thread that asks for the GIL, by unwinding its
  /// stack. That would abort the process here, so the thread sleeps until the process ends, as it
  /// does in later versions.
  ~without_gil() {
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {
      for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  }

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

}  // namespace python
