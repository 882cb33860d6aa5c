// SPDX-License-Identifier: GPL-2.0-only
/* Renesas OB1203: the chip neither numbers nor dates its samples, so this does. */

#include <linux/math64.h>
#include <linux/minmax.h>

#include "timeline.h"

/* Over this many samples, an error of a whole period in dating one is under 1 %. */
#define OB1203_BASELINE_SAMPLES 128
#define OB1203_PERIOD_SMOOTHING 4
/* A period more than an eighth off is a stall or a late reader, and not the chip's oscillator. */
#define OB1203_PERIOD_TOLERANCE 8

void ob1203_timeline_start(struct ob1203_timeline *line, u32 period_ns, s64 now_ns)
{
	*line = (struct ob1203_timeline){
		.nominal_ns = period_ns,
		.period_ns = period_ns,
		.last_ns = now_ns,
	};
}

/* Notes a gap of at least @count samples. Its length is known once samples come again. */
void ob1203_timeline_lose(struct ob1203_timeline *line, unsigned int count)
{
	line->lost = max(line->lost, count);
}

/* When the last of the next @count samples is due. */
s64 ob1203_timeline_predict(const struct ob1203_timeline *line, unsigned int count)
{
	return line->last_ns + (s64)count * line->period_ns;
}

static void ob1203_timeline_close_gap(struct ob1203_timeline *line, unsigned int count,
				      s64 newest_ns)
{
	s64 gap_ns = newest_ns - ob1203_timeline_predict(line, count);
	s64 missing = div_s64(gap_ns + line->period_ns / 2, line->period_ns);

	line->sequence += max_t(s64, missing, line->lost);
	line->lost = 0;
	line->base_ns = 0;
}

static void ob1203_timeline_measure(struct ob1203_timeline *line, unsigned int count, s64 newest_ns)
{
	s64 period_ns;

	if (line->base_ns) {
		line->base_age += count;
		if (line->base_age < OB1203_BASELINE_SAMPLES)
			return;

		period_ns = div_s64(newest_ns - line->base_ns, line->base_age);
		if (abs(period_ns - line->nominal_ns) < line->nominal_ns / OB1203_PERIOD_TOLERANCE)
			line->period_ns +=
				div_s64(period_ns - line->period_ns, OB1203_PERIOD_SMOOTHING);
	}

	line->base_ns = newest_ns;
	line->base_age = 0;
}

/* Prepares for a batch of @count samples, of which the last was taken at @newest_ns. */
void ob1203_timeline_place(struct ob1203_timeline *line, unsigned int count, s64 newest_ns)
{
	newest_ns = max(newest_ns, line->last_ns + count);

	if (line->lost)
		ob1203_timeline_close_gap(line, count, newest_ns);
	ob1203_timeline_measure(line, count, newest_ns);

	/* If the previous batch was dated late, close up so as not to overlap it. */
	line->step_ns = min_t(s64, line->period_ns, div_s64(newest_ns - line->last_ns, count));
	line->last_ns = newest_ns - (s64)count * line->step_ns;
}

/* Returns the time of the batch's next sample. */
s64 ob1203_timeline_next(struct ob1203_timeline *line, u32 *sequence)
{
	*sequence = line->sequence++;
	line->last_ns += line->step_ns;

	return line->last_ns;
}
