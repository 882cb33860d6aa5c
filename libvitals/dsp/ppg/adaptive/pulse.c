// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/adaptive/pulse.h"
#include "common/macro.h"
#include "libvitals/dsp/statistics.h"

/* A longer pause is no interval of a rhythm that can be measured. */
static const float LONGEST_INTERVAL_S = 2.5f;

/* Beats are compared around their upstrokes, where an irregular rhythm changes them least. */
static const float BEFORE_INTERVALS = 0.45f;
static const float BEFORE_S = 0.5f;
static const float AFTER_INTERVALS = 0.7f;
static const float AFTER_S = 0.36f;
#define LONGEST_SPAN 52
/* The colours of a beat less alike than this are not worth measuring. */
static const float LEAST_LIKENESS = 0.5f;
#define SHORTEST_SPAN 4
/* Shapes differ in their fine detail; colours are best compared where the pulse is strongest. */
#define MIN_STRIDE 2
static const float STRIDE_HALF_WIDTHS = 0.8f;
static const float COLOUR_BEFORE_INTERVALS = 0.6f;
static const float COLOUR_BEFORE_S = 0.64f;
static const float COLOUR_STRIDE_INTERVALS = 0.2f;
static const float COLOUR_STRIDE_S = 0.2f;

/* From the steepest rise back to the foot of the pulse. */
static const float FOOT_INTERVALS = 0.25f;
static const float FOOT_S = 0.16f;
/* Noise adds to a height, so it is smoothed, over a part of the cycle too short to blunt it. */
#define SMOOTHING_PARTS 24

/* The stretch in which two beats are compared. */
struct span {
	int64_t first;
	int length;
	int stride; /* the distance over which slopes are taken */
};

/* From the foot of the beat before to the foot of this one. */
struct cycle {
	int64_t first;
	float length;
};

static bool find_span(struct span *span, const struct trace *trace, int stride, double position,
		      double interval, double before)
{
	stride = MAX(stride, MIN_STRIDE);

	double centre = position - stride / 2.;
	int64_t first = centre - before;
	int64_t end = centre + MIN(AFTER_INTERVALS * interval, AFTER_S * TRACE_RATE_HZ);

	first = MAX(first, (int64_t)ceil(trace_oldest(trace) + interval));
	end = MIN(end, trace->n_samples - stride);
	*span = (struct span){ first, MIN(end - first, LONGEST_SPAN), stride };
	return first < centre && span->length >= SHORTEST_SPAN;
}

/* The span's slopes, `earlier` samples back, less their mean so that drift drops out. */
static void take_slopes(float *slopes, const struct trace *trace, enum light_channel channel,
			const struct span *span, double earlier)
{
	double first = span->first - earlier;
	const float *x = trace_from(trace, channel, (int64_t)first), *later = x + span->stride;
	float between = first - (int64_t)first;

	/* Whole quads: the trace and `slopes` both have room beyond the span. */
	for (int i = 0; i < span->length; i += 4) {
		quad here = quad_load(later + i) - quad_load(x + i);
		quad next = quad_load(later + i + 1) - quad_load(x + i + 1);

		quad_store(slopes + i, here + between * (next - here));
	}
	remove_mean(slopes, span->length);
}

static float cycle_level(const struct trace *trace, enum light_channel channel, struct cycle cycle)
{
	const float *x = trace_from(trace, channel, cycle.first);
	int n = cycle.length;
	quad sums = { (cycle.length - n) * (x[n] - x[0]) };
	int i = 0;

	/* Summed about the first sample, as the level dwarfs the pulse. */
	for (; i + 4 <= n; i += 4)
		sums += quad_load(x + i) - x[0];

	float sum = quad_sum(sums);

	for (; i < n; i++)
		sum += x[i] - x[0];
	return x[0] + sum / cycle.length;
}

/* Of a cycle without the line that joins its ends. */
struct extent {
	float height; /* peak to peak */
	float mean;   /* above the lowest point */
};

static struct extent cycle_extent(const struct trace *trace, enum light_channel channel,
				  struct cycle cycle)
{
	const float *x = trace_from(trace, channel, cycle.first);
	int n = cycle.length, smoothing = 1 + n / SMOOTHING_PARTS;
	float end = x[n] + (cycle.length - n) * (x[n + 1] - x[n]);
	float drift = smoothing * (end - x[0]) / cycle.length;
	float value = 0, highest = 0, lowest = 0, sum = 0;

	for (int i = 0; i < n; i++) {
		value += x[i + smoothing] - x[i] - drift;
		highest = MAX(highest, value);
		lowest = MIN(lowest, value);
		sum += value;
	}
	return (struct extent){ (highest - lowest) / smoothing,
				(sum / cycle.length - lowest) / smoothing };
}

