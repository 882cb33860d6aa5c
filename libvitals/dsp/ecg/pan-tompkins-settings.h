/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/integer/host/chain-settings.h"

struct pan_tompkins_settings {
	CHAIN_SETTINGS_MEMBERS;
};

/* Its rows of the table of settings, each followed by a comma. */
/* clang-format off */
#define PAN_TOMPKINS_SETTINGS \
	NUMBER_SETTING(pan_tompkins.rate_hz, 200, 100, 500, \
		       "The rate at which the filters run; the ECG is resampled to it"), \
	NUMBER_SETTING(pan_tompkins.window_ms, 155, 20, 250, \
		       "Length of the average of the squared slope; about the widest QRS"), \
	NUMBER_SETTING(pan_tompkins.threshold, 0.5, 0.05, 0.95, \
		       "The threshold, as a share of that average's peak since the last renewal"), \
	CHAIN_SETTINGS(pan_tompkins)
/* clang-format on */
