/* SPDX-License-Identifier: MIT */
#pragma once

#include "firmware/core/board.h"

#define FULL_SCALE INT32_C(0x7fffff)

/* What the fake board converts. Without a person, it is signal_label(). */
struct person {
	bool is_present;
	uint16_t beat_ms;	   /* 0 for no beats */
	uint16_t red_percent;	   /* the ratio of ratios */
	uint16_t noise;		   /* counts, peak to peak */
	uint8_t saturated_channel; /* RL78_AFE_CHANNELS for none */
	uint32_t phase_us;
};

extern struct person person;

void person_arrive(uint16_t beats_a_minute);
void signal_advance(uint16_t us);
int32_t signal_convert(uint32_t scan, uint8_t channel, uint8_t led_level);
/* Tells scans and channels apart, and uses all 24 bits. */
int32_t signal_label(uint32_t scan, uint8_t channel);
