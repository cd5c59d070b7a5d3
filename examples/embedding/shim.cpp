// Embedding truemul in an engine written in any language: this file, built as a shared library, has
// all of <truemul/c_api.h>. examples/tpch calls it from Python, and tests/interop from .NET.
#include <cstddef>
#include <cstdio>

#define TRUEMUL_IMPLEMENTATION
#include <truemul/c_api.h>

/// A host may add narrower functions of its own. This one multiplies two borrowed arrays, with
/// `overflow` a Substrait option value, or null for ERROR. It returns 0, and the caller releases
/// the outputs; or it returns 1, with the cause in `message`.
extern "C" TRUEMUL_API int truemul_multiply(const ArrowSchema* a_schema, const ArrowArray* a,
                                            const ArrowSchema* b_schema, const ArrowArray* b,
                                            const char* overflow, ArrowSchema* out_schema,
                                            ArrowArray* out, char* message,
                                            std::size_t message_size) noexcept {
  truemul_options options{};
  options.overflow = overflow;
  truemul_error error;
  if (truemul_multiply_arrow(a_schema, a, b_schema, b, &options, out_schema, out, &error) ==
      TRUEMUL_OK)
    return 0;
  static_cast<void>(std::snprintf(message, message_size, "%s", error.message));
  return 1;
}
