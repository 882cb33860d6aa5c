/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/adaptive/pulse.h"
#include "libvitals/dsp/ppg/ppg-readings.h"

/* Given the pulse rate, sets the other readings from the clean pulses of the last seconds. */
void oximeter_read(struct ppg_readings *readings, const struct pulse_log *log,
		   const struct trace *trace, const struct vitals_settings *settings);
