// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/macro.h"
#include "libvitals/dsp/ppg/adaptive/trace.h"

/* Wide enough to keep the height of a pulse at 240 a minute. */
static const double BANDWIDTH_HZ = 16;
static const double MAX_BANDWIDTH_SHARE = 0.45;
static const double LOWEST_NOTCH_HZ = 7;
static const double NOTCH_WIDTH_HZ = 1.5;

void trace_init(struct trace *trace, double rate_hz, size_t n_channels)
{
	double corner_hz = fmin(BANDWIDTH_HZ, MAX_BANDWIDTH_SHARE * rate_hz);

	trace->filters[0] = biquad_low_pass(corner_hz, BUTTERWORTH_4_LOW_Q, rate_hz);
	trace->filters[1] = biquad_low_pass(corner_hz, BUTTERWORTH_4_HIGH_Q, rate_hz);
	trace->n_filters = 2 + biquad_mains_notches(&trace->filters[2], LOWEST_NOTCH_HZ,
						    NOTCH_WIDTH_HZ, rate_hz);
	trace->delay_s = 0;
	for (size_t i = 0; i < trace->n_filters; i++)
		trace->delay_s += biquad_delay(&trace->filters[i]) / rate_hz;
	trace->frames_per_sample = rate_hz / TRACE_RATE_HZ;
	trace->n_channels = n_channels;
}

void trace_restart(struct trace *trace, const struct light *first, double time_s)
{
	for (size_t c = 0; c < trace->n_channels; c++) {
		struct trace_channel *channel = &trace->channels[c];

		for (size_t i = 0; i < trace->n_filters; i++)
			biquad_settle(&trace->filters[i], &channel->states[i], first->value[c]);
		for (size_t i = 0; i < ARRAY_SIZE(channel->filtered); i++)
			channel->filtered[i] = first->value[c];
	}
	trace->start_s = time_s - trace->delay_s;
	/* Interpolation needs two frames beyond the sample. */
	trace->frames_to_next = 3;
	trace->n_samples = 0;
}

static void filter(struct trace *trace, const struct light *light)
{
	for (size_t c = 0; c < trace->n_channels; c++) {
		struct trace_channel *channel = &trace->channels[c];
		double value = light->value[c];

		for (size_t i = 0; i < trace->n_filters; i++)
			value = biquad_step(&trace->filters[i], &channel->states[i], value);
		channel->filtered[0] = channel->filtered[1];
		channel->filtered[1] = channel->filtered[2];
		channel->filtered[2] = channel->filtered[3];
		channel->filtered[3] = value;
	}
}

/* The Catmull-Rom curve at `t` of the way from p[1] to p[2]. */
static double interpolate(const double p[static 4], double t)
{
	double cubic = 3 * (p[1] - p[2]) + p[3] - p[0];
	double square = 2 * p[0] - 5 * p[1] + 4 * p[2] - p[3];

	return p[1] + t / 2 * (p[2] - p[0] + t * (square + t * cubic));
}

static void add_sample(struct trace *trace)
{
	size_t slot = (uint64_t)trace->n_samples++ % TRACE_LENGTH;

	for (size_t c = 0; c < trace->n_channels; c++) {
		struct trace_channel *channel = &trace->channels[c];

		channel->samples[slot] = channel->samples[slot + TRACE_LENGTH] =
			interpolate(channel->filtered, trace->frames_to_next);
	}
}

bool trace_push(struct trace *trace, const struct light *light)
{
	filter(trace, light);
	if (--trace->frames_to_next >= 1)
		return false;
	for (; trace->frames_to_next < 1; trace->frames_to_next += trace->frames_per_sample)
		add_sample(trace);
	return true;
}
