/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdlib.h>
#include <sys/param.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)

#define _cleanup_(function) __attribute__((cleanup(function)))
#define _printf_(format_index, first_index) \
	__attribute__((format(printf, format_index, first_index)))
#define _unused_ __attribute__((unused))

/* Defines destructor##p, for use as _cleanup_(destructor##p). */
#define DEFINE_CLEANUP(type, destructor)                        \
	static inline void destructor##p(typeof(type) *pointer) \
	{                                                       \
		if (*pointer)                                   \
			destructor(*pointer);                   \
	}

/* Hands over a pointer that a cleanup attribute would otherwise free. */
#define TAKE(pointer)                              \
	({                                         \
		typeof(pointer) taken = (pointer); \
		(pointer) = NULL;                  \
		taken;                             \
	})

static inline void freep(void *pointer)
{
	free(*(void **)pointer);
}
