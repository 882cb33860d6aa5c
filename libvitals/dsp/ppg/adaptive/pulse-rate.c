// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/adaptive/pulse-rate.h"
#include "common/macro.h"
#include "libvitals/dsp/readings.h"
#include "libvitals/dsp/statistics.h"

/* The newest beat is always a little old. */
static const double WINDOW_S = AVERAGING_S + 0.66;
static const float SLOWEST_PER_MINUTE = 27;
static const float FASTEST_PER_MINUTE = 260;

/* An interval this much longer than usual hides a beat that was too weak to reach the finger. */
static const float SKIPPED_PERIODS = 1.6f;
static const float REGULAR_SHARE = 0.15f;
static const float GOOD_LIKENESS = 0.85f;

/* What no pulse does: fall silent, fade within the window, or keep having twins. */
static const float LONGEST_SILENCE_S = 2.5f;
static const float MOST_RIVALLED = 0.45f;
static const float LEAST_RECENT_SHARE = 0.25f;

/* How close the line must be to the beats' rate, and to the rate trusted before. */
static const float AGREEMENT_SHARE = 0.035f;
static const float EXPECTED_SHARE = 0.13f;

/*
 * Steps and a swinging arm make lines too. Where a second line beats against the first, and hiss
 * does not explain it, either may be the pulse. Steps are fast, so there a weaker one will do.
 */
static const float STEPS_PER_MINUTE = 140;
static const float FAST_AMBIGUOUS_RIVAL = 0.45f;
static const float SLOW_AMBIGUOUS_RIVAL = 0.6f;
static const float AMBIGUOUS_SWING = 0.2f;
static const float AMBIGUOUS_SKEW = 0.6f;

/* The longer beats stay alike, the less alike they need to be. */
static const float NEW_UNLIKENESS_PER_S = 0.012f;
static const float KEPT_UNLIKENESS_PER_S = 0.018f;
static const float SKIP_UNLIKENESS = 0.1f;
static const float NEW_SWING_UNLIKENESS = 0.04f;
static const size_t FEW_BEATS = 4;
static const float NEW_COVERAGE = 0.3f;

/* Beats that are less alike must be regular, and on a line that is the clearer for it. */
static const float RHYTHMIC_SPAN_S = 5;
static const float GOOD_RHYTHMIC_SPAN_S = 3;
static const float RHYTHMIC_IRREGULARITY = 0.16f;
static const float NEW_CONTRAST = 3.3f;
static const float KEPT_CONTRAST = 1.6f;
static const float NEW_PROMINENCE = 0.9f;
static const float UNLIKE_PROMINENCE = 1;
/* A slow pulse rises faster than it falls; a slow swaying does not. */
static const float SKEWED_BELOW_PER_MINUTE = 100;
static const float NEW_SKEW = 0.5f;

/* A line alone counts only where hiss hides the beats, and away from breath and flicker. */
static const float LINE_HISS = 0.47f;
static const float LINE_SLOWEST_PER_MINUTE = 40;
static const float LINE_FASTEST_PER_MINUTE = 180;
static const float LINE_KEPT_PROMINENCE = 0.7f;
static const float LINE_NEW_PROMINENCE = 1.8f;
static const float LINE_STEADY_S = 3;
static const float LINE_RIVAL = 1.2f;
static const float DOUBLE_LIKENESS = 0.6f;

/* The beats of the window, taken together. */
struct run {
	size_t n_intervals;
	float window_s;
	float span_s; /* of the window, covered by intervals */
	float per_minute;
	float likeness;
	float irregularity; /* the mean distance of an interval from the usual, in periods */
	float skipped;	    /* beats filled in, for each interval */
	float swing;	    /* the mean change of strength from beat to beat, as a logarithm */
	float rivalled;	    /* the share of beats that are */
	float sluggish;	    /* the share of beats that rise too slowly */
	float silence_s;    /* how long the next believable beat is overdue */
};

static struct run summarise(const struct pulse *const *pulses, size_t n, int64_t now)
{
	struct run run = { .n_intervals = n, .silence_s = INFINITY };
	float intervals[PULSE_LOG_LENGTH], n_beats = 0;

	for (size_t i = 0; i < n; i++)
		intervals[i] = pulses[i]->interval;

	float usual = median(intervals, n), share = 1.f / n;

	for (size_t i = 0; i < n; i++) {
		const struct pulse *pulse = pulses[i];
		float seconds = pulse->interval / TRACE_RATE_HZ, periods = pulse->interval / usual;
		float beats = periods > SKIPPED_PERIODS ? roundf(periods) : 1;
		bool regular = is_near(periods, 1, REGULAR_SHARE);
		bool alike = pulse->likeness > GOOD_LIKENESS;

		n_beats += beats;
		run.span_s += seconds;
		run.likeness += seconds * pulse->likeness;
		run.irregularity += fabsf(periods - beats) * share;
		run.swing += pulse->swing * share;
		run.rivalled += pulse->upstroke.rivalled ? share : 0;
		run.sluggish += pulse->rise_s > PULSE_SLOWEST_RISE_S ? share : 0;
		if ((regular || alike) && isinf(run.silence_s))
			run.silence_s = (now - pulse->upstroke.position - usual) / TRACE_RATE_HZ;
	}
	run.window_s = MIN((float)now / TRACE_RATE_HZ, WINDOW_S);
	run.per_minute = 60 * n_beats / run.span_s;
	run.likeness /= run.span_s;
	run.skipped = n_beats / n - 1;
	return run;
}

