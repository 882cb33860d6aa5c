// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ecg/adaptive/tracker.h"
#include "common/macro.h"
#include "libvitals/dsp/statistics.h"

/* Evidence is in units of log odds. A wave gains it by standing out, fitting, and being sharp. */
static const float PRIOR = -4;
static const float CONTRAST_WEIGHT = 4;
static const float FULL_CONTRAST = 1.5f;
static const float HEIGHT_WEIGHT = 1;
static const float FULL_HEIGHT = 3.4f;
static const float FIT_WEIGHT = 4;
static const float SHARP_WEIGHT = 0.1f;
static const float SHARP_SPAN = 3.8f;

/* It loses it by being smaller, lower or taller than the beats... */
static const float SMALL_FROM = 0.7f;
static const float SMALL_WEIGHT = 4.5f;
static const float LOW_FROM = 0.7f;
static const float LOW_WEIGHT = 1.2f;
static const float LARGE_FROM = 0.55f;
static const float LARGE_WEIGHT = 0.5f;
/* A wide complex has little in the QRS band, so its height vouches for it to within this. */
static const float WIDE_ALLOWANCE = 0.5f;
/* ...and, unless the beats are so too, by being blunt or a step. */
static const float BLUNT_HZ = 10;
static const float BLUNT_WEIGHT = 0.4f;
static const float STEP_FROM = 0.7f;
static const float STEP_WEIGHT = 3.8f;
/* No rhythm could make up for less. */
static const float HOPELESS = -5;
/* No ectopic beat is this much larger than the others. */
static const float ARTEFACT_SIZE = 2.5f;

/* An interval gains by being the usual one, so far as the heart has a usual one. */
static const float RHYTHM_WEIGHT = 3;
static const float RHYTHM_WIDTH = 1.2f;
static const float LEAST_SCATTER = 0.05f;
static const float SCATTER_DISCOUNT = 2;
/* It loses by being short or long. */
static const float EARLY_SHARE = 0.6f;
static const float EARLY_S = 0.45f;
static const float EARLY_WEIGHT = 12;
static const float PAUSE_SHARE = 1.5f;
static const float PAUSE_WEIGHT = 0.65f;
/* A smaller wave this close to a larger one may be its P or T wave. */
static const float P_WAVE_S = 0.33f;
static const float P_WAVE_WEIGHT = 1.5f;
static const float T_WAVE_S = 0.42f;
static const float T_WAVE_WEIGHT = 2;
static const float LONGEST_LINK_S = 2.5f;

/* Noise is believed at once, and forgotten slowly. */
static const float CLUTTER_RISE = 0.35f;
static const float CLUTTER_FALL = 0.1f;
static const float CLUTTER_OVER_FLOOR = 0.7f;
static const float LONE_PROMINENCE = 2.2f;
static const float INTERVAL_WEIGHT = 0.15f;
static const float SCATTER_WEIGHT = 0.13f;
static const float LARGEST_CHANGE = 0.35f;
static const float SLOWEST_INTERVAL_S = 4;
/* Only a beat this clear, and too high for a P wave, may found a template. */
static const float CLEAR_CONTRAST = 0.9f;
static const float FAINT_HEIGHT = 0.85f;

/* Of the usual interval, without a strong beat. */
static const float STANDSTILL_SHARE = 1.5f;

/* A beat that fits this well, on time and clear, is reported at once. */
static const float CERTAIN_FIT = 0.85f;
/* Verdicts are in doubt between these. */
static const float SURE_EVIDENCE = 2.3f;
static const float SURE_NOT = -5;
static const float TIMING_TRUST = 3;

/* A wave that comes this close to the beats in size can hide one. */
static const float HIDING_SIZE = 0.3f;

static struct link *link_at(struct tracker *tracker, int64_t number)
{
	return &tracker->links[(uint64_t)number % WAVE_LOG_LENGTH];
}

void tracker_start(struct tracker *tracker, const struct finding *found)
{
	templates_start(&tracker->templates, &found->typical);
	tracker->clutter = found->clutter;
	tracker->clutter_height = found->typical.height + found->clutter - found->typical.size;
	tracker->interval_s = found->interval_s;
	tracker->scatter = LARGEST_CHANGE / 2;
	tracker->first = tracker->n_linked = tracker->n_judged = found->first;
	tracker->best = tracker->certain = tracker->last_beat = -1;
	tracker->last_beat_s = tracker->last_strong_s = -INFINITY;
}

