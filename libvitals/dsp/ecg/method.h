/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/beat.h"
#include "libvitals/dsp/readings.h"
#include "libvitals/dsp/settings.h"

/* A reference ECG method. It sees only finite samples of any scale, in unbroken stretches. */
struct ecg_method {
	/* One allocation, for free(). It refuses rates and parameters that cannot work together. */
	int (*create)(void **ret, double rate_hz, const struct vitals_settings *settings,
		      struct vitals_error *error);
	/* Begins a stretch; the next step has the same sample, taken at `time_s`. */
	void (*restart)(void *method, float first, double time_s);
	/* The coming sample is missing, and the last stands in for it. No interval may span it. */
	void (*mark_gap)(void *method);
	/* Returns true if it found a beat. */
	bool (*step)(void *method, float sample, struct beat *beat);
	/* The heart rate. Called once a second during a stretch. */
	struct vitals_reading (*read)(void *method);
};

extern const struct ecg_method pan_tompkins_method;
