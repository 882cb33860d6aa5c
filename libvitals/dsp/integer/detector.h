/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/integer/config.h"
#include "libvitals/dsp/integer/rhythm.h"

/* Any more could overflow the sum of the longest window. */
#define INT_DETECTOR_MAX_INPUT ((INT32_C(1) << 24) - 1)

/* The end of both chains: a moving average, a threshold that follows it, and the beats so found. */
struct int_detector {
	const struct int_config *config;
	struct int_window window;
	struct int_rhythm rhythm;
	uint32_t threshold, peak;
	uint16_t until_renewal;
	bool is_above;
};

/* Takes window_taps words. */
void int_detector_init(struct int_detector *detector, const struct int_config *config,
		       int32_t *memory);
/* Returns true at a beat. */
bool int_detector_step(struct int_detector *detector, uint32_t value);
/* The coming sample of the chain stands in for a missing one. No interval will span it. */
void int_detector_mark_gap(struct int_detector *detector);

/* The mean of about 8 s in units of INT_RATE_ONE, or INT_NO_VALUE unless the rhythm is steady. */
uint16_t int_detector_rate(const struct int_detector *detector);

static inline bool int_detector_was_renewed(const struct int_detector *detector)
{
	return detector->until_renewal == detector->config->renewal;
}
