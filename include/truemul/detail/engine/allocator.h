/* Where output arrays get their memory, for C and C++ alike. */
#ifndef TRUEMUL_ALLOCATOR_H
#define TRUEMUL_ALLOCATOR_H

/* NOLINTBEGIN(modernize-*): this is C */
#include <stddef.h>

/* An output array takes one block, and gives it back when it is released, on the thread that
 * releases it. The structure is copied, but `context` must outlive every such array. With both
 * functions NULL, the memory comes from operator new. Neither function may throw. */
typedef struct truemul_allocator {
  /* Returns `bytes` at a multiple of `alignment`, or NULL if there is no memory. `bytes` is a
   * multiple of `alignment`, and never 0. */
  void* (*allocate)(void* context, size_t bytes, size_t alignment);
  void (*deallocate)(void* context, void* memory, size_t bytes, size_t alignment);
  void* context;
} truemul_allocator;
/* NOLINTEND(modernize-*) */

#endif /* TRUEMUL_ALLOCATOR_H */
