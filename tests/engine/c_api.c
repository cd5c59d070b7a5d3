/* The C API from a C99 program. It prints each claim that is false, and fails if there is one. */
#include <stdio.h>
#include <string.h>

#include <truemul/c_api.h>

static int failures = 0;

#define CLAIM(condition) claim((condition), #condition, __LINE__)

static void claim(int holds, const char* text, int line) {
  if (!holds) failures += printf("line %d: it is not true that %s\n", line, text) > 0;
}

static void keep_schema(struct ArrowSchema* schema) { (void)schema; }
static void keep_array(struct ArrowArray* array) { (void)array; }

static const int32_t values[] = {3, 70000, -5};
static const void* buffers[] = {NULL, values};
static const struct ArrowSchema ints = {"i", "", NULL, 0, 0, NULL, NULL, keep_schema, NULL};
static const struct ArrowArray column = {3, 0, 0, 2, 0, buffers, NULL, NULL, keep_array, NULL};

/* The first value of an int64 output, which it releases. */
static int64_t first_of(struct ArrowSchema* schema, struct ArrowArray* array) {
  const int64_t value = *(const int64_t*)array->buffers[1];
  CLAIM(strcmp(schema->format, "l") == 0);
  schema->release(schema);
  array->release(array);
  return value;
}

static void check_products(void) {
  truemul_options options = {NULL, NULL, NULL, "l", 0, 0};
  struct ArrowSchema schema = {0};
  struct ArrowArray out = {0};
  truemul_error error;
  truemul_kernel* kernel = NULL;
  CLAIM(truemul_multiply_arrow(&ints, &column, &ints, &column, NULL, &schema, &out, &error) ==
        TRUEMUL_OVERFLOW);
  CLAIM(error.kind == TRUEMUL_OVERFLOW && error.row == 1 && out.release == NULL);
  CLAIM(strcmp(error.message, "70000 * 70000 overflows int32 at row 1") == 0);
  CLAIM(truemul_multiply_arrow(&ints, NULL, &ints, &column, NULL, &schema, &out, NULL) ==
        TRUEMUL_BAD_ARGUMENT);
  CLAIM(truemul_multiply_arrow(&ints, &column, &ints, &column, &options, &schema, &out, &error) ==
            TRUEMUL_OK &&
        first_of(&schema, &out) == 9);

  CLAIM(truemul_bind(&ints, &ints, &options, &kernel, &error) == TRUEMUL_OK);
  CLAIM(strcmp(truemul_kernel_format(kernel), "l") == 0);
  CLAIM(truemul_kernel_run(kernel, &ints, &column, &ints, &column, &schema, &out, &error) ==
            TRUEMUL_OK &&
        first_of(&schema, &out) == 9);
  truemul_kernel_free(kernel);
  kernel = NULL;
  options.rules = "oracle";
  CLAIM(truemul_bind(&ints, &ints, &options, &kernel, &error) == TRUEMUL_BAD_ARGUMENT);
  CLAIM(kernel == NULL && error.row == -1 && strstr(error.message, "choose from") != NULL);
}

/* One block, lent at most once at a time. */
typedef struct arena {
  unsigned char bytes[256];
  size_t lent;
} arena;

static void* lend(void* context, size_t bytes, size_t alignment) {
  arena* const pool = context;
  if (pool->lent != 0 || bytes + alignment > sizeof pool->bytes) return NULL;
  pool->lent = bytes;
  return pool->bytes + (0 - (uintptr_t)pool->bytes) % alignment;
}

static void take_back(void* context, void* memory, size_t bytes, size_t alignment) {
  arena* const pool = context;
  CLAIM(pool->lent == bytes && (size_t)((unsigned char*)memory - pool->bytes) < alignment);
  pool->lent = 0;
}

