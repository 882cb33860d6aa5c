/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/integer/host/chain-settings.h"

enum slope_sum_direction {
	SLOPE_SUM_AUTO,
	SLOPE_SUM_NEGATIVE,
	SLOPE_SUM_POSITIVE,
};

struct slope_sum_settings {
	CHAIN_SETTINGS_MEMBERS;
	int direction;
};

/* Its rows of the table of settings, each followed by a comma. */
/* clang-format off */
#define SLOPE_SUM_SETTINGS \
	NUMBER_SETTING(slope_sum.rate_hz, 50, 25, 200, \
		       "The rate at which the filters run; the light is resampled to it"), \
	CHOICE_SETTING(slope_sum.direction, "auto", \
		       "Which slopes are summed; auto takes those on which blood arrives", \
		       "auto", "negative", "positive"), \
	NUMBER_SETTING(slope_sum.window_ms, 500, 40, 1000, \
		       "Length of the slope sum; it must be shorter than the time between beats"), \
	NUMBER_SETTING(slope_sum.threshold, 0.6, 0.05, 0.95, \
		       "The threshold, as a share of the sum's peak since the last renewal"), \
	CHAIN_SETTINGS(slope_sum)
/* clang-format on */
