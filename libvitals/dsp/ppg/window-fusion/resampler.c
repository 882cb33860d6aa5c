// SPDX-License-Identifier: MIT
#include <math.h>

#include "libvitals/dsp/ppg/window-fusion/resampler.h"

static const double FULL_RATE_HZ = 100;
static const double HALF_RATE_HZ = 50;
/* A clock this close to either rate gives filters of the same lengths. */
static const double NATIVE_SHARE = 0.01;

void resampler_init(struct resampler *resampler, double sensor_hz, bool half_rate)
{
	bool is_slow = half_rate || sensor_hz < (FULL_RATE_HZ + HALF_RATE_HZ) / 2;
	double wanted_hz = is_slow ? HALF_RATE_HZ : FULL_RATE_HZ;
	bool is_native = fabs(sensor_hz / wanted_hz - 1) <= NATIVE_SHARE;

	resampler->rate_hz = is_native ? sensor_hz : wanted_hz;
	resampler->frames_per_sample = is_native ? 1 : sensor_hz / wanted_hz;
	/* The first sample's period begins one frame before the first frame. */
	resampler->first_sample_s = is_native ? 0 : 0.5 / wanted_hz - 1 / sensor_hz;
}

void resampler_restart(struct resampler *resampler, const struct light *first)
{
	resampler->previous = *first;
	resampler->frames_left = resampler->frames_per_sample;
	for (size_t c = 0; c < N_LIGHT_CHANNELS; c++)
		resampler->sums[c] = 0;
}

/* Adds the area under a part of the line from the previous frame, at 0, to this one, at 1. */
static void integrate(struct resampler *resampler, const struct light *frame, double from,
		      double length)
{
	for (size_t c = 0; c < N_LIGHT_CHANNELS; c++) {
		double start = resampler->previous.value[c];

		resampler->sums[c] +=
			length * (start + (from + length / 2) * (frame->value[c] - start));
	}
}

static struct light take_mean(struct resampler *resampler)
{
	struct light sample;

	for (size_t c = 0; c < N_LIGHT_CHANNELS; c++) {
		sample.value[c] = resampler->sums[c] / resampler->frames_per_sample;
		resampler->sums[c] = 0;
	}
	return sample;
}

size_t resampler_push(struct resampler *resampler, const struct light *frame,
		      struct light samples[static RESAMPLER_MAX_SAMPLES])
{
	double done = 0;
	size_t n = 0;

	if (resampler->frames_per_sample == 1) {
		samples[0] = *frame;
		return 1;
	}
	while (resampler->frames_left <= 1 - done) {
		integrate(resampler, frame, done, resampler->frames_left);
		done += resampler->frames_left;
		samples[n++] = take_mean(resampler);
		resampler->frames_left = resampler->frames_per_sample;
	}
	integrate(resampler, frame, done, 1 - done);
	resampler->frames_left -= 1 - done;
	resampler->previous = *frame;
	return n;
}