static bool could_be_pulse(const struct run *run, const struct rhythm *rhythm)
{
	return run->per_minute >= SLOWEST_PER_MINUTE && run->per_minute <= FASTEST_PER_MINUTE &&
	       run->silence_s <= LONGEST_SILENCE_S && run->sluggish < 0.5f &&
	       (run->rivalled <= MOST_RIVALLED || rhythm->hiss >= LINE_HISS) &&
	       rhythm->recent_share >= LEAST_RECENT_SHARE;
}

static bool agree(const struct run *run, const struct rhythm *rhythm)
{
	return is_near(rhythm->per_minute, run->per_minute, AGREEMENT_SHARE);
}

static bool is_ambiguous(const struct run *run, const struct rhythm *rhythm)
{
	float rival =
		run->per_minute > STEPS_PER_MINUTE ? FAST_AMBIGUOUS_RIVAL : SLOW_AMBIGUOUS_RIVAL;

	return agree(run, rhythm) && rhythm->rival > rival && run->swing > AMBIGUOUS_SWING &&
	       rhythm->hiss < LINE_HISS && fabsf(rhythm->skew) < AMBIGUOUS_SKEW;
}

/* This asks nothing of the rhythm, so it holds in fibrillation too. */
static bool beats_are_alike(const struct run *run, float expected)
{
	float allowed = run->span_s * (expected > 0 ? KEPT_UNLIKENESS_PER_S : NEW_UNLIKENESS_PER_S);

	if (run->rivalled > MOST_RIVALLED ||
	    (expected == 0 && run->span_s < NEW_COVERAGE * run->window_s))
		return false;
	if (expected == 0)
		allowed -= NEW_SWING_UNLIKENESS * run->swing;
	return 1 - run->likeness + SKIP_UNLIKENESS * run->skipped <
	       allowed * MIN(run->n_intervals, FEW_BEATS) / FEW_BEATS;
}

static bool beats_follow_line(const struct run *run, const struct rhythm *rhythm, float expected)
{
	float least_span_s = run->likeness > GOOD_LIKENESS ? GOOD_RHYTHMIC_SPAN_S : RHYTHMIC_SPAN_S;

	if (!agree(run, rhythm) || run->span_s < least_span_s ||
	    run->irregularity > RHYTHMIC_IRREGULARITY)
		return false;
	if (is_near(rhythm->per_minute, expected, EXPECTED_SHARE))
		return rhythm->contrast > KEPT_CONTRAST;
	if (run->per_minute < SKEWED_BELOW_PER_MINUTE && rhythm->hiss < LINE_HISS &&
	    fabsf(rhythm->skew) < NEW_SKEW)
		return false;
	return rhythm->contrast > NEW_CONTRAST && run->n_intervals >= FEW_BEATS &&
	       rhythm->prominence > NEW_PROMINENCE + UNLIKE_PROMINENCE * (1 - run->likeness);
}

static bool line_stands_out(const struct run *run, const struct rhythm *rhythm, float expected)
{
	if (rhythm->hiss < LINE_HISS || rhythm->rival > LINE_RIVAL ||
	    rhythm->per_minute < LINE_SLOWEST_PER_MINUTE ||
	    rhythm->per_minute > LINE_FASTEST_PER_MINUTE)
		return false;
	if (is_near(run->per_minute, 2 * rhythm->per_minute, EXPECTED_SHARE) &&
	    run->likeness > DOUBLE_LIKENESS)
		return false;
	if (is_near(rhythm->per_minute, expected, EXPECTED_SHARE))
		return rhythm->prominence > LINE_KEPT_PROMINENCE;
	return rhythm->prominence > LINE_NEW_PROMINENCE && rhythm->steady_s >= LINE_STEADY_S;
}

float pulse_rate_judge(const struct pulse_log *log, int64_t now, const struct rhythm *rhythm,
		       float expected)
{
	const struct pulse *pulses[PULSE_LOG_LENGTH];
	size_t n = pulse_log_since(log, now - WINDOW_S * TRACE_RATE_HZ, pulses);

	if (n == 0)
		return 0;

	struct run run = summarise(pulses, n, now);

	if (!could_be_pulse(&run, rhythm) || is_ambiguous(&run, rhythm))
		return 0;
	if (beats_are_alike(&run, expected) || beats_follow_line(&run, rhythm, expected))
		return run.per_minute;
	return line_stands_out(&run, rhythm, expected) ? rhythm->per_minute : 0;
}
