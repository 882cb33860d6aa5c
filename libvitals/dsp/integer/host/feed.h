/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FEED_MAX_CHANNELS 2

struct feed_channel {
	double previous, newest; /* inputs */
	double area;		 /* under the line through them, for the output in hand */
	double origin, gain;	 /* an output is (value - origin) * gain */
	double lowest, highest;	 /* since the last review */
};

/* Plays the part of the converter: floats of any rate and scale become a chain's integers. */
struct feed {
	struct feed_channel channels[FEED_MAX_CHANNELS];
	size_t n_channels;
	bool keeps_zero;
	double input_hz, output_hz;
	double start_s;
	double used;	/* how much of the way from `previous` to `newest` */
	double missing; /* input periods until the output is complete */
	uint64_t n_outputs, ranging_until, review_at;
};

enum feed_result {
	FEED_EMPTY,
	FEED_SAMPLE,
	FEED_NEW_SCALE, /* a sample that cannot be compared with those before */
};

/* With `keeps_zero`, outputs are proportional to inputs; without, any offset is dropped. */
void feed_init(struct feed *feed, double input_hz, double output_hz, size_t n_channels,
	       bool keeps_zero);
/* The next push has the same values, taken at `time_s`. */
void feed_restart(struct feed *feed, const float *first, double time_s);
/* After each push, pull until it is empty. */
void feed_push(struct feed *feed, const float *values);
enum feed_result feed_pull(struct feed *feed, int32_t *samples);

/* When the output was taken that is `age` older than the newest. */
double feed_time_s(const struct feed *feed, double age);
