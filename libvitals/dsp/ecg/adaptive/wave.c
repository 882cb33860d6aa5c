// SPDX-License-Identifier: MIT

#include "libvitals/dsp/ecg/adaptive/wave.h"
#include "common/macro.h"
#include "libvitals/dsp/statistics.h"

/* From the middle of a complex to the peak of its energy. */
static const float ENERGY_LAG_S = 0.03f;
/* From the middle: how far the mark may be, and where the baseline is read. */
static const float REACH_S = 0.055f;
static const float FLANK_S = 0.085f;
/* A stroke against the usual lean must be this much higher, so that the mark does not flit. */
static const float LEAN_BIAS = 0.39f;
static const float SHAPE_STEP_S = 0.01f;
static const float SHAPE_BEFORE_S = 0.085f;

/* Far below any signal, and safe to divide by. */
static const float LEAST_AMPLITUDE = 1e-20f;

static void normalise(struct shape *shape)
{
	float scale = 1 / sqrtf(shape_likeness(shape, shape) + NEGLIGIBLE);

	for (int i = 0; i < SHAPE_LENGTH; i++)
		shape->slopes[i] *= scale;
}

float shape_sharpness(const struct shape *shape)
{
	const float *slopes = shape->slopes;
	float bends = 0;

	for (int i = 1; i < SHAPE_LENGTH; i++)
		bends += (slopes[i] - slopes[i - 1]) * (slopes[i] - slopes[i - 1]);
	return sqrtf(bends) / (2 * (float)M_PI * SHAPE_STEP_S);
}

void shape_blend(struct shape *shape, const struct shape *other, float weight)
{
	struct shape target = *other;

	for (int i = 0; i < SHAPE_LENGTH; i++)
		shape->slopes[i] += weight * (target.slopes[i] - shape->slopes[i]);
	normalise(shape);
}

/* `mark` counts ticks from `oldest`. */
static void measure_shape(struct wave *wave, const float *oldest, float mark, float tick_rate_hz)
{
	float points[SHAPE_LENGTH + 1], *slopes = wave->shape.slopes;
	float step = SHAPE_STEP_S * tick_rate_hz, scale = 1 / wave->amplitude;
	float first = MIN(mark - SHAPE_BEFORE_S * tick_rate_hz,
			  ECG_TRACE_LENGTH - 1.001f - SHAPE_LENGTH * step);

	for (int i = 0; i <= SHAPE_LENGTH; i++) {
		float place = first + i * step;
		int before = place;

		points[i] =
			oldest[before] + (place - before) * (oldest[before + 1] - oldest[before]);
	}

	float tilt = (points[SHAPE_LENGTH] - points[0]) / SHAPE_LENGTH;

	for (int i = 0; i < SHAPE_LENGTH; i++)
		slopes[i] = (points[i + 1] - points[i] - tilt) * scale;
	normalise(&wave->shape);
	wave->sharpness = shape_sharpness(&wave->shape);
}

/* The height and place of the parabola's top at `at`, which is a maximum of sign * values. */
static float refine(const float *values, int at, float sign, float *place)
{
	float before = values[at - 1], after = values[at + 1];
	float offset = peak_offset(sign * before, sign * values[at], sign * after);

	*place = at + offset;
	return values[at] + offset * (after - before) / 4;
}

void wave_measure(struct wave *wave, const struct ecg_trace *trace, float lean, float least_height)
{
	const int newest = ECG_TRACE_LENGTH - 1;
	const float *values = ecg_trace_values(trace);
	float tick_rate_hz = 1 / trace->tick_s;
	int middle = newest - trace->hold_ticks - (int)(ENERGY_LAG_S * tick_rate_hz + 0.5f);
	int reach = REACH_S * tick_rate_hz + 0.5f, flank = FLANK_S * tick_rate_hz + 0.5f;
	int top = middle, bottom = middle;
	float high = values[middle], low = high, area = 0, top_at, bottom_at;
	float before = values[middle - flank], after = values[middle + flank];
	float level = (before + after) / 2;

	for (int i = middle - reach; i <= middle + reach; i++) {
		top = values[i] > high ? i : top;
		high = MAX(values[i], high);
		bottom = values[i] < low ? i : bottom;
		low = MIN(values[i], low);
		area += fabsf(values[i] - level);
	}
	high = refine(values, top, 1, &top_at);
	low = refine(values, bottom, -1, &bottom_at);

	wave->amplitude = MAX(high - low, LEAST_AMPLITUDE);
	wave->height = logf(wave->amplitude);
	wave->baseline = trace->filters.origin / trace->frames_per_tick +
			 (before + values[middle - flank + 1]) / 2;
	wave->width_s = area / wave->amplitude / tick_rate_hz;
	wave->step = fabsf(after - before) / wave->amplitude;
	wave->lean = CLAMP((high + low - 2 * level) / wave->amplitude, -1, 1);

	float mark = wave->lean + LEAN_BIAS * lean > 0 ? top_at : bottom_at;

	wave->time_s = ecg_trace_now_s(trace) - (newest - mark) * trace->tick_s;
	if (wave->height > least_height)
		measure_shape(wave, values, mark, tick_rate_hz);
}
