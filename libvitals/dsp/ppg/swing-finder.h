/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A trough and the peak that follows it, as sample numbers. */
struct swing {
	int64_t trough, peak;
};

/* Finds troughs and peaks in a signal of any offset and scale, against its recent swings. */
struct swing_finder {
	double threshold;			   /* the least rise, as a share of `size` */
	double fading, silent_fading;		   /* of `size`, for each sample */
	int64_t silence, longest_wait, n_learning; /* in samples */

	double size; /* the largest recent rise */
	double low, high;
	struct swing swing;
	bool has_risen;
	int64_t found_at;
	int64_t next; /* the number of the coming sample */
};

/* The next sample is number 0. */
void swing_finder_init(struct swing_finder *finder, double threshold, double memory_s,
		       double rate_hz);

/* Returns true once a peak is over, which is at least one sample after it. */
bool swing_finder_step(struct swing_finder *finder, double value, struct swing *ret);
