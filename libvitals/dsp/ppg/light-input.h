/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/rail.h"

/* No pulse moves the light this far from its level: a finger came or went. */
#define UPHEAVAL_SHARE 0.3f
/* Against the level; a larger offset would round the pulse away. */
#define LARGEST_OFFSET 100

/* One optical column of a frame, and what is known of it without looking for a pulse. */
struct light_input {
	int column;
	bool is_counts;	     /* proportional to light, so that its level means something */
	float contact_level; /* at or below this there is no finger */
	struct rail rail;
	float level;	    /* a slow mean of its size */
	float gain, offset; /* what joins the signal up across gaps */
};

enum light_trouble {
	LIGHT_CLIPPED = 1 << 0,
	LIGHT_DARK = 1 << 1,
	LIGHT_UPSET = 1 << 2, /* it no longer belongs with what came before */
};

/* `light` is `raw` less ambient light. Returns a set of enum light_trouble. */
static inline unsigned light_input_watch(struct light_input *input, float raw, float light,
					 float level_weight)
{
	float change = fabsf(light) - input->level;
	unsigned trouble = rail_step(&input->rail, raw) ? LIGHT_CLIPPED : 0;

	if (light <= input->contact_level)
		trouble |= LIGHT_DARK;
	if (input->is_counts ? fabsf(change) > UPHEAVAL_SHARE * input->level :
			       fabsf(input->offset) > LARGEST_OFFSET * input->level)
		trouble |= LIGHT_UPSET;
	input->level += level_weight * change;
	return trouble;
}

/* From now on, `light` comes out as `joined`: a gap leaves no step. */
static inline void light_input_splice(struct light_input *input, float light, float joined)
{
	input->gain = input->is_counts ? joined / light : 1;
	input->offset = input->is_counts ? 0 : joined - light;
}
