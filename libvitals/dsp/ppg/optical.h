/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/layout.h"
#include "libvitals/dsp/ppg/adaptive.h"
#include "libvitals/dsp/rail.h"

/*
 * The optical half of a monitor. It deals with all that needs no physiology (gaps, contact,
 * clipping, a stuck sensor) and hands unbroken stretches of light to the method.
 */
struct optical {
	const struct vitals_settings *settings;
	double rate_hz;
	size_t frame_width;
	struct optical_input {
		int column;
		bool is_counts; /* proportional to light, so that its level means something */
		struct rail rail;
		float level;	    /* a slow mean of its size */
		float gain, offset; /* what joins the signal up across gaps */
	} inputs[N_LIGHT_CHANNELS];
	size_t n_inputs;
	int ambient_column;
	float level_rate;

	uint64_t frame;	    /* the number of the frame in hand */
	uint64_t n_missing; /* in a row, up to now */
	uint64_t starts_at; /* the frame at which the method starts or started */
	uint64_t clipped_until;
	bool in_contact;
	struct light newest;

	struct beat_sink sink;
	struct adaptive_ppg adaptive;
};

/* Returns false if the layout has no optical signal. `settings` must outlive it. */
bool optical_init(struct optical *optical, double rate_hz, const struct layout *layout,
		  const struct vitals_settings *settings, struct beat_sink sink);
void optical_push(struct optical *optical, const float *frames, size_t n_frames);
void optical_skip(struct optical *optical, size_t n_frames);

/* Call it once a second. It sets the quantities that its signals can give. */
void optical_read(struct optical *optical, struct vitals_reading readings[static N_QUANTITIES]);