static void measure_cycle(struct pulse *pulse, const struct trace *trace, float polarity,
			  struct cycle cycle)
{
	struct extent extent = cycle_extent(trace, LIGHT_PULSE, cycle);
	struct cycle earlier = { cycle.first - lroundf(cycle.length / 2), cycle.length };
	float filled = polarity > 0 ? extent.mean : extent.height - extent.mean;

	pulse->height = extent.height;
	pulse->width_s = filled / extent.height * cycle.length / TRACE_RATE_HZ;
	pulse->level = cycle_level(trace, LIGHT_PULSE, cycle);
	if (earlier.first >= trace_oldest(trace))
		pulse->earlier_level = cycle_level(trace, LIGHT_PULSE, earlier);
}

/*
 * Each colour's AC is how much it holds of the shape of the beat before. Noise in this beat is
 * unrelated to that shape, so it averages out instead of adding to the fainter colour.
 */
static void compare_colours(struct pulse *pulse, const struct trace *trace, float ir_over_red_level)
{
	float red[LONGEST_SPAN], ir[LONGEST_SPAN], shape[LONGEST_SPAN];
	int stride =
		MIN(COLOUR_STRIDE_INTERVALS * pulse->interval, COLOUR_STRIDE_S * TRACE_RATE_HZ);
	struct span span;

	if (!find_span(&span, trace, stride, pulse->upstroke.position, pulse->interval,
		       MIN(COLOUR_BEFORE_INTERVALS * pulse->interval,
			   COLOUR_BEFORE_S * TRACE_RATE_HZ)))
		return;
	take_slopes(red, trace, LIGHT_RED, &span, 0);
	take_slopes(ir, trace, trace->ir, &span, 0);
	take_slopes(shape, trace, trace->ir, &span, pulse->interval);

	float ir_ac = dot(ir, shape, span.length);

	if (ir_ac != 0)
		pulse->ratio = dot(red, shape, span.length) / ir_ac * ir_over_red_level;
	pulse->colour_match = correlation(red, ir, span.length);
}

struct pulse pulse_measure(const struct trace *trace, const struct pulse_model *model,
			   struct upstroke upstroke, const struct upstroke *before, bool is_whole)
{
	struct pulse pulse = { upstroke, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN };
	double interval = before ? upstroke.position - before->position : 0;
	float shape[LONGEST_SPAN], shape_before[LONGEST_SPAN];
	struct span span;

	if (!before || interval > LONGEST_INTERVAL_S * TRACE_RATE_HZ ||
	    !find_span(&span, trace, STRIDE_HALF_WIDTHS * model->half_width, upstroke.position,
		       interval, MIN(BEFORE_INTERVALS * interval, BEFORE_S * TRACE_RATE_HZ)))
		return pulse;

	int64_t foot = before->position - MIN(FOOT_INTERVALS * interval, FOOT_S * TRACE_RATE_HZ);
	struct cycle cycle = { MAX(foot, trace_oldest(trace)), interval };

	take_slopes(shape, trace, LIGHT_PULSE, &span, 0);
	take_slopes(shape_before, trace, LIGHT_PULSE, &span, interval);
	pulse.interval = interval;
	pulse.likeness = correlation(shape, shape_before, span.length);
	pulse.swing = fabsf(logf(upstroke.strength / before->strength));
	measure_cycle(&pulse, trace, model->polarity, cycle);
	pulse.rise_s = pulse.height / before->strength / TRACE_RATE_HZ;
	if (!is_whole || pulse.likeness < LEAST_LIKENESS)
		return pulse;

	float ir_level = pulse.level, ir_height = pulse.height;

	if (trace->ir != LIGHT_PULSE) {
		ir_level = cycle_level(trace, trace->ir, cycle);
		ir_height = cycle_extent(trace, trace->ir, cycle).height;
	}
	pulse.perfusion = ir_height / ir_level;
	if (trace->has_colours)
		compare_colours(&pulse, trace, ir_level / cycle_level(trace, LIGHT_RED, cycle));
	return pulse;
}

size_t pulse_log_since(const struct pulse_log *log, double since,
		       const struct pulse *pulses[static PULSE_LOG_LENGTH])
{
	size_t n = 0;

	for (size_t age = 0; age < MIN(log->n_added, PULSE_LOG_LENGTH); age++) {
		const struct pulse *pulse =
			&log->pulses[(log->n_added - 1 - age) % PULSE_LOG_LENGTH];

		if (pulse->upstroke.position < since)
			break;
		if (pulse->upstroke.position - pulse->interval >= since)
			pulses[n++] = pulse;
	}
	return n;
}
