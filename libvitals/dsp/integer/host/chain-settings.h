/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/setting.h"

/* What the settings of both chains have in common. */
#define CHAIN_SETTINGS_MEMBERS                                                      \
	struct number_list lowpass_b, lowpass_a;                                    \
	double rate_hz, baseline_s, window_ms, threshold, renewal_s, refractory_ms; \
	int edge

/* A member's name cannot be put in parentheses. */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
/* clang-format off */
#define CHAIN_SETTINGS(name) \
	LIST_SETTING(name.lowpass_b, "1 0 0 0 0 0 -2 0 0 0 0 0 1", -1e6, 1e6, \
		     "The low-pass's numerator at rate_hz, from b0 up; its gain does not matter"), \
	LIST_SETTING(name.lowpass_a, "1 -2 1", -1e6, 1e6, \
		     "The low-pass's denominator, from a0 up; 1 alone makes it an FIR filter"), \
	NUMBER_SETTING(name.baseline_s, 1, 0.5, 2, \
		       "Length of the average that the high-pass subtracts; half of it is delay"), \
	NUMBER_SETTING(name.renewal_s, 2, 1, 10, "How often the threshold is renewed"), \
	NUMBER_SETTING(name.refractory_ms, 200, 0, 1000, \
		       "Time after a beat in which crossings are ignored; the vendor has none"), \
	CHOICE_SETTING(name.edge, "rising", "Which crossing of the threshold is a beat", \
		       "rising", "falling"),
/* clang-format on */
/* NOLINTEND(bugprone-macro-parentheses) */
