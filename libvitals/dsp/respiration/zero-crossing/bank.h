/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/respiration/zero-crossing-settings.h"
#include "libvitals/dsp/respiration/zero-crossing/baseline.h"

/* Baselines of many lengths, and a damped choice of the one that suits the breathing. */
struct bank {
	const struct zero_crossing_settings *settings;
	size_t span;	 /* entries over which crossings are counted */
	size_t n_needed; /* entries that the longest baseline needs for that */
	struct bank_member {
		size_t length;
		double crossings, unsteadiness, turns; /* running means */
	} members[NUMBER_LIST_MAX];
	double n_updates;
	double choice; /* an index of `members`, or on its way between two */
};

void bank_init(struct bank *bank, const struct zero_crossing_settings *settings);
void bank_reset(struct bank *bank);

/* Takes the newest `n_needed` amplitudes, the oldest first. Returns the chosen baseline's view. */
struct baseline_view bank_update(struct bank *bank, const float *amplitudes);
