/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/setting.h"

struct slope_sum_settings {
	bool unused;
};

/* Its rows of the table of settings, each followed by a comma. */
#define SLOPE_SUM_SETTINGS
