/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/integer/fixed.h"

/* Each init() takes its words from the front of `memory`, and returns what is left. */

/* The last `n` values, and their sum modulo 2^32: a moving average without the division. */
struct int_window {
	int32_t *values;
	uint16_t n, newest;
	uint32_t sum;
};

int32_t *int_window_init(struct int_window *window, uint16_t n, int32_t *memory);
void int_window_push(struct int_window *window, int32_t value);
/* The newest has age 0, and the oldest n - 1. */
int32_t int_window_at(const struct int_window *window, uint16_t age);

/*
 * k (b0 + b1/z + ...) / (1 + a1/z + ...), all in Q16. The signal must fit 32 bits before k is
 * applied. Whole coefficients add no rounding, so only they may put poles on the unit circle.
 */
struct int_coefficients {
	const int32_t *b, *a; /* a begins with a1 */
	uint8_t n_b, n_a;
	int32_t k;
};

/* The note's low-pass: two averages of 6 in a row, written as a recursion. It delays by 5. */
extern const struct int_coefficients int_note_lowpass;
#define INT_NOTE_LOWPASS_WORDS 15

/* Takes n_b + n_a words. */
struct int_iir {
	const struct int_coefficients *coefficients;
	int32_t *inputs, *outputs; /* newest first */
	uint8_t oldest;		   /* of `inputs`, which int_note_lowpass uses as a ring instead */
};

int32_t *int_iir_init(struct int_iir *iir, const struct int_coefficients *coefficients,
		      int32_t *memory);
int32_t int_iir_step(struct int_iir *iir, int32_t sample);

/*
 * The middle of a window less its mean. Takes `taps` words, of which there are at least 2.
 * Whatever the level, the result is right as long as `taps` times it fits 32 bits.
 */
struct int_highpass {
	struct int_window window;
	int32_t reciprocal_q16;
	int32_t mean;
};

int32_t *int_highpass_init(struct int_highpass *highpass, uint16_t taps, int32_t *memory);
int32_t int_highpass_step(struct int_highpass *highpass, int32_t sample);

static inline uint16_t int_highpass_delay(const struct int_highpass *highpass)
{
	return (highpass->window.n - 1) / 2;
}

/* 2 x[n] + x[n-1] - x[n-3] - 2 x[n-4]. The note divides by 8, which would only lose bits. */
struct int_derivative {
	uint32_t past[4];
};

#define INT_DERIVATIVE_DELAY 2

void int_derivative_init(struct int_derivative *derivative);
int32_t int_derivative_step(struct int_derivative *derivative, int32_t sample);

/* Low-pass, then high-pass. It starts as if the first sample had always been there. */
struct int_band {
	struct int_iir lowpass;
	struct int_highpass highpass;
	int32_t origin; /* the filters see samples less this */
	bool has_origin;
};

int32_t *int_band_init(struct int_band *band, const struct int_coefficients *lowpass,
		       uint16_t baseline_taps, int32_t *memory);
int32_t int_band_step(struct int_band *band, int32_t sample);
/* What the high-pass took away. */
int32_t int_band_level(const struct int_band *band);
