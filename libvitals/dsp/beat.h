/* SPDX-License-Identifier: MIT */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <vitals/role.h>

/* A beat as a method finds it. What it cannot say is NaN. */
struct beat {
	enum vitals_role source;
	double time_s;
	double interval_s;	/* since the beat before */
	float amplitude;	/* of the QRS or the pulse, above 0, on any steady scale */
	float baseline;		/* the level that it stands on, on the same scale */
	float earlier_baseline; /* the same, half an interval earlier */
	float width_s;		/* its area over its amplitude */
	bool is_odd;		/* unlike its neighbours in shape: ectopic, or an artefact */
};

/* Where beats are sent. `frame` is the number of the newest frame seen. */
struct beat_sink {
	void (*take)(void *context, const struct beat *beat, uint64_t frame);
	void *context;
};

/* A beat of which only the time is known. */
static inline struct beat beat_at(enum vitals_role source, double time_s)
{
	return (struct beat){ source, time_s, NAN, NAN, NAN, NAN, NAN, false };
}
