/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

#include "common/macro.h"

/* Where a driver broke a rule of the chip, or relied on behaviour that no source describes. */
struct violations {
	unsigned count;
	char first[160];
	/* The chip has changed under the driver, which cannot know yet. */
	bool excused;
};

_printf_(2, 3) static inline void violate(struct violations *violations, const char *format, ...)
{
	va_list arguments;

	if (violations->excused || violations->count++)
		return;
	va_start(arguments, format);
	vsnprintf(violations->first, sizeof(violations->first), format, arguments);
	va_end(arguments);
}
