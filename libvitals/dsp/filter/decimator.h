/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>

/*
 * Turns each burst of `factor` conversions into their mean. Four times as many give one more bit,
 * provided that noise of about half a step makes the converter visit the codes on either side.
 */
struct decimator {
	unsigned factor;
	unsigned n_taken;
	double sum;
};

/* An empty one. `factor` is at least 1. */
static inline struct decimator decimator_by(unsigned factor)
{
	return (struct decimator){ .factor = factor };
}

/* The whole factor that brings `rate_hz` nearest to `wanted_hz`; 1 if it is already lower. */
static inline unsigned decimator_factor(double rate_hz, double wanted_hz)
{
	return rate_hz > wanted_hz ? (unsigned)(rate_hz / wanted_hz + 0.5) : 1;
}

/* From the middle of a burst to its last conversion, in conversions. */
static inline double decimator_delay(const struct decimator *decimator)
{
	return (decimator->factor - 1) / 2.0;
}

/* Returns true at the end of a burst, with its mean in `out`, on the scale of `in`. */
static inline bool decimator_step(struct decimator *decimator, double in, double *out)
{
	decimator->sum += in;
	if (++decimator->n_taken < decimator->factor)
		return false;
	*out = decimator->sum / decimator->factor;
	*decimator = decimator_by(decimator->factor);
	return true;
}
