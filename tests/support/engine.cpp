#include "support/engine.hpp"

#define TRUEMUL_IMPLEMENTATION
#include <truemul/c_api.h>

using namespace truemul;

bound_multiply bind_once(data_type a, data_type b, const multiply_options& options) {
  return bind_multiply(a, b, options);
}

bound_sum bind_sum_once(data_type a, data_type b, const multiply_options& options) {
  return bind_sum(a, b, options);
}

void multiply_arrow_once(const ArrowSchema& a_schema, const ArrowArray& a,
                         const ArrowSchema& b_schema, const ArrowArray& b, ArrowSchema* out_schema,
                         ArrowArray* out, const multiply_options& options) {
  multiply_arrow(a_schema, a, b_schema, b, out_schema, out, options);
}

bound_sum sum_arrow_once(const ArrowSchema& a_schema, const ArrowArray& a,
                         const ArrowSchema& b_schema, const ArrowArray& b,
                         const multiply_options& options) {
  return sum_arrow(a_schema, a, b_schema, b, options);
}
