/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>

#include "clients/vitalsctl/output.h"

#define SUMMARY_MAX_STATUSES 64

/* What a whole recording came to. It starts zeroed. */
struct summary {
	uint64_t n_seconds;
	struct tally {
		uint64_t seconds_with[SUMMARY_MAX_STATUSES];
		double sum;
		double lowest;
		double highest;
	} quantities[OUTPUT_MAX_QUANTITIES];
};

void summary_add(struct summary *summary, const struct vitals_reading *readings);

/* Whether the recording ended before any rate had settled. */
bool summary_is_too_short(const struct summary *summary);

/* A line for each quantity: its mean and range, or why it had no value. */
void summary_print(const struct summary *summary, bool is_spo2_calibrated);
