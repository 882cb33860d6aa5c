/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/beat.h"
#include "libvitals/dsp/readings.h"
#include "libvitals/dsp/settings.h"

/* Finds breathing in the beats of one signal. */
struct respiration_method {
	/* One allocation, for free(). `settings` outlives the method. */
	int (*create)(void **ret, const struct vitals_settings *settings,
		      struct vitals_error *error);
	/* Beats come in order of time, and may stop for any length of it. */
	void (*take)(void *method, const struct beat *beat);
	/* Breaths a minute. Called each second. */
	struct vitals_reading (*read)(void *method, double now_s);
};

extern const struct respiration_method adaptive_respiration_method, zero_crossing_method;
