/* SPDX-License-Identifier: MIT */
#pragma once

#include <stddef.h>

#define MOVING_AVERAGE_MAX 40

struct moving_average {
	float values[MOVING_AVERAGE_MAX];
	size_t length;
	size_t next;
};

/* As if `first` had stood at the input for ever. `length` is from 1 to MOVING_AVERAGE_MAX. */
void moving_average_init(struct moving_average *average, size_t length, float first);

double moving_average_step(struct moving_average *average, float in);

/* In samples. */
static inline double moving_average_delay(const struct moving_average *average)
{
	return (average->length - 1) / 2.0;
}
