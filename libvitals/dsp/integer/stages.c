// SPDX-License-Identifier: MIT
#include "libvitals/dsp/integer/stages.h"

#define ONE INT_Q16_ONE

static const int32_t NOTE_B[] = { ONE, 0, 0, 0, 0, 0, -2 * ONE, 0, 0, 0, 0, 0, ONE };
static const int32_t NOTE_A[] = { -2 * ONE, ONE };

const struct int_coefficients int_note_lowpass = {
	.b = NOTE_B,
	.a = NOTE_A,
	.n_b = sizeof(NOTE_B) / sizeof(*NOTE_B),
	.n_a = sizeof(NOTE_A) / sizeof(*NOTE_A),
	.k = INT_Q16(1, 36),
};

_Static_assert(sizeof(NOTE_B) + sizeof(NOTE_A) == INT_NOTE_LOWPASS_WORDS * sizeof(int32_t),
	       "one word for each coefficient");

static int32_t *clear(int32_t *words, uint16_t n)
{
	while (n--)
		*words++ = 0;
	return words;
}

int32_t *int_window_init(struct int_window *window, uint16_t n, int32_t *memory)
{
	window->values = memory;
	window->n = n;
	window->newest = 0;
	window->sum = 0;
	return clear(memory, n);
}

void int_window_push(struct int_window *window, int32_t value)
{
	if (++window->newest == window->n)
		window->newest = 0;

	int32_t *oldest = &window->values[window->newest];

	window->sum += (uint32_t)value - (uint32_t)*oldest;
	*oldest = value;
}

int32_t int_window_at(const struct int_window *window, uint16_t age)
{
	return window->values[window->newest - age + (age > window->newest ? window->n : 0)];
}

int32_t *int_iir_init(struct int_iir *iir, const struct int_coefficients *coefficients,
		      int32_t *memory)
{
	iir->coefficients = coefficients;
	iir->inputs = memory;
	iir->oldest = 0;
	iir->outputs = clear(memory, coefficients->n_b);
	return clear(iir->outputs, coefficients->n_a);
}

static void shift_in(int32_t *values, uint8_t n, int32_t newest)
{
	for (; n; n--, values++) {
		int32_t older = *values;

		*values = newest;
		newest = older;
	}
}

static int32_t weigh(const int32_t *values, const int32_t *weights_q16, uint8_t n)
{
	uint32_t sum = 0;

	for (; n; n--, values++, weights_q16++)
		if (*weights_q16)
			sum += (uint32_t)int_multiply(*values, *weights_q16);
	return (int32_t)sum;
}

/* The same result as from its coefficients, in a third of the time. */
static int32_t step_note_lowpass(struct int_iir *iir, int32_t sample)
{
	enum {
		HALF = 6
	};
	uint8_t oldest = iir->oldest;
	int32_t *inputs = iir->inputs, *outputs = iir->outputs;
	uint32_t middle = inputs[oldest < HALF ? oldest + HALF : oldest - HALF];
	uint32_t ends = (uint32_t)sample + inputs[oldest];

	inputs[oldest] = sample;

	uint32_t output = 2 * (outputs[0] - middle) + ends - outputs[1];

	iir->oldest = oldest == 2 * HALF - 1 ? 0 : oldest + 1;
	outputs[1] = outputs[0];
	outputs[0] = (int32_t)output;
	return int_multiply((int32_t)output, int_note_lowpass.k);
}

int32_t int_iir_step(struct int_iir *iir, int32_t sample)
{
	const struct int_coefficients *c = iir->coefficients;

	if (c == &int_note_lowpass)
		return step_note_lowpass(iir, sample);

	shift_in(iir->inputs, c->n_b, sample);

	int32_t output =
		int_subtract(weigh(iir->inputs, c->b, c->n_b), weigh(iir->outputs, c->a, c->n_a));

	shift_in(iir->outputs, c->n_a, output);
	return int_multiply(output, c->k);
}

int32_t *int_highpass_init(struct int_highpass *highpass, uint16_t taps, int32_t *memory)
{
	highpass->reciprocal_q16 = INT_Q16(1, taps);
	highpass->mean = 0;
	return int_window_init(&highpass->window, taps, memory);
}

int32_t int_highpass_step(struct int_highpass *highpass, int32_t sample)
{
	struct int_window *window = &highpass->window;

	int_window_push(window, sample);

	/* Subtracting before dividing cancels the level exactly, even if the sum has wrapped. */
	int32_t middle = int_window_at(window, int_highpass_delay(highpass));
	int32_t excess = (int32_t)((uint32_t)middle * window->n - window->sum);
	int32_t output = int_multiply(excess, highpass->reciprocal_q16);

	highpass->mean = int_subtract(middle, output);
	return output;
}

void int_derivative_init(struct int_derivative *derivative)
{
	uint32_t *past = derivative->past;

	past[0] = past[1] = past[2] = past[3] = 0;
}

int32_t int_derivative_step(struct int_derivative *derivative, int32_t sample)
{
	uint32_t *past = derivative->past;
	uint32_t slope = 2 * ((uint32_t)sample - past[3]) + past[0] - past[2];

	past[3] = past[2];
	past[2] = past[1];
	past[1] = past[0];
	past[0] = (uint32_t)sample;
	return (int32_t)slope;
}

int32_t *int_band_init(struct int_band *band, const struct int_coefficients *lowpass,
		       uint16_t baseline_taps, int32_t *memory)
{
	band->origin = 0;
	band->has_origin = false;
	memory = int_iir_init(&band->lowpass, lowpass, memory);
	return int_highpass_init(&band->highpass, baseline_taps, memory);
}

int32_t int_band_step(struct int_band *band, int32_t sample)
{
	if (!band->has_origin) {
		band->origin = sample;
		band->has_origin = true;
	}
	return int_highpass_step(&band->highpass,
				 int_iir_step(&band->lowpass, int_subtract(sample, band->origin)));
}

int32_t int_band_level(const struct int_band *band)
{
	return (int32_t)((uint32_t)band->origin + (uint32_t)band->highpass.mean);
}
