/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/window-fusion/history.h"

/* The highest value since the last peak. It is a peak itself once it has lasted a window. */
struct peak_watch {
	int64_t position;
	float value;
	bool has_risen; /* if not, it is only the place on a slope where watching began */
};

/* A systole, which is a valley of the light, with the diastolic peak before it. */
struct window_beat {
	int64_t peak_at, valley_at;
	float peak, valley; /* of the wave */
	double steepest_at;
	bool has_own_peak; /* if not, it shares that of the beat before */
};

/* The window method: a dicrotic wave lies too close to its beat to last a whole window. */
struct window {
	struct peak_watch peaks, valleys;
	struct peak_watch last_peak;
	int64_t last_valley_at;
};

void window_restart(struct window *window);

/*
 * Looks at the newest value of the wave. The width is in samples and may change at any time; while
 * it is NaN, nothing is found. Returns whether a beat was.
 */
bool window_step(struct window *window, const struct history *history, double width,
		 struct window_beat *beat);