static void check_allocators(void) {
  const truemul_options options = {NULL, NULL, NULL, "l", 0, 0};
  static arena pool;
  truemul_allocator allocator = {lend, take_back, &pool};
  struct ArrowSchema schema, second_schema;
  struct ArrowArray out, second;
  truemul_error error;
  truemul_kernel* kernel = NULL;
  CLAIM(truemul_bind(&ints, &ints, &options, &kernel, &error) == TRUEMUL_OK);
  CLAIM(truemul_multiply_arrow_with(&ints, &column, &ints, &column, &options, &allocator, &schema,
                                    &out, &error) == TRUEMUL_OK &&
        pool.lent == 64);
  CLAIM(truemul_kernel_run_with(kernel, &ints, &column, &ints, &column, &allocator, &second_schema,
                                &second, &error) == TRUEMUL_NO_MEMORY);
  CLAIM(first_of(&schema, &out) == 9 && pool.lent == 0);
  CLAIM(truemul_multiply_arrow_with(&ints, &column, &ints, &column, NULL, &allocator, &schema, &out,
                                    &error) == TRUEMUL_OVERFLOW &&
        pool.lent == 0);
  CLAIM(truemul_kernel_run_with(kernel, &ints, &column, &ints, &column, &allocator, &schema, &out,
                                &error) == TRUEMUL_OK &&
        pool.lent == 64);
  allocator.deallocate = NULL;
  CLAIM(first_of(&schema, &out) == 9 && pool.lent == 0);
  CLAIM(truemul_kernel_run_with(kernel, &ints, &column, &ints, &column, &allocator, &schema, &out,
                                &error) == TRUEMUL_BAD_ARGUMENT &&
        strstr(error.message, "both allocate and deallocate") != NULL);
  truemul_kernel_free(kernel);
}

static void check_sums(void) {
  const truemul_options options = {NULL, NULL, NULL, "l", 0, 0};
  const uint8_t not_the_second = 5;
  const void* filter_buffers[] = {NULL, &not_the_second};
  struct ArrowArray filter = column;
  struct ArrowSchema schema;
  struct ArrowArray out;
  truemul_error error;
  truemul_sum* sum = NULL;
  uint8_t state[64];
  size_t size = 0;
  filter.buffers = filter_buffers;
  CLAIM(truemul_sum_bind(&ints, &ints, &options, &sum, &error) == TRUEMUL_OK);
  CLAIM(truemul_sum_add(sum, &ints, &column, &ints, &column, &filter, &error) == TRUEMUL_OK);
  size = truemul_sum_to_bytes(sum, state, sizeof state);
  CLAIM(size <= sizeof state && truemul_sum_add_bytes(sum, state, size, &error) == TRUEMUL_OK);
  state[25] ^= 1;
  CLAIM(truemul_sum_add_bytes(sum, state, size, &error) == TRUEMUL_BAD_ARGUMENT &&
        strstr(error.message, "checksum") != NULL);
  CLAIM(truemul_sum_count(sum) == 4);
  CLAIM(truemul_sum_value(sum, &schema, &out, &error) == TRUEMUL_OK &&
        first_of(&schema, &out) == 68);
  truemul_sum_free(sum);
}

static void check_groups(void) {
  const truemul_options options = {NULL, NULL, NULL, "l", 0, 0};
  const int32_t numbers[] = {0, 2, 0};
  const uint64_t mapping[] = {0, 0, 0};
  const uint8_t not_the_second = 5;
  const void* group_buffers[] = {NULL, numbers};
  struct ArrowArray groups = column;
  struct ArrowSchema schema;
  struct ArrowArray out;
  truemul_error error;
  truemul_grouped_sum* sum = NULL;
  uint8_t state[64];
  size_t size = 0;
  groups.buffers = group_buffers;
  CLAIM(truemul_grouped_sum_bind(&ints, &ints, &options, &sum, &error) == TRUEMUL_OK);
  CLAIM(truemul_grouped_sum_resize(sum, 2, &error) == TRUEMUL_OK &&
        truemul_grouped_sum_size(sum) == 2);
  CLAIM(truemul_grouped_sum_add(sum, &ints, &column, &ints, &column, &ints, &groups, NULL,
                                &error) == TRUEMUL_BAD_ARGUMENT &&
        strcmp(error.message, "group 2 is not among the 2 groups at row 1") == 0);
  CLAIM(truemul_grouped_sum_resize(sum, 3, &error) == TRUEMUL_OK);
  CLAIM(truemul_grouped_sum_add(sum, &ints, &column, &ints, &column, &ints, &groups, NULL,
                                &error) == TRUEMUL_OK);
  groups.length = 2;
  CLAIM(truemul_grouped_sum_add(sum, &ints, &column, &ints, &column, &ints, &groups, NULL,
                                &error) == TRUEMUL_BAD_ARGUMENT &&
        strstr(error.message, "unequal lengths") != NULL);
  groups.length = 3;
  groups.null_count = 1;
  group_buffers[0] = &not_the_second;
  CLAIM(truemul_grouped_sum_add(sum, &ints, &column, &ints, &column, &ints, &groups, NULL,
                                &error) == TRUEMUL_BAD_ARGUMENT &&
        strcmp(error.message, "a group number is null at row 1") == 0);
  size = truemul_grouped_sum_to_bytes(sum, 0, state, sizeof state);
  CLAIM(truemul_grouped_sum_add_bytes(sum, 0, state, size, &error) == TRUEMUL_OK);
  CLAIM(truemul_grouped_sum_to_bytes(sum, 3, state, sizeof state) == 0);
  CLAIM(truemul_grouped_sum_merge(sum, sum, mapping, &error) == TRUEMUL_OK);
  CLAIM(truemul_grouped_sum_values(sum, NULL, &schema, &out, &error) == TRUEMUL_OK &&
        out.length == 3 && out.null_count == 1 && first_of(&schema, &out) == 4900000136);
  truemul_grouped_sum_free(sum);
}

