// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/macro.h"
#include "libvitals/dsp/ppg/window-fusion/history.h"

void history_add(struct history *history, const struct light *sample)
{
	size_t slot = (uint64_t)history->n_samples++ % HISTORY_LENGTH;

	for (size_t c = 0; c < N_LIGHT_CHANNELS; c++)
		history->samples[c][slot] = sample->value[c];
}

static double sum_of(const struct history *history, enum light_channel channel, int64_t first,
		     int64_t n)
{
	double sum = 0;

	for (int64_t i = 0; i < n; i++)
		sum += history_at(history, channel, first + i);
	return sum;
}

static bool is_kept(const struct history *history, int64_t position)
{
	return position >= MAX(0, history->n_samples - HISTORY_LENGTH);
}

double history_level(const struct history *history, enum light_channel channel, int64_t last,
		     int64_t n)
{
	int64_t first = last + 1 - n;

	return is_kept(history, first) ? sum_of(history, channel, first, n) / n : NAN;
}

double history_range(const struct history *history, enum light_channel channel, int64_t last,
		     int64_t n)
{
	float lowest = INFINITY, highest = -INFINITY;

	if (!is_kept(history, last + 1 - n))
		return NAN;
	for (int64_t i = 0; i < n; i++) {
		lowest = MIN(lowest, history_at(history, channel, last - i));
		highest = MAX(highest, history_at(history, channel, last - i));
	}
	return highest - lowest;
}

void history_wave(const struct history *history, enum light_channel channel, int64_t last, size_t n,
		  float *wave)
{
	int64_t reach = history->reach, at = last + 1 - (int64_t)n;
	double sum = sum_of(history, channel, at - reach, 2 * reach);

	/* A mean of an even length has no centre, so two neighbouring ones are averaged. */
	for (size_t i = 0; i < n; i++, at++) {
		double change = (double)history_at(history, channel, at + reach) -
				history_at(history, channel, at - reach);

		wave[i] = history_at(history, channel, at) - (sum + change / 2) / (2 * reach);
		sum += change;
	}
}

float history_wave_at(const struct history *history, enum light_channel channel, int64_t position)
{
	float wave;

	history_wave(history, channel, position, 1, &wave);
	return wave;
}

double history_deviation(const struct history *history, enum light_channel channel, size_t n)
{
	float wave[HISTORY_LENGTH];
	double sum = 0;

	history_wave(history, channel, history_wave_end(history), n, wave);
	for (size_t i = 0; i < n; i++)
		sum += fabsf(wave[i]);
	return sum / n;
}
