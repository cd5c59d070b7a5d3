/* truemul for C99, and for any language that calls C, over the Arrow C Data Interface or plain
 * buffers.
 *
 * One C++20 file of the program supplies the functions:
 *
 *   #define TRUEMUL_IMPLEMENTATION
 *   #include <truemul/c_api.h>
 *
 * A function that returns a truemul_status returns TRUEMUL_OK, or the kind of its error. It then
 * fills `error` unless that is NULL, leaves nothing allocated, and writes no other output but rows
 * of a truemul_output. No exception crosses this interface. Arrow operands are borrowed; the caller
 * releases Arrow outputs.
 */
#ifndef TRUEMUL_C_API_H
#define TRUEMUL_C_API_H

/* NOLINTBEGIN(modernize-*, performance-enum-size): this is C */
#include <stddef.h>
#include <stdint.h>

#include <truemul/detail/engine/allocator.h>
#include <truemul/detail/engine/arrow_abi.h>

/* Marks each function. By default a DLL that Microsoft's compilers build exports them, as a shared
 * library from any other compiler does. Define it to choose otherwise. */
#ifndef TRUEMUL_API
#ifdef _MSC_VER
#define TRUEMUL_API __declspec(dllexport)
#else
#define TRUEMUL_API
#endif
#endif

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

enum {
  TRUEMUL_OTHER = 0,
  TRUEMUL_SIGNED = 1,
  TRUEMUL_UNSIGNED = 2,
  TRUEMUL_FLOAT = 3,
  TRUEMUL_DECIMAL = 4
};

/* A number's type, for an engine without Arrow. An integer has 1 to 16 bytes, and a float 4 or 8. A
 * SQL decimal has 4 to 32, and as an operand also 2. Other types have 0 for precision and scale. */
typedef struct truemul_type {
  int kind;
  int bytes;
  int precision;
  int scale;
} truemul_type;

/* One operand of a batch, in plain buffers that are borrowed. */
typedef struct truemul_column {
  const void* values;        /* packed, at any alignment */
  const uint8_t* validity;   /* NULL, or a bit for each value, lowest first, that is 0 for a null */
  size_t bit_offset;         /* of the first value in `validity` */
  int is_scalar;             /* the first row stands for every row */
  const uint32_t* selection; /* NULL, or for each row the place of its value */
  size_t value_count;        /* with a selection: a place from here up is an error */
} truemul_column;

/* Room for a batch's results. */
typedef struct truemul_output {
  void* values;
  uint8_t* validity; /* needed if nulls can arise */
  size_t bit_offset;
} truemul_output;

/* The same names as C++'s backend_name(). The text lives as long as the program. */
TRUEMUL_API const char* truemul_backend_name(void);

/* Multiplies two arrays, as C++'s multiply_arrow does. */
TRUEMUL_API truemul_status truemul_multiply_arrow(
    const struct ArrowSchema* a_schema, const struct ArrowArray* a,
    const struct ArrowSchema* b_schema, const struct ArrowArray* b, const truemul_options* options,
    struct ArrowSchema* out_schema, struct ArrowArray* out, truemul_error* error);
/* The same, with the output's memory from `allocator`, which may be NULL. */
TRUEMUL_API truemul_status truemul_multiply_arrow_with(
    const struct ArrowSchema* a_schema, const struct ArrowArray* a,
    const struct ArrowSchema* b_schema, const struct ArrowArray* b, const truemul_options* options,
    const truemul_allocator* allocator, struct ArrowSchema* out_schema, struct ArrowArray* out,
    truemul_error* error);

/* A multiplication with its types and options settled. Any number of threads may run it at once. */
typedef struct truemul_kernel truemul_kernel;

TRUEMUL_API truemul_status truemul_bind(const struct ArrowSchema* a_schema,
                                        const struct ArrowSchema* b_schema,
                                        const truemul_options* options, truemul_kernel** kernel,
                                        truemul_error* error);
/* The Arrow format of the products. The text lives as long as the kernel. */
TRUEMUL_API const char* truemul_kernel_format(const truemul_kernel* kernel);
/* The arrays have the bound types, in any encoding. */
TRUEMUL_API truemul_status truemul_kernel_run(
    const truemul_kernel* kernel, const struct ArrowSchema* a_schema, const struct ArrowArray* a,
    const struct ArrowSchema* b_schema, const struct ArrowArray* b, struct ArrowSchema* out_schema,
    struct ArrowArray* out, truemul_error* error);
