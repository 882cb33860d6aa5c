// SPDX-License-Identifier: MIT
#include <math.h>
#include <string.h>

#include "common/macro.h"
#include "libvitals/dsp/ecg/adaptive/trace.h"

static const double TICK_RATE_HZ = 120;
/* Hum that sampling folds to below this is left in, since the QRS complex would go with it. */
static const double LOWEST_HUM_HZ = 29;
/* Above P and T waves and most motion. */
static const double BAND_HZ = 13;
static const double BAND_Q = 1.0;
static const double HIGHEST_BAND_SHARE = 0.3;
/* Merges the strokes of one complex into one peak. */
static const double SMOOTHING_S = 0.018;
/* A peak is taken when nothing higher has followed for this long. */
static const double HOLD_S = 0.09;
/* Keeps the filters' states from becoming denormal, and slow, on a flat line. */
static const double TRICKLE = 1e-30;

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

	double tick_rate_hz = 1 / trace->tick_s;

	design_hum_filter(trace->hum_taps, tick_rate_hz);
	for (size_t i = 0; i < ARRAY_SIZE(trace->hum_taps); i++)
		trace->hum_taps[i] /= trace->frames_per_tick;
	trace->band = biquad_high_pass(MIN(BAND_HZ, HIGHEST_BAND_SHARE * tick_rate_hz), BAND_Q,
				       tick_rate_hz);
	trace->smoothing = exp(-trace->tick_s / SMOOTHING_S);
	trace->hold_ticks = ceil(HOLD_S * tick_rate_hz);
}

void ecg_trace_restart(struct ecg_trace *trace, float first, double time_s)
{
	/* A tick is the mean of its frames, and leaves the hum filter two ticks later. */
	double delay_ticks = 2.5 + 0.5 / trace->frames_per_tick;

	memset(&trace->start_s, 0, sizeof(*trace) - offsetof(struct ecg_trace, start_s));
	trace->start_s = time_s - delay_ticks * trace->tick_s;
	trace->origin = first;
}

/* Returns whether something is due. */
static inline bool tick(struct ecg_trace *trace, float sum)
{
	float *recent = trace->recent;
	float value = trace->hum_taps[0] * (sum + recent[3]) +
		      trace->hum_taps[1] * (recent[0] + recent[2]) + trace->hum_taps[2] * recent[1];
	double band = biquad_step(&trace->band, &trace->band_state, value + TRICKLE);
	double before = trace->energy;
	size_t place = ++trace->n_ticks % ECG_TRACE_LENGTH;

	recent[3] = recent[2];
	recent[2] = recent[1];
	recent[1] = recent[0];
	recent[0] = sum;
	trace->values[place] = trace->values[place + ECG_TRACE_LENGTH] = value;

	trace->rough_energy = trace->smoothing * trace->rough_energy + (band * band + TRICKLE);
	trace->energy = trace->smoothing * before + trace->rough_energy;
	trace->trough = MIN(trace->trough, trace->energy);

	bool is_peak = trace->energy > MAX(before, trace->peak);

	trace->peak = is_peak ? trace->energy : trace->peak;
	trace->peak_due = is_peak ? trace->n_ticks + trace->hold_ticks : trace->peak_due;
	return trace->n_ticks == trace->peak_due || trace->n_ticks == trace->alarm;
}

size_t ecg_trace_push(struct ecg_trace *trace, const float *samples, size_t stride, size_t n,
		      bool *due)
{
	*due = false;
	for (size_t i = 0; i < n; i++) {
		trace->sum += samples[i * stride] - trace->origin;
		if (++trace->n_summed < trace->frames_per_tick)
			continue;
		*due = tick(trace, trace->sum);
		trace->sum = 0;
		trace->n_summed = 0;
		if (*due)
			return i + 1;
	}
	return n;
}
