/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/light.h"
#include "libvitals/dsp/ppg/window-fusion/window-fusion-settings.h"

/* The longest average and the longest fit together, at 100 Hz. */
#define SMOOTHER_MAX_TAPS 48

/*
 * The moving average and the three-point Savitzky-Golay filter, multiplied out into one set of
 * taps. The halved set has the same centre, so a change between them moves no beat.
 */
struct smoother {
	const struct window_fusion_settings *settings;
	double whole[SMOOTHER_MAX_TAPS], halved[SMOOTHER_MAX_TAPS];
	size_t n_taps;
	bool is_halved;
	struct light recent[SMOOTHER_MAX_TAPS]; /* the newest first */
};

void smoother_init(struct smoother *smoother, const struct window_fusion_settings *settings,
		   double rate_hz);
void smoother_restart(struct smoother *smoother, const struct light *first);
struct light smoother_step(struct smoother *smoother, const struct light *sample);

/* Halves or restores the filters. NaN changes nothing. */
void smoother_follow(struct smoother *smoother, double per_minute);

/* The share of the power of white noise that passes at present. */
double smoother_noise_share(const struct smoother *smoother);

/* In samples. */
static inline double smoother_delay(const struct smoother *smoother)
{
	return (smoother->n_taps - 1) / 2.0;
}
