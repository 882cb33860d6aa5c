/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/adaptive/trace.h"

/* The last seconds of one channel, in the band that compensation.h describes. */
struct band {
	float deviation; /* the mean distance from zero, in counts */
	float pressure_index;
};

/* `period` is the pulse's, in samples. The trace must be over two seconds long. */
struct band band_measure(const struct trace *trace, enum light_channel channel, float period);
