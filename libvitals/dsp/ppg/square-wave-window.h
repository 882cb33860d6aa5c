/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/filter/delay-line.h"
#include "libvitals/dsp/filter/level-tracker.h"
#include "libvitals/dsp/ppg/square-wave-settings.h"

#define SQUARE_WINDOW_CYCLES 5

/* A window of -1, +1, +1 and -1 in four equal quarters, whose width follows the pulse. */
struct square_window {
	const struct square_wave_settings *settings;
	double rate_hz;
	int64_t quarter; /* in samples */

	struct level_tracker coupling;
	struct signal_range {
		double low, high;
	} range, earlier_range;
	int64_t n_samples;

	bool in_systole;
	int64_t systole_at; /* -1 before the first */
	float cycles[SQUARE_WINDOW_CYCLES];
	uint64_t n_cycles;
};

/* The signal rises with blood volume, and starts at `first`. */
void square_window_init(struct square_window *window, const struct square_wave_settings *settings,
			double first, double rate_hz);

/* Times the systoles by a plain threshold, and sets the width from them. */
void square_window_follow(struct square_window *window, double value);

/* How many samples after `centre` the correlation needs. */
static inline int64_t square_window_reach(const struct square_window *window)
{
	return 2 * window->quarter;
}

/*
 * The correlation with the window whose middle lies just after sample `centre`. It is divided by
 * half the width, so that a change of width does not change its size.
 */
double square_window_correlate(const struct square_window *window, const struct delay_line *line,
			       int64_t centre);
