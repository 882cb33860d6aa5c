/* SPDX-License-Identifier: MIT */
#pragma once

#include <math.h>
#include <stdint.h>
#include <vitals/reading.h>
#include <vitals/role.h>

#define N_QUANTITIES (VITALS_RESPIRATION_RATE + 1)

/* Rates and SpO2 are means over this long, as on clinical monitors. */
#define AVERAGING_S 8

static inline struct vitals_reading reading_ok(double value)
{
	return (struct vitals_reading){ value, VITALS_STATUS_OK };
}

static inline struct vitals_reading reading_withheld(enum vitals_status why)
{
	return (struct vitals_reading){ NAN, why };
}

struct beat {
	enum vitals_role source;
	double time_s;
	double interval_s; /* NaN if the beat before is unknown */
};

/* Where a detector sends its beats. `frame` is the number of the newest frame that it has seen. */
struct beat_sink {
	void (*take)(void *context, const struct beat *beat, uint64_t frame);
	void *context;
};
