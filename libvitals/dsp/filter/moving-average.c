// SPDX-License-Identifier: MIT
#include "libvitals/dsp/filter/moving-average.h"

void moving_average_init(struct moving_average *average, size_t length, float first)
{
	average->length = length;
	average->next = 0;
	for (size_t i = 0; i < length; i++)
		average->values[i] = first;
}

double moving_average_step(struct moving_average *average, float in)
{
	double sum = 0;

	average->values[average->next] = in;
	average->next = (average->next + 1) % average->length;
	/* Summed afresh: a running sum would keep the rounding error of a spike for ever. */
	for (size_t i = 0; i < average->length; i++)
		sum += average->values[i];
	return sum / average->length;
}
