/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/setting.h"

struct zero_crossing_settings {
	bool unused;
};

/* Its rows of the table of settings, each followed by a comma. */
#define ZERO_CROSSING_SETTINGS
