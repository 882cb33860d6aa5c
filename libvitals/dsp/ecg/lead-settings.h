/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/setting.h"

enum ecg_method_id {
	ECG_ADAPTIVE,
	ECG_PAN_TOMPKINS,
};

struct lead_settings {
	int method;
};

/* Its rows of the table of settings, each followed by a comma. */
#define LEAD_SETTINGS                                                                  \
	CHOICE_SETTING(ecg.method, "adaptive", "How heartbeats are found", "adaptive", \
		       "pan-tompkins"),
