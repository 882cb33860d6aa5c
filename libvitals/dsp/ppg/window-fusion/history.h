/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "libvitals/dsp/ppg/light.h"

/* The longest buffer and the longest baseline together, at 100 Hz. */
#define HISTORY_LENGTH 512

/*
 * The last seconds of smoothed light, numbered from the last restart. Its wave is the light less a
 * centred moving mean. That is always summed afresh, so no error lives on.
 */
struct history {
	float samples[N_LIGHT_CHANNELS][HISTORY_LENGTH];
	int64_t n_samples;
	int64_t reach; /* of the moving mean, to either side */
};

void history_add(struct history *history, const struct light *sample);

/* The newest position at which the wave is known. */
static inline int64_t history_wave_end(const struct history *history)
{
	return history->n_samples - 1 - history->reach;
}

/* The oldest such position. */
static inline int64_t history_wave_start(const struct history *history)
{
	return history->reach +
	       (history->n_samples > HISTORY_LENGTH ? history->n_samples - HISTORY_LENGTH : 0);
}

static inline float history_at(const struct history *history, enum light_channel channel,
			       int64_t position)
{
	return history->samples[channel][(uint64_t)position % HISTORY_LENGTH];
}

/* The mean light over `n` samples up to `last`, or NaN if they are not all there. */
double history_level(const struct history *history, enum light_channel channel, int64_t last,
		     int64_t n);

/* Likewise, the distance from their lowest to their highest. */
double history_range(const struct history *history, enum light_channel channel, int64_t last,
		     int64_t n);

/* The wave at `n` positions up to `last`, all of which must be known. */
void history_wave(const struct history *history, enum light_channel channel, int64_t last, size_t n,
		  float *wave);
float history_wave_at(const struct history *history, enum light_channel channel, int64_t position);

/* The mean distance from 0 of the newest `n` values of the wave. */
double history_deviation(const struct history *history, enum light_channel channel, size_t n);
