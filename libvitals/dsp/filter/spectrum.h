/* SPDX-License-Identifier: MIT */
#pragma once

#include <stddef.h>

/* The number of bins must be a multiple of this. */
#define SPECTRUM_BIN_GROUP 16

void spectrum_tune(float *tuning, size_t n_bins, double first_hz, double bin_hz, double rate_hz);

/* Fades `share` of the samples in and out, half at each end. */
void spectrum_taper(float *samples, size_t n_samples, float share);

void spectrum_power(float *power, const float *tuning, size_t n_bins, const float *samples,
		    size_t n_samples);

/* Reads a spectrum between its bins; 0 beyond them. */
static inline float spectrum_at(const float *spectrum, size_t n_bins, float bin)
{
	int below = bin;

	if (below + 1 >= (int)n_bins)
		return 0;
	return spectrum[below] + (bin - below) * (spectrum[below + 1] - spectrum[below]);
}
