// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/macro.h"
#include "libvitals/dsp/filter/biquad.h"
#include "libvitals/dsp/ppg/adaptive/trace.h"

/* Wide enough to keep the height of a pulse at 240 a minute. */
static const double BANDWIDTH_HZ = 16;
static const double MAX_BANDWIDTH_SHARE = 0.45;
static const double LOWEST_NOTCH_HZ = 7;
static const double NOTCH_WIDTH_HZ = 1.5;

static pair both(double value)
{
	return (pair){ value, value };
}

void trace_init(struct trace *trace, const struct ppg_setup *setup)
{
	double rate_hz = setup->rate_hz;
	double corner_hz = fmin(BANDWIDTH_HZ, MAX_BANDWIDTH_SHARE * rate_hz);
	struct biquad filters[TRACE_FILTERS] = {
		biquad_low_pass(corner_hz, BUTTERWORTH_4_LOW_Q, rate_hz),
		biquad_low_pass(corner_hz, BUTTERWORTH_4_HIGH_Q, rate_hz),
		{ .b0 = 1 },
		{ .b0 = 1 },
	};

	biquad_mains_notches(&filters[2], LOWEST_NOTCH_HZ, NOTCH_WIDTH_HZ, rate_hz);
	trace->delay_s = 0;
	for (size_t i = 0; i < TRACE_FILTERS; i++) {
		struct biquad f = filters[i];

		trace->filters[i] = (typeof(trace->filters[i])){ both(f.b0), both(f.b1), both(f.b2),
								 both(-f.a1), both(-f.a2) };
		trace->delay_s += biquad_delay(&f) / rate_hz;
	}
	trace->frames_per_sample = rate_hz / TRACE_RATE_HZ;
	trace->has_colours = setup->has_colours;
	trace->ir = setup->has_colours && !setup->is_counts ? LIGHT_IR : LIGHT_PULSE;
}

static pair first_lanes(const struct light *light)
{
	return (pair){ light->value[LIGHT_PULSE], light->value[LIGHT_RED] };
}

/* As if `value` had stood there for ever. Each filter passes DC unchanged. */
static void settle(const struct trace *trace, struct trace_lanes *lanes, pair value)
{
	for (size_t i = 0; i < TRACE_FILTERS; i++) {
		lanes->states[i][0] = value * (1 - trace->filters[i].b0);
		lanes->states[i][1] = value * (trace->filters[i].b2 + trace->filters[i].minus_a2);
	}
	for (size_t i = 0; i < ARRAY_SIZE(lanes->filtered); i++)
		lanes->filtered[i] = value;
}

void trace_restart(struct trace *trace, const struct light *first, double time_s)
{
	settle(trace, &trace->lanes[0], first_lanes(first));
	settle(trace, &trace->lanes[1], both(first->value[LIGHT_IR]));
	trace->start_s = time_s - trace->delay_s;
	/* Interpolation needs two frames beyond the sample. */
	trace->frames_to_next = 3;
	trace->n_samples = 0;
}

static inline void filter(const struct trace *trace, struct trace_lanes *lanes, pair value)
{
#pragma GCC unroll 4
	for (size_t i = 0; i < TRACE_FILTERS; i++) {
		const typeof(trace->filters[0]) *f = &trace->filters[i];
		pair *state = lanes->states[i], out = f->b0 * value + state[0];

		state[0] = f->b1 * value + state[1] + f->minus_a1 * out;
		state[1] = f->b2 * value + f->minus_a2 * out;
		value = out;
	}
	lanes->filtered[0] = lanes->filtered[1];
	lanes->filtered[1] = lanes->filtered[2];
	lanes->filtered[2] = lanes->filtered[3];
	lanes->filtered[3] = value;
}

/* The Catmull-Rom curve at `t` of the way from p[1] to p[2]. */
static inline pair interpolate(const pair p[static 4], double t)
{
	if (t == 0)
		return p[1];

	pair cubic = 3 * (p[1] - p[2]) + p[3] - p[0];
	pair square = 2 * p[0] - 5 * p[1] + 4 * p[2] - p[3];

	return p[1] + t / 2 * (p[2] - p[0] + t * (square + t * cubic));
}

static void store(struct trace *trace, enum light_channel channel, float value)
{
	float *slot = &trace->samples[channel][(uint64_t)trace->n_samples % TRACE_LENGTH];

	slot[0] = slot[TRACE_LENGTH] = value;
}

static void add_sample(struct trace *trace)
{
	pair first = interpolate(trace->lanes[0].filtered, trace->frames_to_next);

	store(trace, LIGHT_PULSE, first[0]);
	store(trace, LIGHT_RED, first[1]);
	if (trace->ir == LIGHT_IR)
		store(trace, LIGHT_IR,
		      interpolate(trace->lanes[1].filtered, trace->frames_to_next)[0]);
	trace->n_samples++;
}

bool trace_push(struct trace *trace, const struct light *light)
{
	filter(trace, &trace->lanes[0], first_lanes(light));
	if (trace->ir == LIGHT_IR)
		filter(trace, &trace->lanes[1], both(light->value[LIGHT_IR]));
	if (--trace->frames_to_next >= 1)
		return false;
	while (trace->frames_to_next < 1) {
		add_sample(trace);
		trace->frames_to_next += trace->frames_per_sample;
	}
	return true;
}
