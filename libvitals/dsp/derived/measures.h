/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/derived/beat-log.h"
#include "libvitals/dsp/readings.h"

/* In ms, over the normal intervals of the last minute. */
void interval_variability(const struct beat_log *log, double now_s, struct vitals_reading *rmssd,
			  struct vitals_reading *sdnn);

/* In percent: (largest - smallest) / largest pulse, over the length of the slowest breath. */
struct vitals_reading pleth_variability(const struct beat_log *pulses, double now_s);

/* In ms, from each R peak to the steepest rise of its pulse. */
struct vitals_reading arrival_time(const struct beat_log *heartbeats, const struct beat_log *pulses,
				   double now_s);
