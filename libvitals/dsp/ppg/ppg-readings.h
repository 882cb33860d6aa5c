/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/readings.h"
#include "libvitals/dsp/settings.h"

/* What a PPG method has to say each second. */
struct ppg_readings {
	struct vitals_reading pulse_rate;
	struct vitals_reading ratio;
	struct vitals_reading spo2;
	struct vitals_reading perfusion_index;
};

static inline struct ppg_readings ppg_readings_withheld(enum vitals_status why)
{
	struct vitals_reading none = reading_withheld(why);

	return (struct ppg_readings){ none, none, none, none };
}

/* By the curve of the settings plus `correction`, at most 100, and only if plausible. */
struct vitals_reading spo2_from_ratio(const struct vitals_settings *settings,
				      struct vitals_reading ratio, double correction);
