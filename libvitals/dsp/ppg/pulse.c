// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/macro.h"
#include "libvitals/dsp/ppg/pulse.h"

/* A longer pause is no interval of a rhythm that can be measured. */
#define LONGEST_INTERVAL (5 * TRACE_RATE_HZ / 2)
#define LONGEST_SPAN TRACE_RATE_HZ

/* The stretch around an upstroke in which beats are compared, and the same around the one before.
 */
struct span {
	int64_t first;
	int length;
	int stride; /* the distance over which slopes are taken */
	double first_before;
};

static bool span_find(struct span *span, const struct trace *trace, const struct pulse_model *model,
		      double position, double interval)
{
	int stride = CLAMP((int)(0.8 * model->half_width), 2, 8);
	int64_t first = position - MIN(0.45 * interval, 0.5 * TRACE_RATE_HZ) - stride / 2.;
	int64_t end =
		MIN((int64_t)(position + MIN(0.55 * interval, 0.36 * TRACE_RATE_HZ) - stride / 2.),
		    trace->n_samples - stride);

	first = MAX(first, (int64_t)ceil(trace_oldest(trace) + interval));
	*span = (struct span){ first, MIN(end - first, LONGEST_SPAN), stride, first - interval };
	return first < position && span->length > 3;
}

/* Slopes less their mean, so that a drifting baseline drops out. */
static void take_slopes(float *slopes, const struct trace *trace, enum light_channel channel,
			const struct span *span, double first)
{
	const float *x = trace_from(trace, channel, (int64_t)first), *later = x + span->stride;
	float between = first - (int64_t)first, mean = 0;

	for (int i = 0; i < span->length; i++) {
		slopes[i] = later[i] - x[i];
		if (between > 0)
			slopes[i] += between * (later[i + 1] - x[i + 1] - slopes[i]);
		mean += slopes[i];
	}
	mean /= span->length;
	for (int i = 0; i < span->length; i++)
		slopes[i] -= mean;
}

static float dot(const float *a, const float *b, int n)
{
	float sum = 0;

	for (int i = 0; i < n; i++)
		sum += a[i] * b[i];
	return sum;
}

static float mean_level(const struct trace *trace, enum light_channel channel, int64_t first, int n)
{
	const float *x = trace_from(trace, channel, first);
	float sum = 0;

	for (int i = 0; i < n; i++)
		sum += x[i];
	return sum / n + trace->channels[channel].origin;
}

/* Peak to peak over one cycle, after taking out the line that joins its ends. */
static float cycle_height(const struct trace *trace, enum light_channel channel, int64_t first,
			  int n, float interval)
{
	const float *x = trace_from(trace, channel, first);
	int whole = interval;
	int smoothing = 1 + n / (int)24;
	float drift = (x[whole] + (interval - whole) * (x[whole + 1] - x[whole]) - x[0]) / interval;
	float highest = -INFINITY, lowest = INFINITY;

	for (int i = 0; i <= n; i++) {
		float value = -drift * i * smoothing;

		for (int k = 0; k < smoothing; k++)
			value += x[i + k];
		highest = MAX(highest, value);
		lowest = MIN(lowest, value);
	}
	return (highest - lowest) / smoothing;
}

struct pulse pulse_measure(const struct trace *trace, const struct pulse_model *model,
			   struct upstroke upstroke, const struct upstroke *before, bool is_whole)
{
	struct pulse pulse = { upstroke, NAN, NAN, NAN, NAN, NAN, NAN, NAN };
	float now[LONGEST_SPAN], then[LONGEST_SPAN], red[LONGEST_SPAN];
	struct span span;

	if (!before || upstroke.position - before->position > LONGEST_INTERVAL)
		return pulse;

	double interval = upstroke.position - before->position;

	if (!span_find(&span, trace, model, upstroke.position, interval))
		return pulse;
	pulse.interval = interval;
	take_slopes(now, trace, LIGHT_PULSE, &span, span.first);
	take_slopes(then, trace, LIGHT_PULSE, &span, span.first_before);
	pulse.likeness = 2 * dot(now, then, span.length) /
			 (dot(now, now, span.length) + dot(then, then, span.length) + 1e-37f);

	int64_t foot =
		MAX(trace_oldest(trace),
		    (int64_t)(before->position - MIN(0.25 * interval, 0.16 * TRACE_RATE_HZ)));
	int n = interval + 0.5;
	enum light_channel brightest = trace->n_channels - 1;

	pulse.height = cycle_height(trace, LIGHT_PULSE, foot, n, interval);
	pulse.rise_s = pulse.height / upstroke.strength / TRACE_RATE_HZ;
	if (!is_whole)
		return pulse;

	float ir_level = mean_level(trace, brightest, foot, n);

	pulse.perfusion = cycle_height(trace, brightest, foot, n, interval) / ir_level;
	if (trace->n_channels < N_LIGHT_CHANNELS)
		return pulse;

	take_slopes(now, trace, LIGHT_IR, &span, span.first);
	take_slopes(red, trace, LIGHT_RED, &span, span.first);
	pulse.ratio = dot(red, then, span.length) / dot(now, then, span.length) * ir_level /
		      mean_level(trace, LIGHT_RED, foot, n);
	pulse.colour_match = dot(red, now, span.length) / (sqrtf(dot(red, red, span.length)) *
							   sqrtf(dot(now, now, span.length)));
	return pulse;
}
