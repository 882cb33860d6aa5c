// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/adaptive/band.h"
#include "common/macro.h"
#include "libvitals/dsp/ppg/compensation.h"
#include "libvitals/dsp/statistics.h"

#define LONGEST (AVERAGING_S * TRACE_RATE_HZ)
#define MOST_CYCLES 40

static int band_pass(float wave[static LONGEST], const struct trace *trace,
		     enum light_channel channel)
{
	int length = MIN(trace->n_samples, (int64_t)LONGEST);
	const float *x = trace_from(trace, channel, trace->n_samples - length);
	int smoothing = lround(COMPENSATION_SMOOTHING_S * TRACE_RATE_HZ);
	int baseline = lround(COMPENSATION_BASELINE_S * TRACE_RATE_HZ);
	int lead = (baseline - smoothing) / 2, n = length - baseline;
	double narrow = 0, wide = 0;

	for (int i = 0; i < baseline; i++) {
		wide += x[i];
		narrow += i < smoothing ? x[lead + i] : 0;
	}
	for (int i = 0; i < n; i++) {
		wave[i] = narrow / smoothing - wide / baseline;
		wide += x[i + baseline] - x[i];
		narrow += x[i + lead + smoothing] - x[i + lead];
	}
	return n;
}

static float pressure_index(const float *wave, int n, int cycle)
{
	float indices[MOST_CYCLES];
	size_t n_cycles = 0;

	for (; n >= cycle && n_cycles < MOST_CYCLES; n -= cycle) {
		float peak = 0, valley = 0;

		for (int i = n - cycle; i < n; i++) {
			peak = MAX(peak, wave[i]);
			valley = MIN(valley, wave[i]);
		}
		if (peak > 0)
			indices[n_cycles++] = -valley / peak;
	}
	return n_cycles ? median(indices, n_cycles) : 0;
}

struct band band_measure(const struct trace *trace, enum light_channel channel, float period)
{
	float wave[LONGEST], distance = 0;
	int n = band_pass(wave, trace, channel);

	for (int i = 0; i < n; i++)
		distance += fabsf(wave[i]);
	return (struct band){ distance / n, pressure_index(wave, n, ceilf(period)) };
}
