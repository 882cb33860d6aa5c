/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/adaptive/trace.h"

#define PULSE_MAX_HALF_WIDTH 10

/* A steepest rise of the pulse signal. Positions and lengths are in samples of the trace. */
struct upstroke {
	double position;
	float strength;
	bool rivalled; /* another as strong was passed over for it */
};

/* What the finder should expect. */
struct pulse_model {
	float polarity; /* 1 if the signal rises with blood volume, else -1 */
	float period;
	int half_width; /* of the kernel that measures slope */
	float strength; /* of a usual upstroke */
	float hiss;	/* from 0 for a smooth signal to 1 for white noise */
};

/* Picks the upstrokes that are beats from among those of dicrotic waves and noise. */
struct pulse_finder {
	struct pulse_model model;
	int64_t next;		 /* the sample to look at next */
	float slopes[2];	 /* at the two samples before it, newest first */
	struct upstroke pending; /* waiting to see whether a better one follows */
	float pending_merit;	 /* 0 if none is pending */
	double pending_until;
	struct upstroke last, before_last; /* at minus infinity if unknown */
};

/* Fits the model to a polarity, a period and the last seconds of the trace. */
void pulse_finder_tune(struct pulse_finder *finder, const struct trace *trace, float polarity,
		       float period, float hiss);

/* Forgets all beats, and goes back to sample `first`. */
void pulse_finder_rewind(struct pulse_finder *finder, int64_t first);

/* Goes on through the trace; returns true with the next beat, or false at its end. */
bool pulse_finder_next(struct pulse_finder *finder, const struct trace *trace,
		       struct upstroke *beat);
