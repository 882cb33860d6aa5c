/* SPDX-License-Identifier: MIT */
#pragma once

#include <stddef.h>

#include "common/macro.h"

/*
 * Files in a private folder that goes when the test program ends. Each function returns a path
 * that stays valid until then, and aborts the test on failure.
 */

/* Creates nothing. "" names the folder itself. */
const char *scratch_path(const char *name);

const char *scratch_write(const char *name, const void *bytes, size_t size);
_printf_(2, 3) const char *scratch_printf(const char *name, const char *format, ...);

/* Any file's whole content, with a NUL after it. The caller frees it. `size` may be NULL. */
char *file_read(const char *path, size_t *size);
