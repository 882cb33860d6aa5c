// SPDX-License-Identifier: MIT
/*
 * A timestamp can be late, by an interrupt's latency or a whole stall of the machine, but not
 * early. So each span of time keeps only its least late timestamp as a mark, and the period is
 * the median slope between marks a few seconds apart. Unlike a fitted line, that is not bent by a
 * pause after which the sensor carries on where it was: few slopes straddle the pause.
 */
#include <math.h>
#include <string.h>

#include "common/macro.h"
#include "daemon/sample-clock.h"

/* Spans go by time, not by frames, so that a burst stays in one and only its end is a mark. */
static const usec_t SPAN_USEC = 450 * USEC_PER_MSEC;
/* Enough for a first estimate, in fewer seconds than a first reading takes. */
static const size_t MIN_MARKS = 7;
/* A slope covers this part of the history, so one pause spoils under a quarter of them. */
static const size_t SLOPE_FRACTION = 8;
/* Less than this moves no reading. It keeps an exact clock at exactly its nominal rate. */
static const double DEAD_BAND = 1e-4;
/* Frames are dated from the least late of this many marks. */
static const size_t DATING_MARKS = 4;

void sample_clock_init(struct sample_clock *clock, double nominal_hz)
{
	*clock = (struct sample_clock){ .rate_hz = nominal_hz };
}

static usec_t project(const struct sample_clock *clock, const struct clock_mark *mark, double frame)
{
	return mark->time + llround((frame - mark->frame) / clock->rate_hz * USEC_PER_SEC);
}

/* qsort() may allocate. */
static void insert_sorted(double *values, size_t count, double value)
{
	for (; count > 0 && values[count - 1] > value; count--)
		values[count] = values[count - 1];
	values[count] = value;
}

/*
 * Timestamps that come in bursts can beat against the blocks, and then the marks drift steadily for
 * a while. This is the most that such a drift can add to the median period.
 */
static double false_drift_s(const struct sample_clock *clock)
{
	uint64_t n_frames = clock->marks[clock->n_marks - 1].frame - clock->marks[0].frame;
	double unevenness_s = 0;

	for (size_t i = 0; i < clock->n_marks; i++)
		unevenness_s += (double)clock->marks[i].unevenness / USEC_PER_SEC / clock->n_marks;
	return unevenness_s * SLOPE_FRACTION / 2 / n_frames;
}

static bool estimate_rate(struct sample_clock *clock)
{
	size_t lag = (clock->n_marks + SLOPE_FRACTION / 2) / SLOPE_FRACTION;
	size_t count = clock->n_marks - lag;
	double periods_s[SAMPLE_CLOCK_MARKS] = { 0 };

	for (size_t i = 0; i < count; i++) {
		const struct clock_mark *from = &clock->marks[i], *to = from + lag;
		double elapsed_s = (double)(to->time - from->time) / USEC_PER_SEC;

		insert_sorted(periods_s, i, elapsed_s / (to->frame - from->frame));
	}

	double median_s = periods_s[count / 2];
	double spread_s = periods_s[count - 1 - count / 4] - periods_s[count / 4];
	double doubt_s = fmax(spread_s, false_drift_s(clock)) + DEAD_BAND * median_s;

	/* The rate in use stands until the evidence against it is stronger than the doubt. */
	if (median_s <= 0 || fabs(median_s - 1 / clock->rate_hz) <= doubt_s)
		return false;
	clock->rate_hz = 1 / median_s;
	return true;
}

static void append_mark(struct sample_clock *clock, struct clock_mark mark)
{
	if (clock->n_marks == SAMPLE_CLOCK_MARKS)
		memmove(clock->marks, clock->marks + 1, --clock->n_marks * sizeof(mark));
	clock->marks[clock->n_marks++] = mark;
}

/* How far a timestamp is from where the one before puts it. One block's length counts in full. */
static usec_t unevenness(const struct sample_clock *clock, uint64_t frame, usec_t time)
{
	usec_t expected = project(clock, &clock->latest, frame);

	return clock->n_marks ? MIN(llabs(time - expected), expected - clock->latest.time) : 0;
}

bool sample_clock_observe(struct sample_clock *clock, uint64_t frame, usec_t time)
{
	struct clock_mark mark = { frame, time, unevenness(clock, frame, time) };
	struct clock_mark *last = clock->n_marks ? &clock->marks[clock->n_marks - 1] : NULL;

	clock->latest = mark;
	if (last && time - clock->span_start < SPAN_USEC) {
		mark.unevenness = last->unevenness = MAX(last->unevenness, mark.unevenness);
		if (time <= project(clock, last, frame))
			*last = mark;
		return false;
	}

	bool changed = clock->n_marks >= MIN_MARKS && estimate_rate(clock);

	append_mark(clock, mark);
	clock->span_start = time;
	return changed;
}

bool sample_clock_is_checked(const struct sample_clock *clock)
{
	return clock->n_marks > MIN_MARKS;
}

usec_t sample_clock_time(const struct sample_clock *clock, double frame)
{
	usec_t earliest = INT64_MAX;

	for (size_t i = clock->n_marks - MIN(clock->n_marks, DATING_MARKS); i < clock->n_marks; i++)
		earliest = MIN(earliest, project(clock, &clock->marks[i], frame));
	return earliest;
}
