/* SPDX-License-Identifier: MIT */
#pragma once

#include <math.h>

#include "libvitals/dsp/ppg/adaptive/pulse-finder.h"

/* What rises more slowly is a breath or a drift. */
#define PULSE_SLOWEST_RISE_S 0.45f

/* One beat, measured against the one before it. Without one before, those members are NaN. */
struct pulse {
	struct upstroke upstroke;
	float interval;		    /* in samples of the trace */
	float likeness;		    /* the correlation of their slopes */
	float swing;		    /* how far their strengths differ, as a logarithm */
	float rise_s;		    /* how long its height would take at its steepest slope */
	float height;		    /* peak to peak, in the pulse signal's units */
	float width_s;		    /* area over height */
	float level, earlier_level; /* means over one cycle; the second ends half a cycle before */
	float perfusion;	    /* peak to peak over DC; NaN if clipped or shapeless */
	float ratio;		    /* of ratios; NaN then too, and without red and infrared */
	float colour_match;	    /* the correlation of red with infrared */
};

/* `before` is NULL if unknown. `is_whole` says that the converter clipped neither beat. */
struct pulse pulse_measure(const struct trace *trace, const struct pulse_model *model,
			   struct upstroke upstroke, const struct upstroke *before, bool is_whole);

/* Twelve seconds at the top rate. */
#define PULSE_LOG_LENGTH 48

struct pulse_log {
	struct pulse pulses[PULSE_LOG_LENGTH];
	uint64_t n_added;
};

static inline void pulse_log_add(struct pulse_log *log, const struct pulse *pulse)
{
	log->pulses[log->n_added++ % PULSE_LOG_LENGTH] = *pulse;
}

/* Lists, newest first, the pulses whose whole interval lies after `since`. Returns how many. */
size_t pulse_log_since(const struct pulse_log *log, double since,
		       const struct pulse *pulses[static PULSE_LOG_LENGTH]);
