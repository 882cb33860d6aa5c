/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/adaptive/adaptive.h"
#include "libvitals/dsp/ppg/method.h"

/*
 * The default method always runs. If a reference method is chosen, that one gives the beats and
 * numbers, and the default gives it the polarity and vouches for it.
 */
struct pulse_methods {
	struct adaptive_ppg adaptive;
	const struct ppg_method *reference; /* or NULL */
	void *state;
	bool is_checked;
	int polarity; /* that the reference method was started with; 0 while it is not running */
	int wanted_polarity;
	bool is_counts;
};

int pulse_methods_init(struct pulse_methods *methods, const struct ppg_setup *setup,
		       struct vitals_error *error);
void pulse_methods_done(struct pulse_methods *methods);

/* As in struct ppg_method. */
void pulse_methods_restart(struct pulse_methods *methods, const struct light *first, double time_s);
void pulse_methods_mark(struct pulse_methods *methods, enum flaw flaw);
bool pulse_methods_step(struct pulse_methods *methods, const struct light *light, double time_s,
			struct beat *beat);
struct ppg_readings pulse_methods_read(struct pulse_methods *methods);
