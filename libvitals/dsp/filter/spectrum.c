// SPDX-License-Identifier: MIT
#include <math.h>
#include <string.h>

#include "libvitals/dsp/filter/spectrum.h"
#include "libvitals/dsp/vector.h"

#define QUADS (SPECTRUM_BIN_GROUP / 4)

void spectrum_tune(float *tuning, size_t n_bins, double first_hz, double bin_hz, double rate_hz)
{
	for (size_t bin = 0; bin < n_bins; bin++)
		tuning[bin] = 2 * cos(2 * M_PI * (first_hz + bin * bin_hz) / rate_hz);
}

void spectrum_taper(float *samples, size_t n_samples, float share)
{
	size_t n_faded = n_samples * share / 2;

	for (size_t i = 0; i < n_faded; i++) {
		float x = (i + 0.5f) / n_faded;
		float gain = x * x * (3 - 2 * x);

		samples[i] *= gain;
		samples[n_samples - 1 - i] *= gain;
	}
}

/* Goertzel's recursion: for a hundred bins it costs no more than an FFT, on any grid. */
static void group_power(float *power, const float *tuning, const float *samples, size_t n_samples)
{
	quad factor[QUADS], older[QUADS] = { 0 }, newer[QUADS] = { 0 };

	memcpy(factor, tuning, sizeof(factor));
	for (size_t i = n_samples % 2; i < n_samples; i += 2) {
#pragma GCC unroll 4
		for (size_t q = 0; q < QUADS; q++) {
			older[q] = factor[q] * newer[q] - (older[q] - samples[i]);
			newer[q] = factor[q] * older[q] - (newer[q] - samples[i + 1]);
		}
	}
#pragma GCC unroll 4
	for (size_t q = 0; q < QUADS; q++)
		quad_store(power + 4 * q,
			   older[q] * older[q] + newer[q] * (newer[q] - factor[q] * older[q]));
}

void spectrum_power(float *power, const float *tuning, size_t n_bins, const float *samples,
		    size_t n_samples)
{
	for (size_t bin = 0; bin < n_bins; bin += SPECTRUM_BIN_GROUP)
		group_power(power + bin, tuning + bin, samples, n_samples);

	/* Rounding can leave an empty bin just below zero. */
	for (size_t bin = 0; bin < n_bins; bin++)
		power[bin] = fabsf(power[bin]);
}
