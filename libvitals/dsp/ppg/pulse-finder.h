/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/trace.h"

/* A steepest rise of the pulse signal. Positions and lengths are in samples of the trace. */
struct upstroke {
	double position;
	float strength;
};

/* What the finder should expect. */
struct pulse_model {
	float polarity; /* 1 if the signal rises with blood volume, else -1 */
	float period;
	int half_width; /* of the kernel that measures slope */
	float strength; /* of a usual upstroke */
};

/* Picks the upstrokes that are beats from among those of dicrotic waves and noise. */
struct pulse_finder {
	struct pulse_model model;
	int64_t next;		 /* the sample to look at next */
	float slopes[2];	 /* at the two samples before it, newest first */
	struct upstroke pending; /* waiting for a stronger neighbour; strength 0 if none */
	struct upstroke last;
};

/* The strength of a usual upstroke in the last seconds of the trace, for the rest of `model`. */
float pulse_model_survey(const struct pulse_model *model, const struct trace *trace);

/* Forgets all beats, and goes back to sample `first`. */
void pulse_finder_rewind(struct pulse_finder *finder, int64_t first);

/* Goes on through the trace; returns true with the next beat, or false at its end. */
bool pulse_finder_next(struct pulse_finder *finder, const struct trace *trace,
		       struct upstroke *beat);
