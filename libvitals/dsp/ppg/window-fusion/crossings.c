// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/macro.h"
#include "libvitals/dsp/ppg/window-fusion/crossings.h"

/* The crossings in one direction. */
struct tally {
	size_t n;
	double first, last;
};

static void count(struct tally *tally, double position, double debounce)
{
	if (tally->n > 0 && position - tally->last < debounce)
		return;
	if (tally->n++ == 0)
		tally->first = position;
	tally->last = position;
}

static size_t cycles(const struct tally *tally)
{
	return tally->n > 0 ? tally->n - 1 : 0;
}

/* Only whole cycles are timed: the ends of the buffer would cost a fifth of a slow rate. */
static double period_at(const float *wave, size_t n, double threshold, double debounce)
{
	struct tally up = { 0 }, down = { 0 };

	for (size_t i = 1; i < n; i++) {
		double before = wave[i - 1] - threshold, now = wave[i] - threshold;

		if ((before > 0) != (now > 0))
			count(now > 0 ? &up : &down, i - now / (now - before), debounce);
	}
	if (cycles(&up) + cycles(&down) == 0)
		return NAN;
	return (up.last - up.first + down.last - down.first) / (cycles(&up) + cycles(&down));
}

double crossings_period(const float *wave, size_t n, double share, double debounce)
{
	float highest = 0, lowest = 0;

	for (size_t i = 0; i < n; i++) {
		highest = MAX(highest, wave[i]);
		lowest = MIN(lowest, wave[i]);
	}

	double upper = period_at(wave, n, share * highest, debounce);
	double lower = period_at(wave, n, share * lowest, debounce);

	return isnan(upper) || isnan(lower) ? NAN : fmax(upper, lower);
}
