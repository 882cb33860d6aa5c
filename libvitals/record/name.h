/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <vitals/role.h>

#define NAME_SIZE 96

/* How well a name fits a role. */
enum fit {
	FIT_NONE,
	FIT_LOOSE,     /* "ecg_filtered" */
	FIT_PLAIN,     /* "ECG raw [mV]", "V5" */
	FIT_PREFERRED, /* lead II, whose R wave is usually the tallest */
};

/* What the name of a column says about it. */
struct meaning {
	enum fit fit;
	enum vitals_role role; /* unless the fit is FIT_NONE */
	bool is_time;
	bool is_counter;
	bool is_other_signal; /* known to be neither an ECG nor a pulse wave */
	bool is_only_a_unit;
	double unit_s; /* of a time; 0 if the name does not say */
};

struct meaning name_meaning(const char *name);

/* Whether they differ only in case, spaces and punctuation, and perhaps in a bracketed unit. */
bool names_are_alike(const char *a, const char *b, bool ignore_units);
