/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Notices when a raw signal stands still: at the converter's limit, or anywhere for too long. */
struct rail {
	float top; /* counts from here up are clipped */
	uint32_t plateau_frames;

	float value;
	float steps[2]; /* the last two changes */
	float smallest_step;
	float highest, lowest;
	uint64_t still_frames;
};

/* `full_scale` is 0 if unknown. */
void rail_init(struct rail *rail, double rate_hz, double full_scale);

/* Returns whether the value is clipped. */
bool rail_step(struct rail *rail, float value);
