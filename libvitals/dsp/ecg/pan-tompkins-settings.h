/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/setting.h"

struct pan_tompkins_settings {
	bool unused;
};

/* Its rows of the table of settings, each followed by a comma. */
#define PAN_TOMPKINS_SETTINGS
