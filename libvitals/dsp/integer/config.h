/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/integer/stages.h"

#define INT_MAX_WINDOW_TAPS 127

/* The parameters of either chain. Times are in samples. */
struct int_config {
	const struct int_coefficients *lowpass;
	uint16_t samples_per_minute;
	uint16_t baseline_taps;	  /* of the high-pass; at least 2 */
	uint16_t window_taps;	  /* of the average before the threshold; at least 1 */
	uint16_t renewal;	  /* how often the threshold is renewed; at least window_taps */
	uint16_t refractory;	  /* a crossing this soon after a beat is none; the note has 0 */
	uint16_t threshold_q16;	  /* its share of the largest value since the last renewal */
	uint32_t first_threshold; /* for the window's sum; 0 finds nothing until a renewal */
	bool on_falling_edge;	  /* a beat is where the sum drops back below the threshold */
};
