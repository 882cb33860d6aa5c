/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/trace.h"

#define RHYTHM_BINS 112

/* What the spectrum of the last seconds says about the pulse, without looking for beats. */
struct rhythm {
	float tuning[RHYTHM_BINS];

	float per_minute; /* the best fundamental; 0 while the trace is too short */
	float contrast;	  /* power at its harmonics over power between them */
	float rival; /* the strongest line that is no harmonic, against the strongest that is */
	float skew;  /* of the slope: positive if the signal rises faster than it falls */
	float slope_rms;
	float recent_share; /* RMS slope of the newest seconds, against the whole window */
	float hiss;	    /* the share of the slope's power that lies above any pulse rate */
};

void rhythm_init(struct rhythm *rhythm);
void rhythm_update(struct rhythm *rhythm, const struct trace *trace);
