// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/macro.h"
#include "libvitals/dsp/respiration/modulation.h"

static const float LONGEST_PAUSE_S = 8;
static const float DRIFT_TIME_S = 1.5f;
static const float MOST_USUAL_CHANGES = 7.5f;
static const float USUAL_CHANGE_WEIGHT = 0.1f;

static float limited(struct modulation *modulation, float change)
{
	float most = MOST_USUAL_CHANGES * modulation->usual_change;
	float weight = fmaxf(1.f / modulation->n_values, USUAL_CHANGE_WEIGHT);

	if (most > 0)
		change = CLAMP(change, -most, most);
	modulation->usual_change += weight * (fabsf(change) - modulation->usual_change);
	return change;
}

void modulation_add(struct modulation *modulation, double time_s, float value)
{
	float pause_s = time_s - modulation->time_s;

	if (!isfinite(value) || (modulation->n_values && pause_s <= 0))
		return;
	if (!modulation->n_values || pause_s > LONGEST_PAUSE_S) {
		*modulation =
			(struct modulation){ .time_s = time_s, .value = value, .n_values = 1 };
		return;
	}

	float before = modulation->wave;
	float wave = before * expf(-pause_s / DRIFT_TIME_S) +
		     limited(modulation, value - modulation->value);
	double start = modulation->time_s * MODULATION_RATE_HZ, end = time_s * MODULATION_RATE_HZ;

	for (int64_t tick = (int64_t)start + 1; tick <= end; tick++)
		modulation->samples[modulation->n_samples++ % MODULATION_LENGTH] =
			before + (wave - before) * (float)((tick - start) / (end - start));
	modulation->time_s = time_s;
	modulation->value = value;
	modulation->wave = wave;
	modulation->n_values++;
}

bool modulation_get(const struct modulation *modulation, double now_s,
		    float samples[static MODULATION_LENGTH])
{
	size_t oldest = modulation->n_samples % MODULATION_LENGTH;

	if (modulation->n_samples < MODULATION_LENGTH ||
	    now_s - modulation->time_s > LONGEST_PAUSE_S || modulation->usual_change == 0)
		return false;
	for (size_t i = 0; i < MODULATION_LENGTH;
	     i++, oldest = oldest + 1 < MODULATION_LENGTH ? oldest + 1 : 0)
		samples[i] = modulation->samples[oldest] / modulation->usual_change;
	return true;
}
