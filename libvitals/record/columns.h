/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/record/cell.h"
#include "libvitals/record/format.h"

enum content {
	CONTENT_NOTHING,
	CONTENT_TEXT,
	CONTENT_NUMBERS,
	CONTENT_RISING,	 /* numbers that hardly ever fall */
	CONTENT_COUNTER, /* numbers that go up by one */
	CONTENT_STAMPS,
};

struct column {
	char name[NAME_SIZE]; /* may be empty */
	enum content content;
};

/* What a file offers, in any format. */
struct columns {
	size_t count;
	struct column at[MAX_COLUMNS + 2];
};

/* Its name, or "column 3". */
const char *column_label(const struct columns *columns, size_t index, char buffer[NAME_SIZE]);

bool column_is_time(const struct column *column);

/* Finds what a user means by a name or a number from 1. */
int columns_find(const struct columns *columns, const char *wanted, size_t *ret,
		 struct vitals_error *error);

/* Sets the signals of the recording: by its map if that has any, or else by their names. */
int columns_choose_signals(const struct columns *columns, struct recording *recording,
			   struct vitals_error *error);

int refuse_too_many_signals(struct vitals_error *error);
