/* SPDX-License-Identifier: MIT */
#pragma once

#include <math.h>

/* A first-order IIR low-pass: each sample moves the level by a small share of their difference. */
struct level_tracker {
	double share;
	double level;
};

/* It follows 63 % of a step in `time_s`. */
static inline struct level_tracker level_tracker_at(double level, double time_s, double rate_hz)
{
	return (struct level_tracker){ -expm1(-1 / (time_s * rate_hz)), level };
}

/* Returns `in` without the level. */
static inline double level_tracker_step(struct level_tracker *tracker, double in)
{
	tracker->level += tracker->share * (in - tracker->level);
	return in - tracker->level;
}
