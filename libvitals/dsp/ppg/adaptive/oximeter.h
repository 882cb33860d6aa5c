/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/adaptive/pulse.h"
#include "libvitals/dsp/ppg/ppg-readings.h"

/* Sets the ratio and the perfusion index from the clean pulses of the last seconds. */
void oximeter_read(struct ppg_readings *readings, const struct pulse_log *log, int64_t now,
		   const struct vitals_settings *settings);
