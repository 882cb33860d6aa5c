/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/method.h"

/* Holds AVERAGING_S of strokes at the shortest refractory time that can be set, 150 ms. */
#define STROKE_LOG_LENGTH 56

/* One pulse, as a method that works from troughs and peaks has measured it. */
struct stroke {
	double trough_s, steepest_s, peak_s;
	double amplitude, baseline;
	double perfusion; /* AC over DC of infrared, or else of the only colour; NaN without DC */
	double ratio;	  /* NaN without both colours */
};

/* Makes beats of strokes, and readings of the last seconds of them. */
struct stroke_log {
	const struct vitals_settings *settings;
	double refractory_s;

	struct logged_stroke {
		double peak_s;
		float period_s; /* from peak to peak */
		float perfusion, ratio;
	} strokes[STROKE_LOG_LENGTH];
	uint64_t n_added;
	double steepest_s; /* of the newest */
	double start_s;
	double flawed_until_s[N_FLAWS];
};

void stroke_log_init(struct stroke_log *log, const struct vitals_settings *settings,
		     double refractory_s, double start_s);
void stroke_log_mark(struct stroke_log *log, enum flaw flaw, double until_s);

/* Returns true if the stroke counts as a beat. */
bool stroke_log_add(struct stroke_log *log, const struct stroke *stroke, struct beat *beat);

/* `now_s` is how far the method has searched. */
struct ppg_readings stroke_log_read(const struct stroke_log *log, double now_s);
