/* truemul for C99, and for any language that calls C, over the Arrow C Data Interface.
 *
 * One C++20 file of the program supplies the functions:
 *
 *   #define TRUEMUL_IMPLEMENTATION
 *   #include <truemul/c_api.h>
 *
 * A function that returns a truemul_status returns TRUEMUL_OK, or the kind of its error. It then
 * fills `error` unless that is NULL, leaves nothing allocated, and writes no other output. No
 * exception crosses this interface. Arrow operands are borrowed; the caller releases Arrow outputs.
 */
#ifndef TRUEMUL_C_API_H
#define TRUEMUL_C_API_H

/* NOLINTBEGIN(modernize-*, performance-enum-size): this is C */
#include <stddef.h>
#include <stdint.h>

#include <truemul/engine/allocator.h>
#include <truemul/engine/arrow_abi.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum truemul_status {
  TRUEMUL_OK = 0,
  TRUEMUL_OVERFLOW = 1,
  TRUEMUL_INEXACT = 2,
  TRUEMUL_BAD_TEXT = 3,
  TRUEMUL_NOT_FINITE = 4,
  TRUEMUL_DIVISION_BY_ZERO = 5,
  TRUEMUL_BAD_ARGUMENT = 6,
  TRUEMUL_NO_MEMORY = 7
} truemul_status;

typedef struct truemul_error {
  truemul_status kind;
  int64_t row; /* the first failing row, or -1 */
  char message[512];
} truemul_error;

/* NULL or 0 in any field, or in place of the whole, asks for the default. */
typedef struct truemul_options {
  const char* rules;    /* "substrait", "arrow", "duckdb", "spark", "datafusion", "polars", ... */
  const char* overflow; /* "ERROR", "SATURATE", "SILENT" or "NULL" */
  const char* rounding; /* "TIE_TO_EVEN", "TIE_AWAY_FROM_ZERO", "TRUNCATE", "EXACT", ... */
  const char* result_format; /* an Arrow format such as "d:18,2", in place of the rule set's type */
  int a_is_scalar;           /* this operand has length one, and stands for every row */
  int b_is_scalar;
} truemul_options;

/* The same names as C++'s backend_name(). The text lives as long as the program. */
const char* truemul_backend_name(void);

/* Multiplies two arrays, as C++'s multiply_arrow does. */
truemul_status truemul_multiply_arrow(const struct ArrowSchema* a_schema,
                                      const struct ArrowArray* a,
                                      const struct ArrowSchema* b_schema,
                                      const struct ArrowArray* b, const truemul_options* options,
                                      struct ArrowSchema* out_schema, struct ArrowArray* out,
                                      truemul_error* error);
/* The same, with the output's memory from `allocator`, which may be NULL. */
truemul_status truemul_multiply_arrow_with(
    const struct ArrowSchema* a_schema, const struct ArrowArray* a,
    const struct ArrowSchema* b_schema, const struct ArrowArray* b, const truemul_options* options,
    const truemul_allocator* allocator, struct ArrowSchema* out_schema, struct ArrowArray* out,
    truemul_error* error);

/* A multiplication with its types and options settled. Any number of threads may run it at once. */
typedef struct truemul_kernel truemul_kernel;

truemul_status truemul_bind(const struct ArrowSchema* a_schema, const struct ArrowSchema* b_schema,
                            const truemul_options* options, truemul_kernel** kernel,
                            truemul_error* error);
/* The Arrow format of the products. The text lives as long as the kernel. */
const char* truemul_kernel_format(const truemul_kernel* kernel);
/* The arrays have the bound types, in any encoding. */
truemul_status truemul_kernel_run(const truemul_kernel* kernel, const struct ArrowSchema* a_schema,
                                  const struct ArrowArray* a, const struct ArrowSchema* b_schema,
                                  const struct ArrowArray* b, struct ArrowSchema* out_schema,
                                  struct ArrowArray* out, truemul_error* error);
truemul_status truemul_kernel_run_with(
    const truemul_kernel* kernel, const struct ArrowSchema* a_schema, const struct ArrowArray* a,
    const struct ArrowSchema* b_schema, const struct ArrowArray* b,
    const truemul_allocator* allocator, struct ArrowSchema* out_schema, struct ArrowArray* out,
    truemul_error* error);
void truemul_kernel_free(truemul_kernel* kernel);

/* An exact sum of products, for one thread at a time. A call that fails leaves it as it was. */
typedef struct truemul_sum truemul_sum;

truemul_status truemul_sum_bind(const struct ArrowSchema* a_schema,
                                const struct ArrowSchema* b_schema, const truemul_options* options,
                                truemul_sum** sum, truemul_error* error);
/* `filter` is NULL, or a flat boolean array that is true in the rows that count. */
truemul_status truemul_sum_add(truemul_sum* sum, const struct ArrowSchema* a_schema,
                               const struct ArrowArray* a, const struct ArrowSchema* b_schema,
                               const struct ArrowArray* b, const struct ArrowArray* filter,
                               truemul_error* error);
/* Returns the size of the state, and writes it if `capacity` is at least that. */
size_t truemul_sum_to_bytes(const truemul_sum* sum, uint8_t* bytes, size_t capacity);
/* Adds another sum's state. */
truemul_status truemul_sum_add_bytes(truemul_sum* sum, const uint8_t* bytes, size_t size,
                                     truemul_error* error);
/* How many rows have been added, apart from nulls and those that a filter left out. */
uint64_t truemul_sum_count(const truemul_sum* sum);
/* The sum as an array of length one, which is null if no row was added. */
truemul_status truemul_sum_value(const truemul_sum* sum, struct ArrowSchema* out_schema,
                                 struct ArrowArray* out, truemul_error* error);
void truemul_sum_free(truemul_sum* sum);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, performance-enum-size) */

#endif /* TRUEMUL_C_API_H */

#ifdef TRUEMUL_IMPLEMENTATION
#include <truemul/engine/c_functions.inl>
#endif
