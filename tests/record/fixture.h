/* SPDX-License-Identifier: MIT */
#pragma once

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <vitals/reader.h>

#include "tests/support/harness.h"
#include "tests/support/scratch.h"

struct options {
	double rate_hz;
	const char *map;
	size_t read_size;
};

/* All that a reader made of a file. */
struct outcome {
	int open_code;
	int code; /* of the open, or else of the last read */
	struct vitals_error error;
	double rate_hz;
	size_t n_signals;
	char signals[512]; /* "red=RED ir=column 2" */
	char notes[2048];
	size_t n_frames;
	uint64_t n_lost;
	size_t n_gaps;
	size_t first_gap_at; /* the count of frames before it */
	float *samples;
};

/* Each result is valid until the next but one. */
const struct outcome *read_path(const char *path, struct options options);
const struct outcome *read_text(const char *text, struct options options);

#define READ_PATH(path, ...) read_path(path, (struct options){ __VA_ARGS__ })
#define READ_TEXT(text, ...) read_text(text, (struct options){ __VA_ARGS__ })

/* The samples as text, with frames set off by semicolons: "1 2; nan 4". */
const char *samples_of(const struct outcome *outcome);

/* Whether the frames of `part` are the first frames of `whole`. */
bool starts_with_frames(const struct outcome *whole, const struct outcome *part);

/* Opens a scratch file to be written with stdio; finish_file() closes it and gives its path. */
FILE *start_file(void);
const char *finish_file(FILE *file);

const char *write_gzip(const char *name, const char *mode, const char *text);

/* The next of a seeded series, below `limit`. */
uint32_t random_below(uint64_t *state, uint32_t limit);
