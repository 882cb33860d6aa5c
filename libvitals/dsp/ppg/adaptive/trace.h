/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "libvitals/dsp/filter/biquad.h"
#include "libvitals/dsp/ppg/light.h"

#define TRACE_RATE_HZ 50
#define TRACE_LENGTH 512

/*
 * The last ten seconds of the optical signals, free of hum and at one rate whatever the sensor's,
 * so that nothing after it depends on that. Samples are numbered from the last restart.
 */
struct trace {
	struct biquad filters[4];
	size_t n_filters;
	double frames_per_sample;
	double delay_s;

	struct trace_channel {
		struct biquad_state states[4];
		double filtered[4]; /* the newest frames, for interpolation */
		/* Stored twice over, so that any stretch is contiguous. */
		float samples[2 * TRACE_LENGTH];
	} channels[N_LIGHT_CHANNELS];
	size_t n_channels;
	double start_s;
	double frames_to_next;
	int64_t n_samples;
};

void trace_init(struct trace *trace, double rate_hz, size_t n_channels);
void trace_restart(struct trace *trace, const struct light *first, double time_s);

/* Returns whether the frame added any sample. */
bool trace_push(struct trace *trace, const struct light *light);

static inline int64_t trace_oldest(const struct trace *trace)
{
	return trace->n_samples > TRACE_LENGTH ? trace->n_samples - TRACE_LENGTH : 0;
}

/* The samples from number `first` up to the newest. */
static inline const float *trace_from(const struct trace *trace, enum light_channel channel,
				      int64_t first)
{
	return &trace->channels[channel].samples[(uint64_t)first % TRACE_LENGTH];
}

static inline double trace_time_s(const struct trace *trace, double position)
{
	return trace->start_s + position / TRACE_RATE_HZ;
}