TRUEMUL_API truemul_status truemul_kernel_run_with(
    const truemul_kernel* kernel, const struct ArrowSchema* a_schema, const struct ArrowArray* a,
    const struct ArrowSchema* b_schema, const struct ArrowArray* b,
    const truemul_allocator* allocator, struct ArrowSchema* out_schema, struct ArrowArray* out,
    truemul_error* error);
/* Binds plain types. `result` is NULL, or the type in place of the rule set's. */
TRUEMUL_API truemul_status truemul_bind_types(const truemul_type* a, const truemul_type* b,
                                              const truemul_type* result,
                                              const truemul_options* options,
                                              truemul_kernel** kernel, truemul_error* error);
TRUEMUL_API truemul_type truemul_kernel_type(const truemul_kernel* kernel);
/* Multiplies plain buffers of the bound types, as C++'s bound_multiply::run does. */
TRUEMUL_API truemul_status truemul_kernel_run_columns(const truemul_kernel* kernel,
                                                      const truemul_column* a,
                                                      const truemul_column* b, size_t rows,
                                                      const truemul_output* out,
                                                      truemul_error* error);
TRUEMUL_API void truemul_kernel_free(truemul_kernel* kernel);

/* An exact sum of products, for one thread at a time. A call that fails leaves it as it was. */
typedef struct truemul_sum truemul_sum;

TRUEMUL_API truemul_status truemul_sum_bind(const struct ArrowSchema* a_schema,
                                            const struct ArrowSchema* b_schema,
                                            const truemul_options* options, truemul_sum** sum,
                                            truemul_error* error);
/* `filter` is NULL, or a flat boolean array that is true in the rows that count. */
TRUEMUL_API truemul_status truemul_sum_add(truemul_sum* sum, const struct ArrowSchema* a_schema,
                                           const struct ArrowArray* a,
                                           const struct ArrowSchema* b_schema,
                                           const struct ArrowArray* b,
                                           const struct ArrowArray* filter, truemul_error* error);
/* Returns the size of the state, and writes it if `capacity` is at least that. */
TRUEMUL_API size_t truemul_sum_to_bytes(const truemul_sum* sum, uint8_t* bytes, size_t capacity);
/* Adds another sum's state. */
TRUEMUL_API truemul_status truemul_sum_add_bytes(truemul_sum* sum, const uint8_t* bytes,
                                                 size_t size, truemul_error* error);
/* How many rows have been added, apart from nulls and those that a filter left out. */
TRUEMUL_API uint64_t truemul_sum_count(const truemul_sum* sum);
/* The sum as an array of length one, which is null if no row was added. */
TRUEMUL_API truemul_status truemul_sum_value(const truemul_sum* sum, struct ArrowSchema* out_schema,
                                             struct ArrowArray* out, truemul_error* error);
TRUEMUL_API void truemul_sum_free(truemul_sum* sum);

/* A truemul_sum for each of some groups, which are numbered from 0. At first there are none. */
typedef struct truemul_grouped_sum truemul_grouped_sum;

TRUEMUL_API truemul_status truemul_grouped_sum_bind(const struct ArrowSchema* a_schema,
                                                    const struct ArrowSchema* b_schema,
                                                    const truemul_options* options,
                                                    truemul_grouped_sum** sum,
                                                    truemul_error* error);
TRUEMUL_API size_t truemul_grouped_sum_size(const truemul_grouped_sum* sum);
/* Appends empty groups, or drops the last ones. */
TRUEMUL_API truemul_status truemul_grouped_sum_resize(truemul_grouped_sum* sum, size_t groups,
                                                      truemul_error* error);
/* `groups` is a flat array of integers with no nulls, which has each row's group. */
TRUEMUL_API truemul_status truemul_grouped_sum_add(
    truemul_grouped_sum* sum, const struct ArrowSchema* a_schema, const struct ArrowArray* a,
    const struct ArrowSchema* b_schema, const struct ArrowArray* b,
    const struct ArrowSchema* groups_schema, const struct ArrowArray* groups,
    const struct ArrowArray* filter, truemul_error* error);
