// SPDX-License-Identifier: MIT
#include <math.h>
#include <string.h>

#include "common/macro.h"
#include "libvitals/dsp/ecg/adaptive/trace.h"
#include "libvitals/dsp/filter/biquad.h"

static const double TICK_RATE_HZ = 120;
/* Hum that sampling folds to below this is left in, since the QRS complex would go with it. */
static const double LOWEST_HUM_HZ = 29;
/* Above P and T waves and most motion. */
static const double BAND_HZ = 14.5;
static const double BAND_Q = 1.1;
static const double HIGHEST_BAND_SHARE = 0.3;
/* Merges the strokes of one complex into one peak. */
static const double SMOOTHING_S = 0.018;
/* A peak is taken when nothing higher has followed for this long. */
static const double HOLD_S = 0.09;
/* Keeps the filters' states from becoming denormal, and slow, on a flat line. */
static const float TRICKLE = 1e-17f;
/* Against the peak. A noiseless signal has no floor, but the logarithm needs one. */
static const float DEEPEST_TROUGH = 1e-6f;

/* The middle tap of the filter (1, tap, 1) that cancels this hum. */
static double hum_tap(double mains_hz, double tick_rate_hz)
{
	if (fabs(remainder(mains_hz, tick_rate_hz)) < LOWEST_HUM_HZ)
		return INFINITY;
	return -2 * cos(2 * M_PI * mains_hz / tick_rate_hz);
}

static void design_hum_filter(float taps[static 3], double tick_rate_hz)
{
	double side_50 = 1 / (2 + hum_tap(50, tick_rate_hz)), middle_50 = 1 - 2 * side_50;
	double side_60 = 1 / (2 + hum_tap(60, tick_rate_hz)), middle_60 = 1 - 2 * side_60;

	taps[0] = side_50 * side_60;
	taps[1] = side_50 * middle_60 + middle_50 * side_60;
	taps[2] = middle_50 * middle_60 + 2 * side_50 * side_60;
}

void ecg_trace_init(struct ecg_trace *trace, double rate_hz)
{
	trace->frames_per_tick = MAX(1, lround(rate_hz / TICK_RATE_HZ));
	trace->tick_s = trace->frames_per_tick / rate_hz;
	trace->hold_ticks = ceil(HOLD_S / trace->tick_s);

	double tick_rate_hz = rate_hz / trace->frames_per_tick;
	double band_hz = MIN(BAND_HZ, HIGHEST_BAND_SHARE * tick_rate_hz);
	struct biquad band = biquad_high_pass(band_hz, BAND_Q, tick_rate_hz);
	struct ecg_taps *taps = &trace->taps;

	design_hum_filter(taps->hum, tick_rate_hz);
	for (size_t i = 0; i < ARRAY_SIZE(taps->hum); i++)
		taps->hum[i] /= trace->frames_per_tick;
	taps->band[0] = -band.a1;
	taps->band[1] = -band.a2;
	taps->smoothing = exp(-trace->tick_s / SMOOTHING_S);
	trace->energy_scale = pow(band.b0 * (1 - taps->smoothing), 2);
}

void ecg_trace_restart(struct ecg_trace *trace, float first, double time_s)
{
	/* Tick 1 is the mean of the first frames, and leaves the hum filter two ticks later. */
	double delay_ticks = 2.5 + 0.5 / trace->frames_per_tick;

	memset(&trace->start_s, 0, sizeof(*trace) - offsetof(struct ecg_trace, start_s));
	trace->start_s = time_s - delay_ticks * trace->tick_s;
	trace->filters.origin = first * trace->frames_per_tick;
	trace->peak_due = trace->alarm = INT64_MAX;
	trace->first_tick = -ECG_TRACE_LENGTH;
}

