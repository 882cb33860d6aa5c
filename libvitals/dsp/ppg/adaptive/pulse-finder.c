// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/macro.h"
#include "libvitals/dsp/ppg/adaptive/pulse-finder.h"
#include "libvitals/dsp/statistics.h"

/* The slope kernel spans an upstroke; hiss widens it, to average more. */
static const float KERNEL_PERIODS = 0.1f;
static const float KERNEL_HISS_PERIODS = 0.068f;
#define MIN_HALF_WIDTH 2
#define CLEAN_HALF_WIDTH 3
static const float HISS_HALF_WIDTH = 3.8f;

/* The usual strength is the median over some stretches, each long enough to hold a beat. */
#define SURVEY_STRETCHES 5
static const float STRETCH_PERIODS = 1.2f;
#define MIN_STRETCH_S 1
/* When the pulse shrinks at once, the newest stretch overrules the rest. */
static const float MAX_OVER_NEWEST = 2.5f;

/*
 * An early upstroke must be strong, or it is a dicrotic wave; one that is due need not be. Shares
 * are of the usual strength.
 */
static const float EARLY_PERIODS = 0.45f;
static const float EARLY_SHARE = 0.45f;
static const float DUE_PERIODS = 0.8f;
static const float DUE_SHARE = 0.032f;
static const float HISS_SHARE = 0.054f;
static const float STRONG_SHARE = 0.75f;
/* A dicrotic wave repeats, so a weak upstroke must outdo what followed the beat before. */
static const float ECHO_MARGIN = 1.5f;
static const float ECHO_CLEARANCE_PERIODS = 0.2f;

/* Between rivals, being on time counts for much, and being stronger than usual for little. */
static const float PUNCTUAL_BONUS = 1.5f;
static const float PUNCTUAL_PERIODS = 0.12f;
static const float STRENGTH_KNEE = 0.7f;

/* How long an upstroke waits for a rival. A strong and punctual one has less to fear. */
static const float SURE_WAIT_PERIODS = 0.45f;
static const float SURE_WAIT_S = 0.42f;
static const float UNSURE_WAIT_PERIODS = 0.55f;
static const float UNSURE_WAIT_S = 0.48f;
static const float MIN_WAIT_S = 0.17f;
static const float TWIN_SHARE = 0.7f;

/*
 * The slope at a sample is the sum of the half-width after it less the sum of that before, scaled.
 * This walks along the trace with it.
 */
struct slope_walk {
	const float *x;
	int width;
	float scale;
	float sum;
};

static struct slope_walk walk_from(const struct pulse_model *model, const struct trace *trace,
				   int64_t sample)
{
	int width = model->half_width;
	struct slope_walk walk = { trace_from(trace, LIGHT_PULSE, sample - width) + width, width,
				   model->polarity / (width * (width + 1)), 0 };

	for (int k = 1; k <= width; k++)
		walk.sum += walk.x[k] - walk.x[-k];
	return walk;
}

/* Returns the slope, and moves on by one sample. */
static float walk_on(struct slope_walk *walk)
{
	const float *x = walk->x++;
	float slope = walk->sum * walk->scale;

	walk->sum += (x[walk->width + 1] - x[1]) + (x[-walk->width] - x[0]);
	return slope;
}

static float steepest_between(const struct pulse_model *model, const struct trace *trace,
			      int64_t first, int64_t end)
{
	struct slope_walk walk = walk_from(model, trace, first);
	float steepest = 0;

	for (int64_t i = first; i < end; i++) {
		float slope = walk_on(&walk);

		steepest = MAX(steepest, slope);
	}
	return steepest;
}

static float usual_strength(const struct pulse_model *model, const struct trace *trace)
{
	int64_t stretch = MAX(STRETCH_PERIODS * model->period, MIN_STRETCH_S * TRACE_RATE_HZ);
	int64_t first = trace_oldest(trace) + PULSE_MAX_HALF_WIDTH;
	int64_t end = trace->n_samples - model->half_width;
	float steepest[SURVEY_STRETCHES];
	size_t n = 0;

	do {
		steepest[n++] = steepest_between(model, trace, MAX(first, end - stretch), end);
		end -= stretch;
	} while (n < SURVEY_STRETCHES && end - stretch >= first);

	float ceiling = MAX_OVER_NEWEST * steepest[0];

	return fminf(ceiling, median(steepest, n));
}

void pulse_finder_tune(struct pulse_finder *finder, const struct trace *trace, float polarity,
		       float period, float hiss)
{
	struct pulse_model *model = &finder->model;
	int widest = MIN(CLEAN_HALF_WIDTH + (int)(HISS_HALF_WIDTH * hiss), PULSE_MAX_HALF_WIDTH);
	int fitting = lroundf(period * (KERNEL_PERIODS + KERNEL_HISS_PERIODS * hiss));

	model->polarity = polarity;
	model->period = period;
	model->hiss = hiss;
	model->half_width = CLAMP(fitting, MIN_HALF_WIDTH, widest);
	model->strength = usual_strength(model, trace);
}

