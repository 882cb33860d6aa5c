/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ecg/adaptive/templates.h"

/* Waves that are alike and stand above the rest, as heartbeats do. */
struct finding {
	struct wave typical;
	int64_t first; /* the number of the oldest */
	int n, n_rivals;
	float unlikeness; /* 0 if their shapes are the same */
	float clutter;	  /* the size of the other waves */
	float interval_s;
	bool is_steady;
};

/* Looks among the waves after `since_s`, knowing nothing of the heart. */
bool survey(const struct wave_log *log, double since_s, struct finding *finding);

/* Whether they are QRS complexes, and not the P waves of a standstill. `known` may be NULL. */
bool finding_is_heart(const struct finding *finding, const struct templates *known);

/* Whether no beat could be hiding among the waves after `since_s`. `known` may be NULL. */
bool waves_are_quiet(const struct wave_log *log, double since_s, const struct templates *known);
