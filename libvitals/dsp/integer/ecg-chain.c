// SPDX-License-Identifier: MIT
#include "libvitals/dsp/integer/ecg-chain.h"

enum {
	MAX_SLOPE = 4095, /* the root of INT_DETECTOR_MAX_INPUT */
	SHIFT_STEP = 4,	  /* moves squares by a whole byte, which is quick */
	FAINT_SLOPE = MAX_SLOPE >> (SHIFT_STEP + 1),
};

const struct int_config int_note_ecg = {
	.lowpass = &int_note_lowpass,
	.samples_per_minute = 200 * 60,
	.baseline_taps = INT_NOTE_ECG_BASELINE_TAPS,
	.window_taps = INT_NOTE_ECG_WINDOW_TAPS,
	.renewal = 400,
	.refractory = 40,
	.threshold_q16 = INT_Q16(1, 2),
};

void int_ecg_init(struct int_ecg *ecg, const struct int_config *config, int32_t *memory)
{
	memory = int_band_init(&ecg->band, config->lowpass, config->baseline_taps, memory);
	int_derivative_init(&ecg->derivative);
	int_detector_init(&ecg->detector, config, memory);
	ecg->shift = 0;
	ecg->steepest = 0;
}

static uint32_t rescaled(uint32_t square, bool coarser)
{
	return coarser ? square >> 2 * SHIFT_STEP : square << 2 * SHIFT_STEP;
}

/* Squares of 24 bits span more than 32, so all of them share an exponent. This changes it. */
static void rescale(struct int_ecg *ecg, bool coarser)
{
	struct int_detector *detector = &ecg->detector;
	int32_t *square = detector->window.values;
	uint32_t sum = 0;

	for (uint16_t n = detector->window.n; n; n--, square++) {
		*square = rescaled(*square, coarser);
		sum += *square;
	}
	detector->window.sum = sum;
	detector->threshold = rescaled(detector->threshold, coarser);
	detector->peak = rescaled(detector->peak, coarser);
	ecg->shift += coarser ? SHIFT_STEP : -SHIFT_STEP;
}

static uint16_t fit_slope(struct int_ecg *ecg, uint32_t slope)
{
	slope >>= ecg->shift;
	if (slope > MAX_SLOPE) {
		rescale(ecg, true);
		ecg->steepest >>= SHIFT_STEP;
		slope >>= SHIFT_STEP;
	}
	if (slope > MAX_SLOPE)
		slope = MAX_SLOPE;
	if (slope > ecg->steepest)
		ecg->steepest = slope;
	return slope;
}

/* The threshold may stem from slopes just before those that `steepest` has seen. */
static bool is_faint(const struct int_ecg *ecg)
{
	return ecg->shift && ecg->steepest <= FAINT_SLOPE &&
	       ecg->detector.threshold <= INT_DETECTOR_MAX_INPUT / 2;
}

bool int_ecg_step(struct int_ecg *ecg, int32_t sample)
{
	int32_t filtered = int_band_step(&ecg->band, sample);
	uint16_t slope =
		fit_slope(ecg, int_magnitude(int_derivative_step(&ecg->derivative, filtered)));
	bool is_beat = int_detector_step(&ecg->detector, (uint32_t)slope * slope);

	if (int_detector_was_renewed(&ecg->detector)) {
		if (is_faint(ecg))
			rescale(ecg, false);
		ecg->steepest = 0;
	}
	return is_beat;
}
