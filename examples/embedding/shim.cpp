// Embedding truemul in an engine written in any language: one C function on Arrow's C structures.
// tests/interop calls it from .NET's Apache.Arrow.
#include <cstdio>

#include <truemul/arrow.hpp>

/// Multiplies two borrowed arrays. `overflow` is a Substrait option value, or null for ERROR.
/// Returns 0, and the caller releases the outputs; or returns 1, with the cause in `message`.
extern "C" int truemul_multiply(const ArrowSchema* a_schema, const ArrowArray* a,
                                const ArrowSchema* b_schema, const ArrowArray* b,
                                const char* overflow, ArrowSchema* out_schema, ArrowArray* out,
                                char* message, std::size_t message_size) noexcept {
  try {
    truemul::multiply_options options;
    if (overflow != nullptr) options.preferences = {{"overflow", {overflow}}};
    truemul::multiply_arrow(*a_schema, *a, *b_schema, *b, out_schema, out, options);
    return 0;
  } catch (const std::exception& error) {
    static_cast<void>(std::snprintf(message, message_size, "%s", error.what()));
    return 1;
  }
}
