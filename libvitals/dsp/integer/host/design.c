// SPDX-License-Identifier: MIT
#include <errno.h>
#include <math.h>

#include "common/error.h"
#include "libvitals/dsp/integer/host/design.h"

#define RESPONSE_LENGTH 512

/* The gain before k: enough to keep rounding small, and little enough for 32 bits. */
static const double SMALLEST_GAIN = 16, LARGEST_GAIN = 128;
/* The largest possible output over the steady one. */
static const double LARGEST_OVERSHOOT = 2;
static const double NEGLIGIBLE_TAIL = 1e-6;
static const double LARGEST_COEFFICIENT = INT16_MAX;

/* Of the impulse response. */
struct response {
	double gain, worst_gain, delay;
	bool dies_out;
};

static struct response respond(const struct number_list *b, const struct number_list *a)
{
	double h[RESPONSE_LENGTH], tail = 0;
	struct response response = { 0 };

	for (size_t n = 0; n < RESPONSE_LENGTH; n++) {
		h[n] = n < b->n ? b->values[n] : 0;
		for (size_t i = 1; i < a->n && i <= n; i++)
			h[n] -= a->values[i] * h[n - i];
		h[n] /= a->values[0];

		response.gain += h[n];
		response.worst_gain += fabs(h[n]);
		response.delay += n * h[n];
		if (n >= RESPONSE_LENGTH - NUMBER_LIST_MAX)
			tail += fabs(h[n]);
	}
	response.delay /= response.gain;
	response.dies_out = tail < NEGLIGIBLE_TAIL * response.worst_gain;
	return response;
}

static bool is_lowpass(struct response response)
{
	return response.dies_out && response.worst_gain < LARGEST_OVERSHOOT * fabs(response.gain);
}

/* Rounds `list` times `factor` to Q16, in place and into `fixed`. False if it does not fit. */
static bool quantise(struct number_list *list, double factor, int32_t *fixed, bool *all_whole)
{
	for (size_t i = 0; i < list->n; i++) {
		if (!(fabs(list->values[i] * factor) <= LARGEST_COEFFICIENT))
			return false;
		fixed[i] = lrint(list->values[i] * factor * INT_Q16_ONE);
		list->values[i] = (double)fixed[i] / INT_Q16_ONE;
		*all_whole &= fixed[i] % INT_Q16_ONE == 0;
	}
	return true;
}

/* A power of two, so that whole coefficients stay whole where they can. */
static double scale_for(double gain)
{
	double scale = 1;

	while (fabs(gain) * scale < SMALLEST_GAIN)
		scale *= 2;
	while (fabs(gain) * scale > LARGEST_GAIN)
		scale /= 2;
	return scale;
}

static bool design_lowpass(struct chain_design *design, struct number_list b, struct number_list a)
{
	static const struct number_list ONE = { 1, { 1 } };
	struct response response = respond(&b, &a);
	bool all_whole = true;

	if (!is_lowpass(response) ||
	    !quantise(&b, scale_for(response.gain) / a.values[0], design->b, &all_whole) ||
	    !quantise(&a, 1 / a.values[0], design->a, &all_whole))
		return false;

	/* Rounding errors go through the feedback alone, and no zero cancels its poles. */
	response = respond(&b, &a);
	if (!is_lowpass(response) || !(all_whole || respond(&ONE, &a).dies_out))
		return false;

	design->lowpass = (struct int_coefficients){ design->b, design->a + 1, b.n, a.n - 1,
						     lrint(INT_Q16_ONE / response.gain) };
	design->lowpass_delay = response.delay;
	return true;
}

int chain_design_init(struct chain_design *design, const struct chain_wish *wish,
		      struct vitals_error *error)
{
	design->config = (struct int_config){
		.lowpass = &design->lowpass,
		.samples_per_minute = chain_samples(wish, 60),
		.baseline_taps = chain_samples(wish, wish->baseline_s),
		.window_taps = chain_samples(wish, wish->window_ms / 1000),
		.renewal = chain_samples(wish, wish->renewal_s),
		.refractory = chain_samples(wish, wish->refractory_ms / 1000),
		.threshold_q16 = lrint(wish->threshold * INT_Q16_ONE),
		.on_falling_edge = wish->on_falling_edge,
	};

	if (design->config.window_taps > INT_MAX_WINDOW_TAPS)
		return fail(error, -EINVAL,
			    "%s.window_ms is more than %d samples; lower it or %s.rate_hz",
			    wish->section, INT_MAX_WINDOW_TAPS, wish->section);
	if (wish->lowpass_a->values[0] == 0 ||
	    !design_lowpass(design, *wish->lowpass_b, *wish->lowpass_a))
		return fail(error, -EINVAL,
			    "%s.lowpass_b and lowpass_a make no stable low-pass; begin lowpass_a "
			    "with 1, and use small whole numbers if poles lie on the unit circle",
			    wish->section);
	return 0;
}