void pulse_finder_rewind(struct pulse_finder *finder, int64_t first)
{
	finder->next = first + PULSE_MAX_HALF_WIDTH;
	finder->slopes[0] = finder->slopes[1] = INFINITY;
	finder->pending_merit = 0;
	finder->last = finder->before_last = (struct upstroke){ .position = -INFINITY };
}

/* The rise that came `delay` after the beat before last, unless that was the last beat itself. */
static float echo(const struct pulse_finder *finder, const struct trace *trace, double delay)
{
	double position = finder->before_last.position + delay;

	if (position - trace_oldest(trace) < 2 * PULSE_MAX_HALF_WIDTH)
		return INFINITY;
	if (position > finder->last.position - ECHO_CLEARANCE_PERIODS * finder->model.period)
		return 0;
	return steepest_between(&finder->model, trace, (int64_t)position - 1,
				(int64_t)position + 3);
}

static bool could_be_beat(const struct pulse_finder *finder, const struct trace *trace, float share,
			  double delay)
{
	const struct pulse_model *model = &finder->model;
	float due = (delay / model->period - EARLY_PERIODS) / (DUE_PERIODS - EARLY_PERIODS);
	float least = EARLY_SHARE + CLAMP(due, 0, 1) * (DUE_SHARE - EARLY_SHARE) +
		      HISS_SHARE * model->hiss;

	if (share > STRONG_SHARE)
		return true;
	if (share <= least || isinf(delay))
		return false;
	return due >= 1 ||
	       share > least + ECHO_MARGIN * echo(finder, trace, delay) / model->strength;
}

/* 1 on the beat of the rhythm, falling towards 0 off it. */
static float punctuality(float periods)
{
	if (isinf(periods))
		return 0;

	float off = (periods - MAX(1, roundf(periods))) / PUNCTUAL_PERIODS;

	return 1 / (1 + off * off);
}

/* Apart and about as strong: if that keeps happening, both are beats and the period is wrong. */
static bool are_twins(const struct upstroke *first, const struct upstroke *second)
{
	return second->position - first->position > MIN_WAIT_S * TRACE_RATE_HZ &&
	       MIN(first->strength, second->strength) >
		       TWIN_SHARE * MAX(first->strength, second->strength);
}

static void consider(struct pulse_finder *finder, const struct trace *trace,
		     struct upstroke upstroke)
{
	const struct pulse_model *model = &finder->model;
	double delay = upstroke.position - finder->last.position;
	float share = upstroke.strength / model->strength;

	if (!could_be_beat(finder, trace, share, delay))
		return;

	float on_time = punctuality(delay / model->period);
	float merit = (1 + PUNCTUAL_BONUS * on_time) / (1 + STRENGTH_KNEE / share);

	if (finder->pending_merit > 0 && are_twins(&finder->pending, &upstroke))
		finder->pending.rivalled = upstroke.rivalled = true;
	if (merit <= finder->pending_merit)
		return;

	float wait =
		share > STRONG_SHARE && on_time > 0.5f ?
			MIN(SURE_WAIT_PERIODS * model->period, SURE_WAIT_S * TRACE_RATE_HZ) :
			MIN(UNSURE_WAIT_PERIODS * model->period, UNSURE_WAIT_S * TRACE_RATE_HZ);

	finder->pending = upstroke;
	finder->pending_merit = merit;
	finder->pending_until = upstroke.position + MAX(wait, MIN_WAIT_S * TRACE_RATE_HZ);
}

bool pulse_finder_next(struct pulse_finder *finder, const struct trace *trace,
		       struct upstroke *beat)
{
	struct slope_walk walk = walk_from(&finder->model, trace, finder->next);

	while (finder->next + finder->model.half_width < trace->n_samples) {
		int64_t sample = finder->next++;
		float slope = walk_on(&walk);
		float peak = finder->slopes[0], before = finder->slopes[1];

		if (peak > before && peak >= slope && peak > 0) {
			double position = sample - 1 + (double)peak_offset(before, peak, slope);

			consider(finder, trace, (struct upstroke){ position, peak, false });
		}
		finder->slopes[1] = peak;
		finder->slopes[0] = slope;

		if (finder->pending_merit > 0 && sample > finder->pending_until) {
			finder->before_last = finder->last;
			*beat = finder->last = finder->pending;
			finder->pending_merit = 0;
			return true;
		}
	}
	return false;
}
