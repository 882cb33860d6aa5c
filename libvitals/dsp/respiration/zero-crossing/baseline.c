// SPDX-License-Identifier: MIT
#include <math.h>
#include <stdbool.h>

#include "libvitals/dsp/respiration/zero-crossing/baseline.h"

/* Counts the changes of sign in a series. A 0 changes nothing. */
struct sign_counter {
	double last;
	unsigned n_changes;
};

struct cycles {
	double crossed_at[2]; /* the last time downwards, and upwards */
	double sum, squares;
	unsigned n;
};

static bool changes_sign(struct sign_counter *counter, double value)
{
	bool changes = value * counter->last < 0;

	counter->n_changes += changes;
	if (value != 0)
		counter->last = value;
	return changes;
}

static void add_crossing(struct cycles *cycles, bool upwards, double position)
{
	double length = position - cycles->crossed_at[upwards];

	cycles->crossed_at[upwards] = position;
	if (isnan(length))
		return;
	cycles->sum += length;
	cycles->squares += length * length;
	cycles->n++;
}

/* Fills in how far each amplitude is from the baseline, as a share of it. Returns its turns. */
static unsigned level(const float *amplitudes, size_t span, size_t length, float *distances)
{
	struct sign_counter turns = { 0 };
	double sum = 0;

	for (size_t i = 0; i < length; i++)
		sum += amplitudes[i];
	for (size_t i = 0; i < span; i++) {
		double slope = (double)amplitudes[i + length] - amplitudes[i];
		/* An even length has no centre, so two neighbouring means are averaged. */
		double baseline = (length % 2 ? sum : sum + slope / 2) / length;

		distances[i] = baseline > 0 ? amplitudes[i + length / 2] / baseline - 1 : 0;
		changes_sign(&turns, slope);
		sum += slope;
	}
	return turns.n_changes;
}

struct baseline_view baseline_look(const float *amplitudes, size_t span, size_t length)
{
	float distances[AMPLITUDE_LOG_LENGTH];
	struct baseline_view view = { .n_turns = level(amplitudes, span, length, distances) };
	struct sign_counter crossings = { 0 };
	struct cycles cycles = { .crossed_at = { NAN, NAN } };

	for (size_t i = 0; i < span; i++) {
		view.depth += fabsf(distances[i]) / (double)span;
		if (changes_sign(&crossings, distances[i]))
			add_crossing(&cycles, distances[i] > 0, i);
	}

	view.n_crossings = crossings.n_changes;
	view.cycle = view.variation = NAN;
	if (cycles.n > 0) {
		view.cycle = cycles.sum / cycles.n;
		view.variation = sqrt(fmax(0, cycles.squares / cycles.sum / view.cycle - 1));
	}
	return view;
}
