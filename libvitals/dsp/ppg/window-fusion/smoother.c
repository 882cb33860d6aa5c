// SPDX-License-Identifier: MIT
#include <math.h>
#include <string.h>

#include "common/macro.h"
#include "libvitals/dsp/ppg/window-fusion/smoother.h"

/* The three points span half of the filter, and slide over the other half. */
#define SPACINGS_PER_FIT 4

static size_t fit_length(size_t spacing)
{
	return MAX(1, SPACINGS_PER_FIT * spacing);
}

/*
 * Adds `weight` times the fit: the mean, at the filter's centre, of the parabolas through every
 * three points that are `spacing` apart.
 */
static void add_fit(double *taps, size_t spacing, double weight)
{
	size_t n_fits = 2 * spacing;
	double centre = (fit_length(spacing) - 1) / 2.0;

	if (spacing == 0)
		taps[0] += weight;
	for (size_t first = 0; first < n_fits; first++) {
		double t = (centre - first) / spacing - 1, share = weight / n_fits;

		taps[first] += share * t * (t - 1) / 2;
		taps[first + spacing] += share * (1 - t * t);
		taps[first + 2 * spacing] += share * t * (t + 1) / 2;
	}
}

static void design(double *taps, size_t n_taps, size_t n_averaged, size_t spacing)
{
	size_t margin = (n_taps - (n_averaged + fit_length(spacing) - 1)) / 2;

	for (size_t i = 0; i < n_averaged; i++)
		add_fit(taps + margin + i, spacing, 1.0 / n_averaged);
}

void smoother_init(struct smoother *smoother, const struct window_fusion_settings *settings,
		   double rate_hz)
{
	size_t n_averaged = MAX(1, lround(settings->average_ms / 1000 * rate_hz));
	size_t spacing = lround(settings->fit_ms / 1000 * rate_hz / SPACINGS_PER_FIT);

	*smoother = (struct smoother){
		.settings = settings,
		.n_taps = n_averaged + fit_length(spacing) - 1,
	};
	design(smoother->whole, smoother->n_taps, n_averaged, spacing);
	design(smoother->halved, smoother->n_taps, MAX(1, n_averaged / 2), spacing / 2);
}

void smoother_restart(struct smoother *smoother, const struct light *first)
{
	smoother->is_halved = false;
	for (size_t i = 0; i < smoother->n_taps; i++)
		smoother->recent[i] = *first;
}

static const double *taps_in_use(const struct smoother *smoother)
{
	return smoother->is_halved ? smoother->halved : smoother->whole;
}

struct light smoother_step(struct smoother *smoother, const struct light *sample)
{
	const double *taps = taps_in_use(smoother);
	struct light smooth;

	memmove(smoother->recent + 1, smoother->recent, (smoother->n_taps - 1) * sizeof(*sample));
	smoother->recent[0] = *sample;
	for (size_t c = 0; c < N_LIGHT_CHANNELS; c++) {
		double sum = 0;

		for (size_t i = 0; i < smoother->n_taps; i++)
			sum += taps[i] * smoother->recent[i].value[c];
		smooth.value[c] = sum;
	}
	return smooth;
}

void smoother_follow(struct smoother *smoother, double per_minute)
{
	if (per_minute > smoother->settings->halve_above)
		smoother->is_halved = true;
	else if (per_minute < smoother->settings->restore_below)
		smoother->is_halved = false;
}

double smoother_noise_share(const struct smoother *smoother)
{
	const double *taps = taps_in_use(smoother);
	double share = 0;

	for (size_t i = 0; i < smoother->n_taps; i++)
		share += taps[i] * taps[i];
	return share;
}
