/* SPDX-License-Identifier: MIT */
#pragma once

enum light_channel {
	LIGHT_PULSE, /* the one that beats are found in: ppg, or else infrared, or else red */
	LIGHT_RED,
	LIGHT_IR,
	N_LIGHT_CHANNELS,
};

/* One frame of the optical signals, without ambient light. An absent channel is 0. */
struct light {
	float value[N_LIGHT_CHANNELS];
};

enum flaw {
	FLAW_GAP, /* the frame is missing, and the last one stands in for it */
	FLAW_CLIPPED,
	N_FLAWS,
};
