/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ecg/adaptive/wave.h"

#define N_TEMPLATES 3

/* The kinds of beat that this heart has shown lately, the commonest first. */
struct templates {
	struct template
	{
		struct shape shape;
		float size, sharpness; /* as in struct wave */
		float share;	       /* of recent beats; 0 if unused */
	}
	kinds[N_TEMPLATES];
	float size, height; /* of beats of any kind */
	float lean;	    /* of the commonest kind */
};

struct match {
	int kind;
	float likeness;
	float fit; /* from 0 to 1, by shape, size and how common the kind is */
};

void templates_start(struct templates *templates, const struct wave *typical);
struct match templates_match(const struct templates *templates, const struct wave *wave);
/* Only a beat that `is_clear` of noise can found a new kind. */
void templates_learn(struct templates *templates, const struct wave *beat, struct match match,
		     bool is_clear);