/* Adds the other's group i to group `mapping[i]`, or if `mapping` is NULL to group i. */
TRUEMUL_API truemul_status truemul_grouped_sum_merge(truemul_grouped_sum* sum,
                                                     const truemul_grouped_sum* other,
                                                     const uint64_t* mapping, truemul_error* error);
/* As for a truemul_sum, with which a group's bytes merge. The size is 0 if there is no such group.
 */
TRUEMUL_API size_t truemul_grouped_sum_to_bytes(const truemul_grouped_sum* sum, size_t group,
                                                uint8_t* bytes, size_t capacity);
TRUEMUL_API truemul_status truemul_grouped_sum_add_bytes(truemul_grouped_sum* sum, size_t group,
                                                         const uint8_t* bytes, size_t size,
                                                         truemul_error* error);
/* An array with each group's sum, or a null if it has no rows. `allocator` may be NULL. */
TRUEMUL_API truemul_status truemul_grouped_sum_values(const truemul_grouped_sum* sum,
                                                      const truemul_allocator* allocator,
                                                      struct ArrowSchema* out_schema,
                                                      struct ArrowArray* out, truemul_error* error);
TRUEMUL_API void truemul_grouped_sum_free(truemul_grouped_sum* sum);

enum { TRUEMUL_SUM_OF_PRODUCTS = 0, TRUEMUL_WEIGHTED_MEAN = 1 };

/* An exact aggregate whose states belong to the caller. Any number of threads may use it, each on
 * states of its own. A state is truemul_aggregate_state_size bytes at a multiple of 8. It is empty
 * when they are all zero, and may be moved by copying them. A call that fails changes no state. */
typedef struct truemul_aggregate truemul_aggregate;

/* `result` is NULL, or the type in place of the rule set's. A mean's is then a double. */
TRUEMUL_API truemul_status truemul_aggregate_bind(int function, const truemul_type* a,
                                                  const truemul_type* b, const truemul_type* result,
                                                  const truemul_options* options,
                                                  truemul_aggregate** aggregate,
                                                  truemul_error* error);
TRUEMUL_API truemul_type truemul_aggregate_type(const truemul_aggregate* aggregate);
TRUEMUL_API size_t truemul_aggregate_state_size(const truemul_aggregate* aggregate);
/* Adds row i to `states[i]`. `filter` is NULL, or a bitmap with a 1 for each row that counts. */
TRUEMUL_API truemul_status truemul_aggregate_add(const truemul_aggregate* aggregate,
                                                 const truemul_column* a, const truemul_column* b,
                                                 size_t rows, const uint8_t* filter,
                                                 void* const* states, truemul_error* error);
/* Adds `sources[i]` to `targets[i]`, which must be another state, in the order of i. So in a chain,
 * 0 into 1 and then 1 into 2, the last state gets all three. */
TRUEMUL_API truemul_status truemul_aggregate_merge(const truemul_aggregate* aggregate,
                                                   void* const* sources, void* const* targets,
                                                   size_t count, truemul_error* error);
/* A state with no rows gives a null, and so does a mean whose weights add up to zero. */
TRUEMUL_API truemul_status truemul_aggregate_values(const truemul_aggregate* aggregate,
                                                    void* const* states, size_t count,
                                                    const truemul_output* out,
                                                    truemul_error* error);
/* As for a truemul_sum, with which a sum's bytes merge. */
TRUEMUL_API size_t truemul_aggregate_to_bytes(const truemul_aggregate* aggregate, void* state,
                                              uint8_t* bytes, size_t capacity);
TRUEMUL_API truemul_status truemul_aggregate_add_bytes(const truemul_aggregate* aggregate,
                                                       void* state, const uint8_t* bytes,
                                                       size_t size, truemul_error* error);
/* Frees what the states have allocated, and leaves them empty. */
TRUEMUL_API void truemul_aggregate_destroy(const truemul_aggregate* aggregate, void* const* states,
                                           size_t count);
/* Also frees what states that were not destroyed have allocated, so none may be used again. */
TRUEMUL_API void truemul_aggregate_free(truemul_aggregate* aggregate);

