/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/setting.h"

struct window_fusion_settings {
	bool unused;
};

/* Its rows of the table of settings, each followed by a comma. */
#define WINDOW_FUSION_SETTINGS
