/* SPDX-License-Identifier: MIT */
#pragma once

#include <stddef.h>
#include <vitals/error.h>
#include <vitals/role.h>

#include "libvitals/record/name.h"

/* The user's choice of columns, each a name or a number. */
struct map {
	size_t n_signals;
	enum vitals_role roles[VITALS_MAX_SIGNALS];
	char columns[VITALS_MAX_SIGNALS][NAME_SIZE];
	char time[NAME_SIZE]; /* empty unless given */
};

/* Returns 0, or -EINVAL and leaves *map alone. */
int map_parse(struct map *map, const char *text, struct vitals_error *error);
