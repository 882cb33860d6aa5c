/* SPDX-License-Identifier: MIT */
#pragma once

#include "daemon/sources/source.h"

/* Stands in for a sensor's clock, in a source that could deliver its frames at any speed. */
struct pacer {
	double rate_hz;
	usec_t start;
	uint64_t delivered;
	int fd;
};

/* Takes the source's rate, and gives it a descriptor, which the caller closes. */
int pacer_start(struct pacer *pacer, struct source *source, struct vitals_error *error);

/* How many frames should have been delivered by now and were not. */
uint64_t pacer_due(const struct pacer *pacer);

/* Counts a block as delivered, and dates it. Returns SOURCE_BLOCK. */
int pacer_deliver(struct pacer *pacer, struct block *block);
