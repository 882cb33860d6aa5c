// SPDX-License-Identifier: MIT
/* Stands in front of glibc's allocator, to see what --wrap would miss, such as qsort(). */
#include <errno.h>
#include <stdlib.h>

#include "tests/bench/heap.h"

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *pointer, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

static struct heap_use use;

static void *counted(void *pointer, size_t size)
{
	use.n_allocations++;
	use.bytes += size;
	return pointer;
}

struct heap_use heap_use(void)
{
	return use;
}

void *malloc(size_t size)
{
	return counted(__libc_malloc(size), size);
}

void *calloc(size_t count, size_t size)
{
	return counted(__libc_calloc(count, size), count * size);
}

void *realloc(void *pointer, size_t size)
{
	return counted(__libc_realloc(pointer, size), size);
}

void *aligned_alloc(size_t alignment, size_t size)
{
	return counted(__libc_memalign(alignment, size), size);
}

int posix_memalign(void **ret, size_t alignment, size_t size)
{
	*ret = aligned_alloc(alignment, size);
	return *ret ? 0 : ENOMEM;
}
