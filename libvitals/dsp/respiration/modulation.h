/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define MODULATION_RATE_HZ 2
#define MODULATION_LENGTH 40

/*
 * How one feature of the beats goes up and down, at a steady rate and without its drift. A jump
 * is cut down to size, so that one bad beat does not ring through the spectrum. All zero is empty.
 */
struct modulation {
	double time_s; /* of the last beat */
	float value;   /* its feature */
	float wave;    /* and what became of that */
	float usual_change;
	uint64_t n_values;
	uint64_t n_samples;
	float samples[MODULATION_LENGTH];
};

/* NaN is passed over. A long pause empties it. */
void modulation_add(struct modulation *modulation, double time_s, float value);

/* Copies the samples, oldest first. Returns false unless they are all there, and recent. */
bool modulation_get(const struct modulation *modulation, double now_s,
		    float samples[static MODULATION_LENGTH]);
