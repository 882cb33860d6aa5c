/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ecg/adaptive/wave.h"

/* Waves that are alike and stand above the rest, as only heartbeats do. */
struct finding {
	struct wave typical;
	int64_t first; /* the number of the oldest */
	int n;
	float clutter; /* the size of the other waves */
	float interval_s;
	bool is_steady;
};

/* Looks for heartbeats among the waves after `since_s`, knowing nothing of the heart. */
bool survey(const struct wave_log *log, double since_s, struct finding *finding);