static void check_plain_buffers(void) {
  const truemul_type cents = {TRUEMUL_DECIMAL, 2, 4, 2};
  const truemul_type whole = {TRUEMUL_SIGNED, 4, 0, 0};
  const truemul_type tenths = {TRUEMUL_DECIMAL, 8, 18, 1};
  const truemul_type odd = {TRUEMUL_SIGNED, 3, 0, 0};
  const int16_t prices[] = {125, -9999};
  const uint32_t selection[] = {1, 0, 0};
  const truemul_column a = {prices, NULL, 0, 0, selection, 2};
  const truemul_column b = {values, NULL, 0, 0, NULL, 0};
  int64_t results[3];
  uint8_t validity = 0;
  const truemul_output out = {results, &validity, 0};
  uint64_t memory[3][16] = {{0}};
  void* const states[] = {memory[0], memory[1], memory[0]};
  void* const spare[] = {memory[2]};
  uint8_t bytes[256];
  truemul_error error;
  truemul_kernel* kernel = NULL;
  truemul_aggregate* mean = NULL;
  CLAIM(truemul_bind_types(&cents, &odd, NULL, NULL, &kernel, &error) == TRUEMUL_BAD_ARGUMENT);
  CLAIM(truemul_bind_types(&cents, &whole, &cents, NULL, &kernel, &error) == TRUEMUL_BAD_ARGUMENT);
  CLAIM(truemul_bind_types(&cents, &whole, &tenths, NULL, &kernel, &error) == TRUEMUL_OK &&
        truemul_kernel_type(kernel).scale == 1);
  CLAIM(truemul_kernel_run_columns(kernel, &a, &b, 3, &out, &error) == TRUEMUL_OK &&
        results[0] == -3000 && results[1] == 875000 && results[2] == -63);
  truemul_kernel_free(kernel);

  CLAIM(truemul_aggregate_bind(256, &cents, &whole, NULL, NULL, &mean, &error) ==
        TRUEMUL_BAD_ARGUMENT);
  CLAIM(truemul_aggregate_bind(TRUEMUL_WEIGHTED_MEAN, &cents, &whole, &tenths, NULL, &mean,
                               &error) == TRUEMUL_OK);
  CLAIM(truemul_aggregate_state_size(mean) == 80 &&
        truemul_aggregate_type(mean).kind == TRUEMUL_DECIMAL);
  CLAIM(truemul_aggregate_add(mean, &a, &b, 3, NULL, states, &error) == TRUEMUL_OK);
  CLAIM(truemul_aggregate_values(mean, states, 2, &out, &error) == TRUEMUL_OK &&
        results[0] == 1531 && results[1] == 13);
  CLAIM(truemul_aggregate_merge(mean, states, spare, 1, &error) == TRUEMUL_OK);
  CLAIM(truemul_aggregate_add_bytes(
            mean, spare[0], bytes, truemul_aggregate_to_bytes(mean, states[1], bytes, sizeof bytes),
            &error) == TRUEMUL_OK);
  /* (-299.97 + 87500 - 6.25) / 69998 is 1.2457. */
  CLAIM(truemul_aggregate_values(mean, spare, 1, &out, &error) == TRUEMUL_OK && results[0] == 12);
  truemul_aggregate_destroy(mean, spare, 1);
  CLAIM(truemul_aggregate_values(mean, spare, 1, &out, &error) == TRUEMUL_OK && validity % 2 == 0);
  truemul_aggregate_free(mean);
}

