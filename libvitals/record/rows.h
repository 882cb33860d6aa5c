/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/record/pairs.h"
#include "libvitals/record/table.h"

/* The chosen signals of a text, row by row, whether it is a table or a log of named values. */
struct rows {
	struct recording *recording;
	struct lines *lines;
	struct columns columns;
	bool is_log;
	struct table table;
	struct pairs pairs;

	size_t time_column; /* or NO_COLUMN */
	bool has_stamps;    /* the times are times of day, in a column or before each line */
	double last_stamp_s;

	uint64_t line_number; /* of the latest row */
	bool is_counting;
	struct damage {
		uint64_t count;
		uint64_t first_line;
	} skipped, unreadable;
};

/* `rows` starts zeroed. It finds the layout, chooses the columns, and is left looking ahead. */
int rows_open(struct rows *rows, const char *path, struct recording *recording,
	      struct vitals_error *error);
void rows_close(struct rows *rows);

/* As for lines. After rows_commit(), lines that are not rows are counted in the notes. */
void rows_rewind(struct rows *rows);
void rows_commit(struct rows *rows);
bool rows_next(struct rows *rows, struct row *row, bool may_wait);

/* The number of the first line of samples. */
uint64_t rows_first_line(const struct rows *rows);
