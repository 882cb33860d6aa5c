/* SPDX-License-Identifier: MIT */
#pragma once

#include <stddef.h>

#define AMPLITUDE_LOG_LENGTH 256

/* What a series of amplitudes looks like against one centred moving average of it. */
struct baseline_view {
	unsigned n_crossings;
	unsigned n_turns; /* changes of sign in the baseline's slope: a flat one has many */
	double cycle;	  /* the mean length of the whole cycles, in entries; NaN without one */
	double variation; /* their RMS deviation, as a share of that */
	double depth;	  /* the mean distance from the baseline, as a share of the baseline */
};

/* `amplitudes` has `span + length` entries, all above 0. The middle `span` are looked at. */
struct baseline_view baseline_look(const float *amplitudes, size_t span, size_t length);
