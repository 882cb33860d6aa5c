/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ecg/adaptive/tracker.h"
#include "libvitals/dsp/readings.h"

/* More than AVERAGING_S holds at 300 a minute. */
#define HEART_LOG_LENGTH 48

/* The recent beats, and how far each can be trusted. */
struct heart_log {
	struct heart_entry {
		double time_s;
		float interval_s; /* NaN across a gap */
		float doubt;	  /* about this beat and the waves passed over before it */
		float fit, contrast;
	} entries[HEART_LOG_LENGTH];
	unsigned n, next;
	float open_doubt;  /* about the waves since the last beat */
	float steady_rate; /* follows the rates that were shown; 0 before the first */
};

void heart_log_add(struct heart_log *log, const struct verdict *verdict, float interval_s);
struct vitals_reading heart_log_rate(struct heart_log *log, double now_s);
