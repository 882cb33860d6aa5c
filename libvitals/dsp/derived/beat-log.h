/* SPDX-License-Identifier: MIT */
#pragma once

#include <stddef.h>

#include "libvitals/dsp/beat.h"

/* A minute at 256 beats a minute. */
#define BEAT_LOG_LENGTH 256

/* The latest beats of one signal. */
struct beat_log {
	struct logged_beat {
		double time_s;
		float interval_s; /* NaN if unknown, or if either beat is odd */
		float amplitude;  /* NaN if unknown, or if the beat is odd */
	} beats[BEAT_LOG_LENGTH];
	uint64_t n_added;
	bool newest_is_odd;
};

void beat_log_add(struct beat_log *log, const struct beat *beat);

/* How many came at or after `time_s`. */
size_t beat_log_count_since(const struct beat_log *log, double time_s);

/* The newest has age 0. */
static inline const struct logged_beat *beat_log_at(const struct beat_log *log, size_t age)
{
	return &log->beats[(log->n_added - 1 - age) % BEAT_LOG_LENGTH];
}
