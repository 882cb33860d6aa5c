/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>

#define ANALYZE(process, ...) process_run(process, ARGV(VITALSCTL, "analyze", __VA_ARGS__))
#define RECORD(...) record((struct scene){ __VA_ARGS__ })

struct scene {
	double seconds;
	bool has_ecg; /* and then 250 Hz in place of 50 */
	bool has_no_finger;
	bool is_irregular;
	double gap_from_s;
	double gap_to_s;
};

/* A file of the simulated person, who has a pulse of 72, a saturation of 97 and 15 breaths. */
const char *record(struct scene scene);

/* The number after the first `key` that follows `place`; NaN if there is none. */
double number_after(const char *text, const char *place, const char *key);

/* The number under `heading` in the row of text that starts with `clock`; NaN for a dash. */
double cell(const char *text, const char *clock, const char *heading);