static void check_formulas(void) {
  struct ArrowSchema named = ints;
  struct ArrowArray rows = column;
  struct ArrowSchema* schemas[1];
  struct ArrowArray* arrays[1];
  struct ArrowSchema batch_schema = {"+s", "", NULL, 0, 1, NULL, NULL, keep_schema, NULL};
  struct ArrowArray batch = {3, 0, 0, 1, 1, buffers, NULL, NULL, keep_array, NULL};
  const truemul_options options = {NULL, NULL, "CEILING", "l", 0, 0};
  const truemul_field fields[] = {{NULL, {TRUEMUL_SIGNED, 4, 0, 0}},
                                  {NULL, {TRUEMUL_SIGNED, 4, 0, 0}}};
  const truemul_type cents = {TRUEMUL_DECIMAL, 8, 18, 2};
  const truemul_column columns[] = {{values, NULL, 0, 0, NULL, 0}, {values, NULL, 0, 1, NULL, 0}};
  int64_t results[3] = {0};
  uint8_t validity = 0;
  const truemul_output plain = {results, &validity, 0};
  uint64_t state[5] = {0};
  void* states[3];
  struct ArrowSchema schema = {0};
  struct ArrowArray out = {0};
  truemul_error error;
  truemul_formula* formula = NULL;
  truemul_sum* sum = NULL;
  truemul_grouped_sum* groups = NULL;
  truemul_aggregate* aggregate = NULL;
  named.name = "x";
  schemas[0] = &named;
  arrays[0] = &rows;
  batch_schema.children = schemas;
  batch.children = arrays;
  states[0] = states[1] = states[2] = state;

  CLAIM(truemul_evaluate_arrow("x * x / 2", &batch_schema, &batch, &options, NULL, &schema, &out,
                               &error) == TRUEMUL_OK &&
        first_of(&schema, &out) == 5);
  CLAIM(truemul_evaluate_arrow("1 / (x + 5)", &batch_schema, &batch, &options, NULL, &schema, &out,
                               &error) == TRUEMUL_DIVISION_BY_ZERO &&
        error.row == 2);
  CLAIM(truemul_formula_bind("x +", &batch_schema, &options, &formula, &error) ==
            TRUEMUL_BAD_TEXT &&
        strstr(error.message, "at position 3") != NULL);
  CLAIM(truemul_formula_bind("x", &batch_schema, NULL, &formula, &error) == TRUEMUL_BAD_ARGUMENT &&
        formula == NULL);

  CLAIM(truemul_formula_bind_types("b / a", fields, 1, &cents, NULL, &formula, &error) ==
        TRUEMUL_BAD_ARGUMENT);
  CLAIM(truemul_formula_bind_types("b / a", fields, 2, &cents, NULL, &formula, &error) ==
        TRUEMUL_OK);
  CLAIM(truemul_formula_run_columns(formula, columns, 2, 3, &plain, &error) == TRUEMUL_OK &&
        results[1] == 2333333 && results[2] == -167);
  CLAIM(truemul_formula_run_columns(formula, NULL, 2, 3, &plain, &error) == TRUEMUL_BAD_ARGUMENT);
  truemul_formula_free(formula);

  CLAIM(truemul_sum_bind_formula("x * (x - 1)", &batch_schema, &options, &sum, &error) ==
        TRUEMUL_OK);
  CLAIM(truemul_sum_add_batch(sum, &batch_schema, &batch, NULL, &error) == TRUEMUL_OK);
  CLAIM(truemul_sum_value(sum, &schema, &out, &error) == TRUEMUL_OK &&
        first_of(&schema, &out) == 4899930036);
  truemul_sum_free(sum);

  CLAIM(truemul_grouped_sum_bind_formula("x + 1", &batch_schema, &options, &groups, &error) ==
        TRUEMUL_OK);
  CLAIM(truemul_grouped_sum_resize(groups, 4, &error) == TRUEMUL_OK);
  CLAIM(truemul_grouped_sum_add_batch(groups, &batch_schema, &batch, &ints, &column, NULL,
                                      &error) == TRUEMUL_BAD_ARGUMENT &&
        strcmp(error.message, "group 70000 is not among the 4 groups at row 1") == 0);
  truemul_grouped_sum_free(groups);

  CLAIM(truemul_aggregate_bind_formula("a - 0.5 * b", fields, 2, &cents, NULL, &aggregate,
                                       &error) == TRUEMUL_OK);
  CLAIM(truemul_aggregate_state_size(aggregate) == sizeof state);
  CLAIM(truemul_aggregate_add_columns(aggregate, columns, 2, 3, NULL, states, &error) ==
        TRUEMUL_OK);
  CLAIM(truemul_aggregate_values(aggregate, states, 1, &plain, &error) == TRUEMUL_OK &&
        results[0] == 6999350);
  truemul_aggregate_free(aggregate);
}

int main(void) {
  check_products();
  check_allocators();
  check_sums();
  check_groups();
  check_plain_buffers();
  check_formulas();
  return failures != 0;
}
