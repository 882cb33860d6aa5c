/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <strings.h>

#include "common/macro.h"

/* Reads yes or no, in any of the usual spellings. Anything else leaves *on alone. */
static inline bool switch_parse(const char *text, bool *on)
{
	static const char *const WORDS[] = { "no", "yes", "false", "true", "off", "on", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(WORDS); i++) {
		if (strcasecmp(text, WORDS[i]) == 0) {
			*on = i % 2;
			return true;
		}
	}
	return false;
}
