/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/filter/decimator.h"
#include "libvitals/dsp/ppg/method.h"

/* Brings the frames down to about the rate that a method was designed for. */
struct light_decimator {
	struct decimator channels[N_LIGHT_CHANNELS];
	size_t n_channels;
	double frame_rate_hz;
	double rate_hz; /* of the samples that come out; under 1.5 times the wanted rate */
	double start_s; /* of sample 0 */
};

void light_decimator_init(struct light_decimator *decimator, const struct ppg_setup *setup,
			  double wanted_hz);
/* The next frame was taken at `time_s`, and begins sample 0. */
void light_decimator_restart(struct light_decimator *decimator, double time_s);

/* Returns true if the frame completed a sample. */
bool light_decimator_step(struct light_decimator *decimator, const struct light *frame,
			  double sample[static N_LIGHT_CHANNELS]);

static inline double light_decimator_time_s(const struct light_decimator *decimator, double sample)
{
	return decimator->start_s + sample / decimator->rate_hz;
}
