/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/window-fusion/rules.h"

/* One pulse rate from two: the crossing rate is coarse, and the window's can lock on a harmonic. */
struct fused_rate {
	const struct window_fusion_settings *settings;
	struct outlier_filter coarse, intervals, average;
	double interval_s;     /* the newest that was no outlier, or NaN */
	double interval_age_s; /* since it was found */
	double per_minute;     /* the newest fused rate, which steers both methods; or NaN */
};

void fused_rate_init(struct fused_rate *rate, const struct window_fusion_settings *settings);
void fused_rate_reset(struct fused_rate *rate);

/* From the window method, at each beat. */
void fused_rate_take_interval(struct fused_rate *rate, double interval_s);

/* With each crossing rate, or NaN if there was none. While frozen, the average stands still. */
void fused_rate_update(struct fused_rate *rate, double crossing_per_minute, bool is_frozen);

/* How soon after a crossing the next is to be ignored. */
double fused_rate_debounce_s(const struct fused_rate *rate);
