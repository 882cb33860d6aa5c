/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/setting.h"

struct zero_crossing_settings {
	double interval_s;
	struct number_list baselines_s;
	double span, stability_s, damping_s;
	double outlier_s, outlier_deviations, outlier_run, rate_jump;
	double averaging_s;
	double min_rate, min_depth, max_variation;
};

/* Its rows of the table of settings, each followed by a comma. */
/* clang-format off */
#define ZERO_CROSSING_SETTINGS \
	NUMBER_SETTING(zero_crossing.interval_s, 0.4, 0.25, 1, \
		"Time between entries in the log of beat amplitudes"), \
	LIST_SETTING(zero_crossing.baselines_s, "3.2 4 4.8 5.6 6.4 8 9.6 12", 1, 20, \
		"Lengths of the moving averages that serve as baselines, the shortest first"), \
	NUMBER_SETTING(zero_crossing.span, 1.6, 1, 4, \
		"Time over which crossings are counted, in lengths of the longest baseline"), \
	NUMBER_SETTING(zero_crossing.stability_s, 10, 1, 120, \
		"Time over which the steadiness of each baseline's count is judged"), \
	NUMBER_SETTING(zero_crossing.damping_s, 4, 0, 60, \
		"Time that the choice takes to move from one baseline to the next"), \
	NUMBER_SETTING(zero_crossing.outlier_s, 4, 0, 16, \
		"Time over which the outlier filter averages"), \
	NUMBER_SETTING(zero_crossing.outlier_deviations, 2.5, 0, 100, \
		"RMS deviations from that mean within which no rate is an outlier"), \
	NUMBER_SETTING(zero_crossing.outlier_run, 10, 1, 100, \
		"Outliers in a row after which that mean starts anew"), \
	NUMBER_SETTING(zero_crossing.rate_jump, 0.25, 0, 10, \
		"Share by which a rate may always differ from that mean"), \
	NUMBER_SETTING(zero_crossing.averaging_s, 8, 0, 16, \
		"Length of the final moving average; longer is steadier, and lags more"), \
	NUMBER_SETTING(zero_crossing.min_rate, 4.5, 0, 20, \
		"Breaths a minute below which breathing cannot be told from drift"), \
	NUMBER_SETTING(zero_crossing.min_depth, 0.01, 0, 1, \
		"Least mean distance of the amplitude from its baseline, as a share of it"), \
	NUMBER_SETTING(zero_crossing.max_variation, 0.25, 0, 10, \
		"Most RMS variation in the length of breaths, as a share of their mean"),
/* clang-format on */
