/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/setting.h"

struct dc_tracker_settings {
	double rate_hz;
	double average_ms;
	double tracking_s;
	double threshold;
	double memory_s;
	double refractory_ms;
};

/* Its rows of the table of settings, each followed by a comma. */
/* clang-format off */
#define DC_TRACKER_SETTINGS \
	NUMBER_SETTING(dc_tracker.rate_hz, 125, 20, 125, \
		       "Oversampled input is averaged down to about this rate"), \
	NUMBER_SETTING(dc_tracker.average_ms, 48, 0, 200, \
		       "Length of the moving average, which blunts both noise and pulse"), \
	NUMBER_SETTING(dc_tracker.tracking_s, 1, 0.1, 10, \
		       "Time in which the DC level follows 63 % of a step"), \
	NUMBER_SETTING(dc_tracker.threshold, 0.5, 0.05, 0.95, \
		       "Least rise from trough to peak, as a share of the largest recent one"), \
	NUMBER_SETTING(dc_tracker.memory_s, 3, 0.5, 30, \
		       "Time in which that largest rise fades to 37 %"), \
	NUMBER_SETTING(dc_tracker.refractory_ms, 200, 150, 1000, \
		       "Shortest time from one beat to the next"),
/* clang-format on */
