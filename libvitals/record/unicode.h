/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdint.h>

#include "libvitals/record/span.h"

#define UTF8_MAX_BYTES 4

/* Writes a code point, and returns the count of bytes. */
size_t utf8_put(char *out, uint32_t code);

/*
 * Copies text as UTF-8 that is safe to print and easy to compare. A byte that is not UTF-8 counts
 * as Latin-1. Full-width forms, the minus sign and the micro sign become ASCII; control characters
 * and unusual spaces become a space. The result is cut to fit, and ends with a NUL.
 */
void unicode_fold(struct span text, char *out, size_t size);
