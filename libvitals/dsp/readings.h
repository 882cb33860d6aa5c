/* SPDX-License-Identifier: MIT */
#pragma once

#include <math.h>
#include <vitals/reading.h>

#define N_QUANTITIES (VITALS_ARRIVAL_TIME + 1)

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

/* A reference method's reading, if the default method has one within `tolerance` of it. */
static inline struct vitals_reading if_confirmed(struct vitals_reading claimed,
						 struct vitals_reading own, double tolerance)
{
	if (own.status != VITALS_STATUS_OK)
		return own;
	if (fabs(claimed.value - own.value) > tolerance)
		return reading_withheld(VITALS_STATUS_NOISY);
	return claimed;
}

/* Within 5 a minute or 10 %, whichever is more. */
static inline struct vitals_reading rate_if_confirmed(struct vitals_reading claimed,
						      struct vitals_reading own)
{
	return if_confirmed(claimed, own, fmax(5, 0.1 * own.value));
}
