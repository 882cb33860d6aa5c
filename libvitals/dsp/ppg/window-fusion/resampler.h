/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "libvitals/dsp/ppg/light.h"

/* From 20 Hz, the slowest sensor, to 50. */
#define RESAMPLER_MAX_SAMPLES 3

/*
 * Brings a sensor to one of the method's two rates, 50 and 100 Hz. Each sample is the mean of the
 * light over its own period, as the OB1203's averaging gives. At either rate, frames pass
 * untouched.
 */
struct resampler {
	double rate_hz; /* of the samples */
	double frames_per_sample;
	double first_sample_s; /* after the first frame */

	struct light previous;
	double sums[N_LIGHT_CHANNELS];
	double frames_left; /* of the sample in hand */
};

void resampler_init(struct resampler *resampler, double sensor_hz, bool half_rate);
void resampler_restart(struct resampler *resampler, const struct light *first);

/* Returns how many samples the frame completed. */
size_t resampler_push(struct resampler *resampler, const struct light *frame,
		      struct light samples[static RESAMPLER_MAX_SAMPLES]);
