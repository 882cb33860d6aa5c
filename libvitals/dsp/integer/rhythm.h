/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/integer/fixed.h"

/* Rates are in hundredths of a beat a minute. */
#define INT_RATE_ONE 100

/* Eight seconds at 300 a minute. */
#define INT_RHYTHM_BEATS 40

/* The intervals of about the last 8 s. */
struct int_rhythm {
	uint16_t intervals[INT_RHYTHM_BEATS]; /* in samples; a ring */
	uint8_t newest, n;
	uint16_t samples_per_minute;
	uint16_t longest; /* after this, the rhythm is lost */
	uint16_t since_beat;
	uint16_t doubtful_for;
	bool is_broken; /* since the last beat */
};

void int_rhythm_init(struct int_rhythm *rhythm, uint16_t samples_per_minute);
/* Call once for each sample. */
void int_rhythm_step(struct int_rhythm *rhythm, bool is_beat);
/* No interval counts that touches the next `n` samples. */
void int_rhythm_interrupt(struct int_rhythm *rhythm, uint16_t n);

/* How many of the newest beats ended an interval within the last 8 s. */
uint8_t int_rhythm_count(const struct int_rhythm *rhythm);
/* In samples, or INT_NO_VALUE if it spans an interruption or a pause. */
uint16_t int_rhythm_interval(const struct int_rhythm *rhythm, uint8_t age);

/* The mean, however irregular, or INT_NO_VALUE. */
uint16_t int_rhythm_rate(const struct int_rhythm *rhythm);
/*
 * The same, but only if the beats have been regular for some seconds. The threshold has no floor,
 * so it finds beats in noise too; this is what tells them, and missed beats, from a heart.
 */
uint16_t int_rhythm_steady_rate(const struct int_rhythm *rhythm);
