/* SPDX-License-Identifier: MIT */
#pragma once

#include <math.h>

#include "libvitals/dsp/integer/config.h"
#include "libvitals/dsp/setting.h"

/* A chain as a user describes it. */
struct chain_wish {
	const char *section; /* of its settings, for messages */
	const struct number_list *lowpass_b, *lowpass_a;
	double rate_hz, baseline_s, window_ms, threshold, renewal_s, refractory_ms;
	bool on_falling_edge;
};

/* The members that both methods' settings have. */
#define CHAIN_WISH(settings, name)                                                             \
	((struct chain_wish){ #name, &(settings)->name.lowpass_b, &(settings)->name.lowpass_a, \
			      (settings)->name.rate_hz, (settings)->name.baseline_s,           \
			      (settings)->name.window_ms, (settings)->name.threshold,          \
			      (settings)->name.renewal_s, (settings)->name.refractory_ms,      \
			      (settings)->name.edge })

/* The same in integers. It points into itself, so it cannot be moved. */
struct chain_design {
	struct int_config config;
	struct int_coefficients lowpass;
	int32_t b[NUMBER_LIST_MAX], a[NUMBER_LIST_MAX];
	double lowpass_delay; /* in samples */
};

/* Refuses a low-pass that is none, or that integers cannot run. */
int chain_design_init(struct chain_design *design, const struct chain_wish *wish,
		      struct vitals_error *error);

static inline uint16_t chain_samples(const struct chain_wish *wish, double seconds)
{
	return lround(seconds * wish->rate_hz);
}