/* Returns whether the energy has risen to a new peak. */
static inline bool filter(struct ecg_filters *state, const struct ecg_taps *taps, float sum)
{
	float in = sum - state->origin, outer = taps->hum[0] * in, inner = taps->hum[1] * in;
	float value = state->hum[0] + outer;

	state->hum[0] = state->hum[1] + inner;
	state->hum[1] = state->hum[2] + taps->hum[2] * in;
	state->hum[2] = state->hum[3] + inner;
	state->hum[3] = outer;

	/* The zeros come first, as differences, so that drift leaves no rounding noise. */
	float slope = value - state->value;
	float band = slope - state->slope + TRICKLE + state->band[0];
	float before = state->energy;

	state->value = value;
	state->slope = slope;
	state->band[0] = state->band[1] + taps->band[0] * band;
	state->band[1] = taps->band[1] * band;

	state->rough_energy = taps->smoothing * state->rough_energy + band * band;
	state->energy = taps->smoothing * before + state->rough_energy;
	state->trough = MIN(state->trough, state->energy);
	if (state->energy <= state->peak || state->energy <= before)
		return false;
	state->peak = state->energy;
	return true;
}

static void make_room(struct ecg_trace *trace)
{
	if (trace->n_ticks - trace->first_tick < ECG_TRACE_ROOM - 1)
		return;
	memcpy(trace->values, ecg_trace_values(trace), ECG_TRACE_LENGTH * sizeof(float));
	trace->first_tick = trace->n_ticks - (ECG_TRACE_LENGTH - 1);
}

/* Takes samples up to the end of the tick in hand. */
static size_t push_part(struct ecg_trace *trace, const float *samples, size_t stride, size_t n)
{
	n = MIN(n, trace->frames_per_tick - trace->n_summed);
	for (size_t i = 0; i < n; i++)
		trace->sum += samples[i * stride];
	trace->n_summed += n;
	if (trace->n_summed < trace->frames_per_tick)
		return n;

	make_room(trace);
	trace->n_ticks++;
	if (filter(&trace->filters, &trace->taps, trace->sum))
		trace->peak_due = trace->n_ticks + trace->hold_ticks;
	trace->values[trace->n_ticks - trace->first_tick] = trace->filters.value;
	trace->sum = 0;
	trace->n_summed = 0;
	return n;
}

/* The same for a run of whole ticks, on copies that can stay in registers. */
__attribute__((always_inline)) static inline size_t push_ticks(struct ecg_trace *trace,
							       const float *samples, size_t stride,
							       size_t n, unsigned frames_per_tick)
{
	make_room(trace);

	struct ecg_filters filters = trace->filters;
	const struct ecg_taps taps = trace->taps;
	int64_t n_ticks = n / frames_per_tick;
	int64_t first = trace->n_ticks - trace->first_tick, place = first;
	int64_t last = MIN(first + MIN(n_ticks, trace->alarm - trace->n_ticks), ECG_TRACE_ROOM - 1);
	int64_t stop = first + MIN(last - first, trace->peak_due - trace->n_ticks);

	for (size_t at = 0; place < stop; at += frames_per_tick * stride) {
		float sum = samples[at];

		for (unsigned i = 1; i < frames_per_tick; i++)
			sum += samples[at + i * stride];
		place++;
		if (filter(&filters, &taps, sum)) {
			trace->peak_due = trace->first_tick + place + trace->hold_ticks;
			stop = MIN(last, place + trace->hold_ticks);
		}
		trace->values[place] = filters.value;
	}
	trace->filters = filters;
	trace->n_ticks += place - first;
	return (place - first) * frames_per_tick;
}

size_t ecg_trace_push(struct ecg_trace *trace, const float *samples, size_t stride, size_t n)
{
	if (trace->n_summed || n <= trace->frames_per_tick)
		return push_part(trace, samples, stride, n);

	/* For a short sum the loop costs more than the adding, so those are compiled apart. */
	switch (trace->frames_per_tick) {
	case 2:
		return push_ticks(trace, samples, stride, n, 2);
	case 3:
		return push_ticks(trace, samples, stride, n, 3);
	default:
		return push_ticks(trace, samples, stride, n, trace->frames_per_tick);
	}
}

struct ecg_peak ecg_trace_take_peak(struct ecg_trace *trace)
{
	struct ecg_filters *filters = &trace->filters;
	float size = logf(filters->peak * trace->energy_scale) / 2;
	float depth = logf(MAX(filters->trough / filters->peak, DEEPEST_TROUGH)) / 2;

	filters->peak = 0;
	filters->trough = INFINITY;
	trace->peak_due = INT64_MAX;
	return (struct ecg_peak){ size, size + depth };
}
