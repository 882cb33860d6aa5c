// SPDX-License-Identifier: MIT
#include <math.h>

#include "daemon/sources/iio/aligner.h"

void aligner_init(struct aligner *aligner, size_t n_signals, size_t round_length)
{
	*aligner = (struct aligner){ .n_signals = n_signals, .round_length = round_length };
}

static struct scan *held(struct aligner *aligner, size_t age)
{
	return &aligner->ring[(aligner->newest + aligner->round_length - age) %
			      aligner->round_length];
}

static void follow_signal(struct aligner *aligner, size_t signal, bool unbroken)
{
	typeof(aligner->last[0]) *last = &aligner->last[signal];
	float value = held(aligner, 0)->values[signal];

	last->age = unbroken && last->age <= aligner->round_length ? last->age + 1 :
								     aligner->round_length + 1;
	if (isnan(value))
		return;

	for (size_t age = 1; last->age <= aligner->round_length && age < last->age; age++)
		held(aligner, age)->values[signal] =
			value + (last->value - value) * age / last->age;
	last->value = value;
	last->age = 0;
}

const struct scan *aligner_push(struct aligner *aligner, const struct scan *scan)
{
	bool unbroken = aligner->n_held > 0 && scan->number == held(aligner, 0)->number + 1;

	aligner->newest = (aligner->newest + 1) % aligner->round_length;
	*held(aligner, 0) = *scan;
	for (size_t signal = 0; signal < aligner->n_signals; signal++)
		follow_signal(aligner, signal, unbroken);

	if (aligner->n_held < aligner->round_length)
		aligner->n_held++;
	return aligner->n_held == aligner->round_length ? held(aligner, aligner->round_length - 1) :
							  NULL;
}
