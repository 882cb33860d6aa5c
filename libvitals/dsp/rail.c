// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/macro.h"
#include "libvitals/dsp/rail.h"

static const double FULL_SCALE_SHARE = 0.999;
/* Longer than a slow sensor holds one sample when its frames are repeated to fill a faster rate. */
static const double PLATEAU_S = 0.07;
static const uint32_t MIN_PLATEAU_FRAMES = 2;
/* A rounded peak also repeats a value, but it gets there in the converter's smallest steps. */
static const float ABRUPT_STEPS = 8;

void rail_init(struct rail *rail, double rate_hz, double full_scale)
{
	*rail = (struct rail){
		.top = full_scale > 0 ? FULL_SCALE_SHARE * full_scale : INFINITY,
		.plateau_frames = MAX(MIN_PLATEAU_FRAMES, (uint32_t)ceil(PLATEAU_S * rate_hz)),
		.value = NAN,
		.smallest_step = INFINITY,
		.highest = -INFINITY,
		.lowest = INFINITY,
	};
}

static bool hit_a_limit(const struct rail *rail)
{
	return rail->still_frames >= rail->plateau_frames &&
	       (rail->value == rail->highest || rail->value == rail->lowest) &&
	       MAX(rail->steps[0], rail->steps[1]) > ABRUPT_STEPS * rail->smallest_step;
}

bool rail_stand_still(struct rail *rail)
{
	rail->still_frames++;
	return rail->value >= rail->top || hit_a_limit(rail);
}
