/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "libvitals/dsp/ppg/method.h"
#include "libvitals/dsp/vector.h"

#define TRACE_RATE_HZ 50
#define TRACE_LENGTH 512
#define TRACE_FILTERS 4

/*
 * The last ten seconds of the optical signals, free of hum and at one rate whatever the sensor's,
 * so that nothing after it depends on that. Samples are numbered from the last restart.
 */
struct trace {
	struct {
		pair b0, b1, b2, minus_a1, minus_a2;
	} filters[TRACE_FILTERS];
	double frames_per_sample;
	double delay_s;

	/* Channels go through the filters two at a time: pulse and red, then any other infrared. */
	struct trace_lanes {
		pair states[TRACE_FILTERS][2];
		pair filtered[4]; /* the newest frames, for interpolation */
	} lanes[2];
	bool has_colours;
	enum light_channel ir; /* where infrared is kept */

	/* Stored twice over, so that any stretch is contiguous. */
	float samples[N_LIGHT_CHANNELS][2 * TRACE_LENGTH];
	double start_s;
	double frames_to_next;
	int64_t n_samples;
};

void trace_init(struct trace *trace, const struct ppg_setup *setup);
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
	return &trace->samples[channel][(uint64_t)first % TRACE_LENGTH];
}

static inline double trace_time_s(const struct trace *trace, double position)
{
	return trace->start_s + position / TRACE_RATE_HZ;
}
