/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/pulse-finder.h"

/* One beat, measured against the one before it. Without one before, those members are NaN. */
struct pulse {
	struct upstroke upstroke;
	float interval;	    /* in samples of the trace */
	float likeness;	    /* of shape and size: 1 if the same, 0 if unrelated */
	float rise_s;	    /* from foot to peak */
	float height;	    /* peak to peak, in the pulse signal's units */
	float perfusion;    /* peak to peak over DC; NaN without raw counts, or if clipped */
	float ratio;	    /* of ratios; NaN without red and infrared, or if clipped */
	float colour_match; /* the correlation of red with infrared */
};

/* `before` is NULL if unknown. `is_whole` says that the converter clipped neither beat. */
struct pulse pulse_measure(const struct trace *trace, const struct pulse_model *model,
			   struct upstroke upstroke, const struct upstroke *before, bool is_whole);

/* Nine seconds at the top rate. */
#define PULSE_LOG_LENGTH 48

struct pulse_log {
	struct pulse pulses[PULSE_LOG_LENGTH];
	uint64_t n_added;
};

static inline void pulse_log_add(struct pulse_log *log, const struct pulse *pulse)
{
	log->pulses[log->n_added++ % PULSE_LOG_LENGTH] = *pulse;
}

/* The pulse `age` before the newest, if it is kept and came after `since`; else NULL. */
static inline const struct pulse *pulse_log_get(const struct pulse_log *log, size_t age,
						double since)
{
	if (age >= log->n_added || age >= PULSE_LOG_LENGTH)
		return NULL;

	const struct pulse *pulse = &log->pulses[(log->n_added - 1 - age) % PULSE_LOG_LENGTH];

	return pulse->upstroke.position >= since ? pulse : NULL;
}
