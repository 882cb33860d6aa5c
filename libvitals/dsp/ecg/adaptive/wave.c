// SPDX-License-Identifier: MIT

#include <string.h>

#include "common/macro.h"
#include "libvitals/dsp/ecg/adaptive/wave.h"
#include "libvitals/dsp/statistics.h"

/* From the middle of a complex to the peak of its energy. */
static const float ENERGY_LAG_S = 0.03f;
/* From the middle: how far the mark may be, and where the baseline is read. */
static const float REACH_S = 0.055f;
static const float FLANK_S = 0.085f;
/* A stroke against the usual lean must be this much higher, so that the mark does not flit. */
static const float LEAN_BIAS = 0.4f;
static const float SHAPE_STEP_S = 0.01f;
static const float SHAPE_BEFORE_S = 0.085f;

/* Far below any signal, and safe to divide by. */
static const float LEAST_AMPLITUDE = 1e-20f;

static inline void normalise(struct shape *shape)
{
	float scale = 1 / sqrtf(shape_likeness(shape, shape) + NEGLIGIBLE);

	for (int i = 0; i < SHAPE_LENGTH; i++)
		shape->slopes[i] *= scale;
}

float shape_sharpness(const struct shape *shape)
{
	struct shape bends;

	bends.slopes[0] = shape->slopes[0];
	memcpy(&bends.slopes[1], shape->slopes, sizeof(bends.slopes) - sizeof(float));
	for (int i = 0; i < SHAPE_LENGTH; i++)
		bends.slopes[i] -= shape->slopes[i];
	return sqrtf(shape_likeness(&bends, &bends)) / (2 * (float)M_PI * SHAPE_STEP_S);
}

void shape_blend(struct shape *shape, const struct shape *other, float weight)
{
	struct shape target = *other;

	for (int i = 0; i < SHAPE_LENGTH; i++)
		shape->slopes[i] += weight * (target.slopes[i] - shape->slopes[i]);
	normalise(shape);
}

static inline float value_at(const float *values, float place)
{
	int before = place;

	return values[before] + (place - before) * (values[before + 1] - values[before]);
}

/* `mark` counts ticks from `oldest`. */
static void measure_shape(struct wave *wave, const float *oldest, float mark, float tick_rate_hz)
{
	float points[SHAPE_LENGTH + 1], *slopes = wave->shape.slopes;
	float step = SHAPE_STEP_S * tick_rate_hz, scale = 1 / wave->amplitude;
	float first = MIN(mark - SHAPE_BEFORE_S * tick_rate_hz,
			  ECG_TRACE_LENGTH - 1.001f - SHAPE_LENGTH * step);

	/* The last is apart so that the loop is vectorised. */
	for (int i = 0; i < SHAPE_LENGTH; i++)
		points[i] = value_at(oldest, first + i * step);
	points[SHAPE_LENGTH] = value_at(oldest, first + SHAPE_LENGTH * step);

	float tilt = (points[SHAPE_LENGTH] - points[0]) / SHAPE_LENGTH;

	for (int i = 0; i < SHAPE_LENGTH; i++)
		slopes[i] = (points[i + 1] - points[i] - tilt) * scale;
	normalise(&wave->shape);
	wave->sharpness = shape_sharpness(&wave->shape);
}

/* Returns the true top, between ticks, of the stroke that reaches `extreme`, and says where. */
static float find_tip(const float *values, int from, float extreme, float sign, float *place)
{
	int at = from;

	while (values[at] != extreme)
		at++;

	float before = values[at - 1], after = values[at + 1];
	float offset = peak_offset(sign * before, sign * extreme, sign * after);

	*place = at + offset;
	return extreme + offset * (after - before) / 4;
}

static int ticks_in(float seconds, float tick_rate_hz)
{
	return (int)(2 * seconds * tick_rate_hz + 1) / 2;
}

/* Of the values from `from` to `to`, about `level`. */
static float area(const float *values, int from, int to, float level)
{
	float sum = 0;

	for (int i = from; i <= to; i++)
		sum += fabsf(values[i] - level);
	return sum;
}

void wave_measure(struct wave *wave, const struct ecg_trace *trace, float lean, float least_height)
{
	const int newest = ECG_TRACE_LENGTH - 1;
	const float *values = ecg_trace_values(trace);
	float tick_rate_hz = 1 / trace->tick_s;
	int middle = newest - trace->hold_ticks - ticks_in(ENERGY_LAG_S, tick_rate_hz);
	int reach = ticks_in(REACH_S, tick_rate_hz), flank = ticks_in(FLANK_S, tick_rate_hz);
	int from = middle - reach, to = middle + reach;
	float high = values[from], low = high, top_at, bottom_at, mark = middle;

	for (int i = from + 1; i <= to; i++) {
		high = MAX(high, values[i]);
		low = MIN(low, values[i]);
	}
	wave->height = logf(MAX(high - low, LEAST_AMPLITUDE));
	if (wave->height > least_height) {
		float before = values[middle - flank], after = values[middle + flank];
		float level = (before + after) / 2;

		high = find_tip(values, from, high, 1, &top_at);
		low = find_tip(values, from, low, -1, &bottom_at);
		wave->amplitude = MAX(high - low, LEAST_AMPLITUDE);
		wave->baseline = trace->filters.origin / trace->frames_per_tick +
				 (before + values[middle - flank + 1]) / 2;
		wave->width_s = area(values, from, to, level) / wave->amplitude / tick_rate_hz;
		wave->step = fabsf(after - before) / wave->amplitude;
		wave->lean = CLAMP((high + low - 2 * level) / wave->amplitude, -1, 1);
		mark = wave->lean + LEAN_BIAS * lean > 0 ? top_at : bottom_at;
		measure_shape(wave, values, mark, tick_rate_hz);
	}
	wave->time_s = ecg_trace_now_s(trace) - (newest - mark) * trace->tick_s;
}
