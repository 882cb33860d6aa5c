/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ecg/adaptive/tracker.h"
#include "libvitals/dsp/readings.h"

/* More than AVERAGING_S holds at 300 a minute. */
#define HEART_LOG_LENGTH 44

/* The recent beats, and how far each can be trusted. */
struct heart_log {
	struct heart_entry {
		double time_s;
		float interval_s; /* NaN across a gap */
		float doubt;	  /* about this beat and the waves passed over before it */
		float misfit, murk, step;
	} entries[HEART_LOG_LENGTH];
	unsigned n, next;
	bool is_coarse;	   /* a complex can fall between two samples */
	float open_doubt;  /* about the waves since the last beat */
	float steady_rate; /* follows the rates that were shown; 0 before the first */
};

void heart_log_clear(struct heart_log *log, double rate_hz);
void heart_log_add_beat(struct heart_log *log, const struct verdict *verdict, float interval_s);

static inline void heart_log_add_doubt(struct heart_log *log, float doubt)
{
	log->open_doubt += doubt;
}

/* More is asked of a heart that is not yet `proven`. */
struct vitals_reading heart_log_rate(struct heart_log *log, double now_s, bool proven);