static bool is_faint(const struct tracker *tracker, const struct wave *wave)
{
	return wave->height < tracker->templates.height - FAINT_HEIGHT;
}

/* Rhythm must not make beats of an artefact, nor of the P waves that go on in a standstill. */
static bool is_ruled_out(const struct tracker *tracker, const struct wave *wave, float fit)
{
	const struct templates *beats = &tracker->templates;

	if (wave->size > beats->size + ARTEFACT_SIZE)
		return !templates_find_twin(beats, wave);
	return is_faint(tracker, wave) &&
	       wave->time_s - tracker->last_strong_s > STANDSTILL_SHARE * tracker->interval_s &&
	       (templates_find_blunt(beats, wave) ||
		(templates_find_odd(beats, wave) && fit < KNOWN_FIT));
}

static float weigh_wave(const struct tracker *tracker, const struct wave *wave, float contrast,
			float fit)
{
	const struct templates *beats = &tracker->templates;
	float lower = beats->height - wave->height;
	float smaller = MIN(beats->size - wave->size, MAX(lower, 0) + WIDE_ALLOWANCE);
	float gain = CONTRAST_WEIGHT * MIN(contrast, FULL_CONTRAST) +
		     HEIGHT_WEIGHT * CLAMP(wave->height - tracker->clutter_height, 0, FULL_HEIGHT) +
		     FIT_WEIGHT * fit +
		     SHARP_WEIGHT * CLAMP(wave->sharpness - BLUNT_HZ, 0, SHARP_SPAN);
	float wrong_size = SMALL_WEIGHT * excess(smaller, SMALL_FROM) +
			   LOW_WEIGHT * excess(lower, LOW_FROM) +
			   LARGE_WEIGHT * CLAMP(-lower - LARGE_FROM, 0, 1);
	float wrong_shape = BLUNT_WEIGHT * excess(BLUNT_HZ, wave->sharpness) +
			    STEP_WEIGHT * excess(MIN(wave->step, 1), STEP_FROM);

	return PRIOR + gain - wrong_size - wrong_shape * (1 - fit);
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
	evidence -= PAUSE_WEIGHT * MIN(1, excess(share, PAUSE_SHARE));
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

/* Joins a wave to the best chain that it can follow. */
static void chain(struct tracker *tracker, const struct wave_log *log, int64_t number)
{
	const struct wave *wave = wave_log_at(log, number);
	struct link *link = link_at(tracker, number);
	int64_t oldest = oldest_link(tracker, log);

	if (link->evidence < HOPELESS)
		return;
	link->score = tracker->last_beat < oldest ? link->evidence : -INFINITY;
	link->before = -1;
	for (int64_t i = number - 1; i >= oldest; i--) {
		const struct wave *before = wave_log_at(log, i);
		double score = link_at(tracker, i)->score;
		float interval_s = wave->time_s - before->time_s;

		if (interval_s > LONGEST_LINK_S && i < tracker->last_beat)
			break;
		if (score == -INFINITY || interval_s < REFRACTORY_S)
			continue;

		float timing = weigh_interval(tracker, before, wave, interval_s);

		score += link->evidence + timing;
		if (score > link->score) {
			link->score = score;
			link->before = i;
			link->timing = timing;
		}
	}
	if (link->score > (tracker->best < 0 ? 0 : link_at(tracker, tracker->best)->score))
		tracker->best = number;
}

/* When the last beat has left the log, the chains begin afresh from a score of 0. */
static void forget_old_chains(struct tracker *tracker, const struct wave_log *log)
{
	int64_t oldest = oldest_link(tracker, log);

	if (tracker->best < oldest)
		tracker->best = -1;
	if (tracker->last_beat < 0 || tracker->last_beat >= oldest)
		return;
	tracker->best = tracker->last_beat = -1;
	for (int64_t i = oldest; i < tracker->n_linked; i++) {
		link_at(tracker, i)->score = -INFINITY;
		if (i >= tracker->n_judged)
			chain(tracker, log, i);
	}
}

void tracker_link(struct tracker *tracker, const struct wave_log *log)
{
	forget_old_chains(tracker, log);

	int64_t number = tracker->n_linked++;
	const struct wave *wave = wave_log_at(log, number);
	struct link *link = link_at(tracker, number);

	*link = (struct link){ .score = -INFINITY, .evidence = -INFINITY };
	if (wave_is_trifle(wave))
		return;

	struct match match = templates_match(&tracker->templates, wave);
	float contrast = wave->size - MAX(tracker->clutter, wave->floor + CLUTTER_OVER_FLOOR);

	if (is_ruled_out(tracker, wave, match.fit))
		return;
	link->evidence = weigh_wave(tracker, wave, contrast, match.fit);
	link->contrast = contrast;
	link->fit = match.fit;
	chain(tracker, log, number);
	if (tracker->best == number && match.kind == 0 && match.fit > CERTAIN_FIT &&
	    contrast > CLEAR_CONTRAST && link->timing >= 0)
		tracker->certain = number;
}

int64_t tracker_next_hopeful(const struct tracker *tracker)
{
	for (int64_t i = tracker->n_judged; i < tracker->n_linked; i++)
		if (tracker->links[(uint64_t)i % WAVE_LOG_LENGTH].score > -INFINITY)
			return i;
	return -1;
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
	tracker->interval_s = MIN(tracker->interval_s, SLOWEST_INTERVAL_S);
	tracker->scatter += SCATTER_WEIGHT * (fabsf(change) - tracker->scatter);
}

static struct verdict accept(struct tracker *tracker, const struct wave_log *log, int64_t number)
{
	const struct wave *wave = wave_log_at(log, number);
	const struct link *link = link_at(tracker, number);
	struct templates *templates = &tracker->templates;
	float evidence = link->evidence + TIMING_TRUST * link->timing;
	bool ends_pause = wave->time_s - tracker->last_beat_s > PAUSE_SHARE * tracker->interval_s;
	struct verdict verdict = {
		.wave = wave,
		.doubt = CLAMP(1 - evidence / SURE_EVIDENCE, 0, 1),
		.is_beat = true,
		.is_odd = templates_find_odd(templates, wave),
		.follows_artefact = (tracker->saw_artefact && ends_pause) || templates->n_outsized,
		.fit = link->fit,
		.contrast = link->contrast,
	};

	if (link->before >= oldest_link(tracker, log))
		learn_rhythm(tracker, wave->time_s - wave_log_at(log, link->before)->time_s);
	if (!is_faint(tracker, wave))
		tracker->last_strong_s = wave->time_s;
	templates_learn(templates, wave,
			link->contrast > CLEAR_CONTRAST && !is_faint(tracker, wave));
	tracker->last_beat = number;
	tracker->last_beat_s = wave->time_s;
	tracker->saw_artefact = false;
	return verdict;
}

static void follow_clutter(float *clutter, float value)
{
	*clutter += (value > *clutter ? CLUTTER_RISE : CLUTTER_FALL) * (value - *clutter);
}

static struct verdict reject(struct tracker *tracker, const struct wave_log *log, int64_t number)
{
	const struct wave *wave = wave_log_at(log, number);
	const struct templates *beats = &tracker->templates;
	float doubt = (link_at(tracker, number)->evidence - SURE_NOT) / (SURE_EVIDENCE - SURE_NOT);

	/* A lone wave is not noise; it may be an ectopic beat, which must not mask its own kind. */
	follow_clutter(&tracker->clutter,
		       MIN(MIN(wave->size, beats->size), wave->floor + LONE_PROMINENCE));
	follow_clutter(&tracker->clutter_height, MIN(wave->height, beats->height));
	tracker->saw_artefact |= wave->size > beats->size - HIDING_SIZE;
	return (struct verdict){ .wave = wave, .doubt = CLAMP(doubt, 0, 1) };
}

struct verdict tracker_judge(struct tracker *tracker, const struct wave_log *log)
{
	int64_t next = next_in_chain(tracker, log);

	if (next >= 0 && next < tracker->n_judged)
		return accept(tracker, log, next);

	int64_t number = tracker->n_judged++;

	return number == next ? accept(tracker, log, number) : reject(tracker, log, number);
}
