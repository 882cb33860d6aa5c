/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/adaptive/pulse.h"
#include "libvitals/dsp/ppg/adaptive/rhythm.h"
#include "libvitals/dsp/ppg/method.h"

/* The default PPG method. */
struct adaptive_ppg {
	const struct vitals_settings *settings;
	bool is_counts;
	struct trace trace;
	struct rhythm rhythm;
	struct pulse_finder finder;
	struct pulse_log log;

	int64_t flawed_at[N_FLAWS]; /* the newest sample with each flaw */
	float skew;		    /* a slow mean of the rhythm's, which gives the polarity */
	unsigned n_skews;
	bool is_tuned;
	unsigned doubtful_s; /* since the pulse was last trusted */
	struct {
		float per_minute;
		float slope;
	} trusted;	  /* as it was then */
	float likeness;	  /* a running mean over the newest beats */
	double announced; /* the position of the last beat sent out */
};

void adaptive_ppg_init(struct adaptive_ppg *ppg, const struct ppg_setup *setup);
void adaptive_ppg_restart(struct adaptive_ppg *ppg, const struct light *first, double time_s);

/* Says that the coming frame has a flaw. */
void adaptive_ppg_mark(struct adaptive_ppg *ppg, enum flaw flaw);

/* Returns true if it found a beat. */
bool adaptive_ppg_step(struct adaptive_ppg *ppg, const struct light *light, struct beat *beat);

/* Call it once a second. */
struct ppg_readings adaptive_ppg_read(struct adaptive_ppg *ppg);

/* 1 if the pulse signal rises with blood volume, -1 if it falls, and 0 until there is a guess. */
int adaptive_ppg_polarity(const struct adaptive_ppg *ppg);

/* Whether a pulse is trusted, or was a short while ago and has not faded. */
bool adaptive_ppg_has_pulse(const struct adaptive_ppg *ppg);
