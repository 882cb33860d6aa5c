/* SPDX-License-Identifier: MIT */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "common/macro.h"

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

bool rail_stand_still(struct rail *rail);

/* Returns whether the value is clipped. */
static inline bool rail_step(struct rail *rail, float value)
{
	float step = fabsf(value - rail->value);

	if (step == 0)
		return rail_stand_still(rail);

	rail->steps[1] = rail->steps[0];
	rail->steps[0] = step;
	rail->smallest_step = MIN(step, rail->smallest_step);
	rail->highest = MAX(value, rail->highest);
	rail->lowest = MIN(value, rail->lowest);
	rail->value = value;
	rail->still_frames = 0;
	return value >= rail->top;
}
