/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/setting.h"

struct square_wave_settings {
	bool unused;
};

/* Its rows of the table of settings, each followed by a comma. */
#define SQUARE_WAVE_SETTINGS
