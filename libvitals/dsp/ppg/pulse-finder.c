// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/macro.h"
#include "libvitals/dsp/ppg/pulse-finder.h"
#include "libvitals/dsp/statistics.h"

#define MAX_HALF_WIDTH 10
#define SURVEY_BLOCKS 5

/* Two upstrokes this close are one beat: the stronger. */
#define NEIGHBOUR_PERIODS 0.4
#define MIN_NEIGHBOUR (0.17f * TRACE_RATE_HZ)
#define MAX_NEIGHBOUR (0.32 * TRACE_RATE_HZ)

/* An early upstroke must be strong, or it is a dicrotic wave; one that is due need not be. */
#define EARLY_PERIODS 0.45
#define EARLY_SHARE 0.65
#define DUE_PERIODS 0.8
#define DUE_SHARE 0.2

#define SURVEY_BLOCK_PERIODS 1.2f

/* The mean after `x` less the mean before it, over the distance between them. */
static float slope_at(const struct pulse_model *model, const float *x)
{
	int width = model->half_width;
	float sum = 0;

	for (int k = 1; k <= width; k++)
		sum += x[k] - x[-k];
	return model->polarity * sum / (width * (width + 1));
}

static const float *around(const struct trace *trace, int64_t sample)
{
	return trace_from(trace, LIGHT_PULSE, sample - MAX_HALF_WIDTH) + MAX_HALF_WIDTH;
}

float pulse_model_survey(const struct pulse_model *model, const struct trace *trace)
{
	int64_t block = MAX(SURVEY_BLOCK_PERIODS * model->period, TRACE_RATE_HZ * 1.0);
	int64_t first = trace_oldest(trace) + MAX_HALF_WIDTH;
	int64_t end = trace->n_samples - model->half_width;
	float steepest[SURVEY_BLOCKS] = { 0 };
	size_t n = 0;

	for (; n < SURVEY_BLOCKS && (n == 0 || end - block >= first); n++, end -= block)
		for (int64_t i = MAX(first, end - block); i < end; i++)
			steepest[n] = MAX(steepest[n], slope_at(model, around(trace, i)));
	return quantile(steepest, n, 0.5);
}

void pulse_finder_rewind(struct pulse_finder *finder, int64_t first)
{
	finder->next = first + MAX_HALF_WIDTH;
	finder->slopes[0] = finder->slopes[1] = INFINITY;
	finder->pending = (struct upstroke){ 0 };
	finder->last = (struct upstroke){ .position = -INFINITY };
}

static float least_strength(const struct pulse_finder *finder, double position)
{
	float periods = MIN(position - finder->last.position, 1e6) / finder->model.period;
	float due = CLAMP((periods - EARLY_PERIODS) / (DUE_PERIODS - EARLY_PERIODS), 0, 1);

	if (isinf(finder->last.position))
		due = 0;
	return (EARLY_SHARE + due * (DUE_SHARE - EARLY_SHARE)) *
	       (periods < 1 ? finder->model.strength + 0.5 * (MIN(finder->last.strength,
								  2 * finder->model.strength) -
							      finder->model.strength) :
			      finder->model.strength);
}

static void consider(struct pulse_finder *finder, struct upstroke upstroke)
{
	if (upstroke.strength > finder->pending.strength &&
	    upstroke.strength > least_strength(finder, upstroke.position))
		finder->pending = upstroke;
}

bool pulse_finder_next(struct pulse_finder *finder, const struct trace *trace,
		       struct upstroke *beat)
{
	float neighbour =
		CLAMP(NEIGHBOUR_PERIODS * finder->model.period, MIN_NEIGHBOUR, MAX_NEIGHBOUR);

	while (finder->next + finder->model.half_width < trace->n_samples) {
		float slope = slope_at(&finder->model, around(trace, finder->next));
		float peak = finder->slopes[0], before = finder->slopes[1];

		if (peak > before && peak >= slope)
			consider(finder, (struct upstroke){
						 finder->next - 1 +
							 (double)peak_offset(before, peak, slope),
						 peak });
		finder->slopes[1] = peak;
		finder->slopes[0] = slope;
		finder->next++;

		if (finder->pending.strength > 0 &&
		    finder->next - 1 - finder->pending.position > neighbour) {
			*beat = finder->last = finder->pending;
			finder->pending.strength = 0;
			return true;
		}
	}
	return false;
}
