/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/setting.h"

enum ecg_method_id {
	ECG_ADAPTIVE,
	ECG_PAN_TOMPKINS,
};

struct lead_settings {
	int method;
	double low_rail, high_rail;
};

/* Its rows of the table of settings, each followed by a comma. */
/* clang-format off */
#define LEAD_SETTINGS \
	CHOICE_SETTING(ecg.method, "adaptive", "How heartbeats are found", \
		       "adaptive", "pan-tompkins"), \
	NUMBER_SETTING(ecg.low_rail, 0, -1e10, 1e10, \
		       "The lowest value that the amplifier and converter can give"), \
	NUMBER_SETTING(ecg.high_rail, 0, -1e10, 1e10, \
		       "The highest; with both at 0, only flat tops show clipping"),
/* clang-format on */
