/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef OB1203_TIMELINE_H
#define OB1203_TIMELINE_H

#include <linux/types.h>

/**
 * struct ob1203_timeline - gives each sample a number and a time, on CLOCK_BOOTTIME
 * @nominal_ns: the sample period that was asked of the chip
 * @period_ns: the measured period
 * @step_ns: the spacing of the samples in the current batch
 * @last_ns: the time of the latest sample
 * @base_ns: the time of the sample from which the period is being measured
 * @base_age: how many samples have followed that one
 * @sequence: the number of the next sample
 * @lost: how many samples, at least, are missing before the next one
 */
struct ob1203_timeline {
	u32 nominal_ns;
	u32 period_ns;
	u32 step_ns;
	s64 last_ns;
	s64 base_ns;
	u32 base_age;
	u32 sequence;
	u32 lost;
};

void ob1203_timeline_start(struct ob1203_timeline *line, u32 period_ns, s64 now_ns);
void ob1203_timeline_lose(struct ob1203_timeline *line, unsigned int count);
s64 ob1203_timeline_predict(const struct ob1203_timeline *line, unsigned int count);
void ob1203_timeline_place(struct ob1203_timeline *line, unsigned int count, s64 newest_ns);
s64 ob1203_timeline_next(struct ob1203_timeline *line, u32 *sequence);

#endif
