/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdint.h>

#define DELAY_LINE_LENGTH 512

/* The newest samples of a signal, by their number. Spans include both of their ends. */
struct delay_line {
	float samples[DELAY_LINE_LENGTH];
	int64_t newest;
};

/* The next sample is number 0, and all before it are `value`. */
void delay_line_fill(struct delay_line *line, float value);

static inline void delay_line_push(struct delay_line *line, float value)
{
	line->samples[(uint64_t)++line->newest % DELAY_LINE_LENGTH] = value;
}

static inline int64_t delay_line_oldest(const struct delay_line *line)
{
	return line->newest - DELAY_LINE_LENGTH + 1;
}

static inline double delay_line_at(const struct delay_line *line, int64_t number)
{
	return line->samples[(uint64_t)number % DELAY_LINE_LENGTH];
}

double delay_line_sum(const struct delay_line *line, int64_t first, int64_t last);

/* The number of the highest sample if `sign` is 1, and of the lowest if it is -1. */
int64_t delay_line_extreme(const struct delay_line *line, int64_t first, int64_t last, int sign);

/* Where the signal rises fastest, to a fraction of a sample. It reads one more on each side. */
double delay_line_steepest(const struct delay_line *line, int64_t first, int64_t last);
