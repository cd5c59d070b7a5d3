/* Prints the layouts and constants of the C interface that 0.RELEASE had. See tests/release/run. */
#include <stddef.h>
#include <stdio.h>

#include <truemul/c_api.h>

#define SHOW(value) printf("%s %d\n", #value, (int)(value))
#define FIELD(type, name) \
  printf("%s.%s %d %d\n", #type, #name, (int)offsetof(type, name), (int)sizeof(((type*)0)->name))

int main(void) {
  SHOW(TRUEMUL_OK);
  SHOW(TRUEMUL_OVERFLOW);
  SHOW(TRUEMUL_INEXACT);
  SHOW(TRUEMUL_BAD_TEXT);
  SHOW(TRUEMUL_NOT_FINITE);
  SHOW(TRUEMUL_DIVISION_BY_ZERO);
  SHOW(TRUEMUL_BAD_ARGUMENT);
  SHOW(TRUEMUL_NO_MEMORY);
  SHOW(sizeof(truemul_error));
  FIELD(truemul_error, kind);
  FIELD(truemul_error, row);
  FIELD(truemul_error, message);
  SHOW(sizeof(truemul_options));
  FIELD(truemul_options, rules);
  FIELD(truemul_options, overflow);
  FIELD(truemul_options, rounding);
  FIELD(truemul_options, result_format);
  FIELD(truemul_options, a_is_scalar);
  FIELD(truemul_options, b_is_scalar);
  SHOW(sizeof(struct ArrowSchema));
  SHOW(sizeof(struct ArrowArray));
#if RELEASE >= 3
  SHOW(TRUEMUL_OTHER);
  SHOW(TRUEMUL_SIGNED);
  SHOW(TRUEMUL_UNSIGNED);
  SHOW(TRUEMUL_FLOAT);
  SHOW(TRUEMUL_DECIMAL);
  SHOW(TRUEMUL_SUM_OF_PRODUCTS);
  SHOW(TRUEMUL_WEIGHTED_MEAN);
  SHOW(sizeof(truemul_type));
  FIELD(truemul_type, kind);
  FIELD(truemul_type, bytes);
  FIELD(truemul_type, precision);
  FIELD(truemul_type, scale);
  SHOW(sizeof(truemul_column));
  FIELD(truemul_column, values);
  FIELD(truemul_column, validity);
  FIELD(truemul_column, bit_offset);
  FIELD(truemul_column, is_scalar);
  FIELD(truemul_column, selection);
  FIELD(truemul_column, value_count);
  SHOW(sizeof(truemul_output));
  FIELD(truemul_output, values);
  FIELD(truemul_output, validity);
  FIELD(truemul_output, bit_offset);
  SHOW(sizeof(truemul_allocator));
  FIELD(truemul_allocator, allocate);
  FIELD(truemul_allocator, deallocate);
  FIELD(truemul_allocator, context);
#endif
  return 0;
}
