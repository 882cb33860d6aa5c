// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ecg/adaptive/tracker.h"
#include "common/macro.h"
#include "libvitals/dsp/statistics.h"

/* Evidence is in units of log odds, and sizes are logarithms. */
static const float PRIOR = -4;
static const float CONTRAST_WEIGHT = 4;
static const float FULL_CONTRAST = 1.5f;
static const float FIT_WEIGHT = 4;
static const float SMALL_FROM = 0.54f;
static const float SMALL_WEIGHT = 4.5f;
static const float STEP_FROM = 0.54f;
static const float STEP_WEIGHT = 5;
static const float HEIGHT_WEIGHT = 1;
static const float FULL_HEIGHT = 1.5f;
static const float LOW_FROM = 0.7f;
static const float LOW_WEIGHT = 1.5f;
static const float LARGE_FROM = 0.54f;
static const float LARGE_WEIGHT = 0.5f;
static const float BLUNT_HZ = 10;
static const float BLUNT_WEIGHT = 0.3f;
static const float TIMING_TRUST = 0.84f;
static const float FAINT = 1.1f;
static const float PAUSE_WEIGHT = 0.5f;
static const float SHARP_WEIGHT = 0.1f;
static const float SHARP_SPAN = 5;
static const float CERTAIN_FIT = 0.75f;
static const float P_WAVE_S = 0.33f;
static const float P_WAVE_WEIGHT = 2;
static const float HOPELESS = -5;

/* The ventricles cannot fire again this soon; a second peak is the same beat. */
static const float REFRACTORY_S = 0.17f;
static const float RHYTHM_WEIGHT = 3;
static const float RHYTHM_WIDTH = 1.5f;
static const float LEAST_SCATTER = 0.05f;
static const float SCATTER_DISCOUNT = 2;
static const float EARLY_SHARE = 0.6f;
static const float EARLY_S = 0.45f;
static const float EARLY_WEIGHT = 10;
static const float T_WAVE_S = 0.42f;
static const float T_WAVE_WEIGHT = 2;
static const float LONGEST_LINK_S = 2.5f;

static const float CLUTTER_RISE = 0.3f;
static const float CLUTTER_FALL = 0.1f;
static const float CLUTTER_OVER_FLOOR = 0.5f;
static const float CLEAR_CONTRAST = 1.2f;
static const float INTERVAL_WEIGHT = 0.15f;
static const float SCATTER_WEIGHT = 0.13f;
static const float LARGEST_CHANGE = 0.35f;
static const float SURE_EVIDENCE = 3;
static const float SURE_NOT = -2.6f;
static const float ODD_LIKENESS = 0.8f;

static struct link *link_at(struct tracker *tracker, int64_t number)
{
	return &tracker->links[(uint64_t)number % WAVE_LOG_LENGTH];
}

static float excess(float value, float limit)
{
	return value > limit ? value - limit : 0;
}

void tracker_start(struct tracker *tracker, const struct wave *typical, float clutter,
		   float interval_s, int64_t first)
{
	templates_start(&tracker->templates, typical);
	tracker->clutter = clutter;
	tracker->clutter_height = typical->height + clutter - typical->size;
	tracker->interval_s = interval_s;
	tracker->scatter = LARGEST_CHANGE / 2;
	tracker->first = tracker->n_linked = tracker->n_judged = first;
	tracker->best = tracker->certain = tracker->last_beat = -1;
	tracker->last_beat_s = -INFINITY;
}

static void weigh_wave(const struct tracker *tracker, const struct wave *wave, struct link *link)
{
	const struct templates *templates = &tracker->templates;
	float small = excess(templates->size - wave->size, SMALL_FROM);
	float low = excess(templates->height - wave->height, LOW_FROM);
	float large = MIN(1, excess(wave->height - templates->height, LARGE_FROM));

	link->match = templates_match(templates, wave);
	link->contrast = wave->size - MAX(tracker->clutter, wave->floor + CLUTTER_OVER_FLOOR);
	link->evidence =
		PRIOR + CONTRAST_WEIGHT * MIN(link->contrast, FULL_CONTRAST) +
		HEIGHT_WEIGHT * CLAMP(wave->height - tracker->clutter_height, 0, FULL_HEIGHT) +
		FIT_WEIGHT * link->match.fit - SMALL_WEIGHT * small - LOW_WEIGHT * low -
		LARGE_WEIGHT * large -
		BLUNT_WEIGHT * excess(BLUNT_HZ, wave->sharpness) * (1 - link->match.fit) -
		STEP_WEIGHT * excess(MIN(wave->step, 1), STEP_FROM) * (1 - link->match.fit) +
		SHARP_WEIGHT * MIN(SHARP_SPAN, excess(wave->sharpness, BLUNT_HZ));
}

static float weigh_interval(const struct tracker *tracker, const struct wave *from,
			    const struct wave *to, float interval_s)
{
	float share = interval_s / tracker->interval_s;
	float off = (share - 1) / (LEAST_SCATTER + RHYTHM_WIDTH * tracker->scatter);
	float early_s = MIN(EARLY_SHARE * tracker->interval_s, EARLY_S);
	float evidence =
		RHYTHM_WEIGHT * excess(1, SCATTER_DISCOUNT * tracker->scatter) / (1 + off * off);

	evidence -= EARLY_WEIGHT * excess(1, interval_s / early_s);
	evidence -= PAUSE_WEIGHT * MIN(1, excess(share, 1.5f));
	if (interval_s < P_WAVE_S)
		evidence -= P_WAVE_WEIGHT * excess(to->size, from->size);
	if (interval_s < T_WAVE_S)
		evidence -= T_WAVE_WEIGHT * excess(from->size, to->size);
	return evidence;
}