/* A formula from its text, as C++'s bound_formula. Any number of threads may run it at once. Of the
 * options it takes `overflow` and `rounding`. For a bad text, the message has the position. */
typedef struct truemul_formula truemul_formula;

/* A column that a text may name. If every name is NULL, the text's names take the fields in the
 * order in which they first appear. */
typedef struct truemul_field {
  const char* name;
  truemul_type type;
} truemul_field;

/* Binds to the columns of a record batch, which is a struct array. `result_format` is needed. */
TRUEMUL_API truemul_status truemul_formula_bind(const char* text,
                                                const struct ArrowSchema* batch_schema,
                                                const truemul_options* options,
                                                truemul_formula** formula, truemul_error* error);

/* Binds to plain types. */
TRUEMUL_API truemul_status truemul_formula_bind_types(
    const char* text, const truemul_field* fields, size_t field_count, const truemul_type* result,
    const truemul_options* options, truemul_formula** formula, truemul_error* error);

/* Evaluates a record batch, whose columns it finds by name. `allocator` may be NULL. */
TRUEMUL_API truemul_status truemul_formula_run(const truemul_formula* formula,
                                               const struct ArrowSchema* batch_schema,
                                               const struct ArrowArray* batch,
                                               const truemul_allocator* allocator,
                                               struct ArrowSchema* out_schema,
                                               struct ArrowArray* out, truemul_error* error);

/* Evaluates plain buffers, with one column for each field. */
TRUEMUL_API truemul_status truemul_formula_run_columns(const truemul_formula* formula,
                                                       const truemul_column* columns,
                                                       size_t column_count, size_t rows,
                                                       const truemul_output* out,
                                                       truemul_error* error);

TRUEMUL_API void truemul_formula_free(truemul_formula* formula);

/* Binds, runs and frees. */
TRUEMUL_API truemul_status truemul_evaluate_arrow(
    const char* text, const struct ArrowSchema* batch_schema, const struct ArrowArray* batch,
    const truemul_options* options, const truemul_allocator* allocator,
    struct ArrowSchema* out_schema, struct ArrowArray* out, truemul_error* error);

/* Sums of a formula of integers and SQL decimals, with no division. Each handle is bound as a
 * truemul_formula is. It takes its rows through the add function that is declared next to its bind
 * function. Its other functions are those above. */
TRUEMUL_API truemul_status truemul_sum_bind_formula(const char* text,
                                                    const struct ArrowSchema* batch_schema,
                                                    const truemul_options* options,
                                                    truemul_sum** sum, truemul_error* error);

TRUEMUL_API truemul_status truemul_sum_add_batch(truemul_sum* sum,
                                                 const struct ArrowSchema* batch_schema,
                                                 const struct ArrowArray* batch,
                                                 const struct ArrowArray* filter,
                                                 truemul_error* error);

TRUEMUL_API truemul_status truemul_grouped_sum_bind_formula(const char* text,
                                                            const struct ArrowSchema* batch_schema,
                                                            const truemul_options* options,
                                                            truemul_grouped_sum** sum,
                                                            truemul_error* error);

TRUEMUL_API truemul_status truemul_grouped_sum_add_batch(
    truemul_grouped_sum* sum, const struct ArrowSchema* batch_schema,
    const struct ArrowArray* batch, const struct ArrowSchema* groups_schema,
    const struct ArrowArray* groups, const struct ArrowArray* filter, truemul_error* error);

TRUEMUL_API truemul_status truemul_aggregate_bind_formula(
    const char* text, const truemul_field* fields, size_t field_count, const truemul_type* result,
    const truemul_options* options, truemul_aggregate** aggregate, truemul_error* error);

TRUEMUL_API truemul_status truemul_aggregate_add_columns(const truemul_aggregate* aggregate,
                                                         const truemul_column* columns,
                                                         size_t column_count, size_t rows,
                                                         const uint8_t* filter, void* const* states,
                                                         truemul_error* error);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, performance-enum-size) */

#endif /* TRUEMUL_C_API_H */

#ifdef TRUEMUL_IMPLEMENTATION
#include <truemul/detail/engine/c_formulas.inl>
#include <truemul/detail/engine/c_products.inl>
#include <truemul/detail/engine/c_sums.inl>
#endif
