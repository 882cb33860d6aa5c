// SPDX-License-Identifier: MIT
#include <math.h>

#include "libvitals/dsp/ppg/swing-finder.h"

/* Until the slowest pulse has shown its size, any ripple would pass for a beat. */
static const double LEARNING_S = 2;
/* A peak is over when this share of its rise is lost, or when nothing has topped it for a while. */
static const double FALL_SHARE = 0.25;
static const double LONGEST_WAIT_S = 0.5;
/* A knock of any size must not hide the pulse for long, so a silence fades it quickly. */
static const double SILENCE_S = 2.2;
static const double SILENT_MEMORY_S = 0.5;

void swing_finder_init(struct swing_finder *finder, double threshold, double memory_s,
		       double rate_hz)
{
	*finder = (struct swing_finder){
		.threshold = threshold,
		.fading = exp(-1 / (memory_s * rate_hz)),
		.silent_fading = exp(-1 / (SILENT_MEMORY_S * rate_hz)),
		.silence = SILENCE_S * rate_hz,
		.longest_wait = ceil(LONGEST_WAIT_S * rate_hz),
		.n_learning = LEARNING_S * rate_hz,
		.low = INFINITY,
	};
}

static void seek_trough_from(struct swing_finder *finder, double value, int64_t now)
{
	finder->has_risen = false;
	finder->low = finder->high = value;
	finder->swing.trough = now;
}

static bool peak_is_over(const struct swing_finder *finder, double value, int64_t now)
{
	return finder->high - value > FALL_SHARE * (finder->high - finder->low) ||
	       now - finder->swing.peak >= finder->longest_wait;
}

bool swing_finder_step(struct swing_finder *finder, double value, struct swing *ret)
{
	int64_t now = finder->next++;

	finder->size *=
		now - finder->found_at > finder->silence ? finder->silent_fading : finder->fading;
	if (!finder->has_risen && value <= finder->low) {
		seek_trough_from(finder, value, now);
		return false;
	}
	if (!finder->has_risen || value > finder->high) {
		finder->high = value;
		finder->swing.peak = now;
		finder->has_risen |= value - finder->low > finder->threshold * finder->size;
	}
	if (!finder->has_risen || !peak_is_over(finder, value, now))
		return false;

	*ret = finder->swing;
	finder->size = fmax(finder->size, finder->high - finder->low);
	finder->found_at = now;
	seek_trough_from(finder, value, now);
	return ret->peak >= finder->n_learning;
}
