/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/integer/detector.h"

#define INT_ECG_WORDS(lowpass_words, baseline_taps, window_taps) \
	((lowpass_words) + (baseline_taps) + (window_taps))

/* The note's parameters, for 200 Hz, and the memory that they take. */
extern const struct int_config int_note_ecg;
#define INT_NOTE_ECG_BASELINE_TAPS 200
#define INT_NOTE_ECG_WINDOW_TAPS 31
#define INT_NOTE_ECG_WORDS \
	INT_ECG_WORDS(INT_NOTE_LOWPASS_WORDS, INT_NOTE_ECG_BASELINE_TAPS, INT_NOTE_ECG_WINDOW_TAPS)

/*
 * Low-pass, high-pass, derivative, square, average and threshold. The heart rate is
 * int_detector_rate() of `detector`.
 */
struct int_ecg {
	struct int_band band;
	struct int_derivative derivative;
	struct int_detector detector;
	uint8_t shift;	   /* bits taken off the slope, so that its square fits */
	uint16_t steepest; /* since the last renewal, after that shift */
};

/* Also starts over. `config` and the INT_ECG_WORDS of `memory` must outlive the chain. */
void int_ecg_init(struct int_ecg *ecg, const struct int_config *config, int32_t *memory);
/* Takes 24 signed bits, of either polarity and any gain. Returns true at a beat. */
bool int_ecg_step(struct int_ecg *ecg, int32_t sample);
