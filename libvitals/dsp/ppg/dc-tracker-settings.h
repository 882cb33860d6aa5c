/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/setting.h"

struct dc_tracker_settings {
	bool unused;
};

/* Its rows of the table of settings, each followed by a comma. */
#define DC_TRACKER_SETTINGS
