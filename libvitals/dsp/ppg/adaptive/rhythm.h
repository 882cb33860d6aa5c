/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/adaptive/trace.h"

#define RHYTHM_BINS 112

/* What the spectrum of the last seconds says about the pulse, without looking for beats. */
struct rhythm {
	float tuning[RHYTHM_BINS];
	float lasting[RHYTHM_BINS]; /* a slow mean of the spectra, in which noise evens out */
	unsigned n_spectra;
	unsigned age_s; /* of the last one */

	float per_minute;  /* the best fundamental; 0 while the trace is too short */
	unsigned steady_s; /* how long it has stayed there */
	float contrast;	   /* power at its harmonics over power between them */
	float rival; /* the strongest line that is no harmonic, against the strongest that is */
	float prominence; /* of its harmonics in the lasting spectrum, as a sum of logarithms */

	float skew;	    /* of the slope: positive if the signal rises faster than it falls */
	float recent_slope; /* RMS over the newest seconds, in the signal's units a second */
	float recent_share; /* that, against the whole window */
	float hiss;	    /* from 0 for a smooth signal to 1 for white noise */
};

void rhythm_init(struct rhythm *rhythm);
void rhythm_restart(struct rhythm *rhythm);

/* Call it once a second. Without the spectrum, only what the slopes show is renewed. */
void rhythm_update(struct rhythm *rhythm, const struct trace *trace, bool with_spectrum);
