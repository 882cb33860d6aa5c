/* SPDX-License-Identifier: MIT */
#pragma once

#include <stddef.h>

/* Every request for memory in this process so far, the C library's own included. */
struct heap_use {
	size_t n_allocations;
	size_t bytes;
};

struct heap_use heap_use(void);