static int64_t oldest_link(const struct tracker *tracker, const struct wave_log *log)
{
	return MAX(tracker->first, wave_log_oldest(log));
}

static void chain(struct tracker *tracker, const struct wave_log *log, int64_t number)
{
	const struct wave *wave = wave_log_at(log, number);
	struct link *link = link_at(tracker, number);
	int64_t oldest = oldest_link(tracker, log);
	bool has_root = false;

	for (int64_t i = number - 1; i >= oldest; i--) {
		const struct wave *before = wave_log_at(log, i);
		double score = link_at(tracker, i)->score;
		float interval_s = wave->time_s - before->time_s;

		if (score == -INFINITY || interval_s < REFRACTORY_S)
			continue;
		if (has_root && interval_s > LONGEST_LINK_S && i < tracker->last_beat)
			break;
		has_root = true;

		float timing = weigh_interval(tracker, before, wave, interval_s);

		score += link->evidence + timing;
		if (score > link->score) {
			link->score = score;
			link->before = i;
			link->timing = timing;
		}
	}
	if (tracker->last_beat < oldest && link->evidence > link->score) {
		link->score = link->evidence;
		link->before = -1;
	}
}

/* When the last beat has left the log, the chains begin afresh from a score of 0. */
static void forget_old_chains(struct tracker *tracker, const struct wave_log *log)
{
	int64_t oldest = oldest_link(tracker, log);

	if (tracker->last_beat < 0 || tracker->last_beat >= oldest) {
		tracker->best = tracker->best < oldest ? -1 : tracker->best;
		return;
	}
	for (int64_t i = oldest; i < tracker->n_linked; i++)
		link_at(tracker, i)->score = -INFINITY;
	tracker->best = tracker->last_beat = -1;
}

void tracker_link(struct tracker *tracker, const struct wave_log *log)
{
	forget_old_chains(tracker, log);

	int64_t number = tracker->n_linked++;
	struct link *link = link_at(tracker, number);

	*link = (struct link){ .score = -INFINITY, .before = -1 };
	weigh_wave(tracker, wave_log_at(log, number), link);
	if (link->evidence < HOPELESS)
		return;
	chain(tracker, log, number);
	if (link->score > (tracker->best < 0 ? 0 : link_at(tracker, tracker->best)->score))
		tracker->best = number;
	if (tracker->best == number && link->match.fit > CERTAIN_FIT &&
	    link->contrast > CLEAR_CONTRAST && link->timing >= 0 && link->match.kind == 0)
		tracker->certain = number;
}

/* The oldest wave of the best chain that could follow the last beat, or -1. */
static int64_t next_in_chain(struct tracker *tracker, const struct wave_log *log)
{
	int64_t oldest = oldest_link(tracker, log), next = -1;

	for (int64_t i = tracker->best;
	     i >= oldest && wave_log_at(log, i)->time_s - tracker->last_beat_s >= REFRACTORY_S;
	     i = link_at(tracker, i)->before)
		next = i;
	return next;
}

static void learn_rhythm(struct tracker *tracker, float interval_s)
{
	float change = CLAMP(interval_s / tracker->interval_s - 1, -LARGEST_CHANGE, LARGEST_CHANGE);

	tracker->interval_s *= 1 + INTERVAL_WEIGHT * change;
	tracker->interval_s = MIN(tracker->interval_s, 4);
	tracker->scatter += SCATTER_WEIGHT * (fabsf(change) - tracker->scatter);
}

static struct verdict accept(struct tracker *tracker, const struct wave_log *log, int64_t number)
{
	const struct wave *wave = wave_log_at(log, number);
	const struct link *link = link_at(tracker, number);
	float usual = shape_likeness(&wave->shape, &tracker->templates.kinds[0].shape);

	if (link->before >= oldest_link(tracker, log))
		learn_rhythm(tracker, wave->time_s - wave_log_at(log, link->before)->time_s);
	templates_learn(&tracker->templates, wave, templates_match(&tracker->templates, wave),
			link->contrast > CLEAR_CONTRAST &&
				wave->height > tracker->templates.height - FAINT);
	tracker->last_beat = number;
	tracker->last_beat_s = wave->time_s;
	return (struct verdict){
		.wave = wave,
		.is_beat = true,
		.is_odd = usual < ODD_LIKENESS,
		.doubt = MIN(1, excess(1, (link->evidence + TIMING_TRUST * link->timing) /
						  SURE_EVIDENCE)),
		.fit = link->match.fit,
		.contrast = link->contrast,
		.evidence = link->evidence,
	};
}

static struct verdict reject(struct tracker *tracker, const struct wave_log *log, int64_t number)
{
	const struct wave *wave = wave_log_at(log, number);
	float change = MIN(wave->size, tracker->templates.size) - tracker->clutter;

	tracker->clutter += (change > 0 ? CLUTTER_RISE : CLUTTER_FALL) * change;
	change = MIN(wave->height, tracker->templates.height) - tracker->clutter_height;
	tracker->clutter_height += (change > 0 ? CLUTTER_RISE : CLUTTER_FALL) * change;
	return (struct verdict){
		.wave = wave,
		.doubt = MIN(1, excess(link_at(tracker, number)->evidence, SURE_NOT) /
					(SURE_EVIDENCE - SURE_NOT)),
	};
}

struct verdict tracker_judge(struct tracker *tracker, const struct wave_log *log)
{
	int64_t next = next_in_chain(tracker, log);

	if (next >= 0 && next < tracker->n_judged)
		return accept(tracker, log, next);

	int64_t number = tracker->n_judged++;

	return number == next ? accept(tracker, log, number) : reject(tracker, log, number);
}
