/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/setting.h"

enum square_wave_filters {
	SQUARE_WAVE_BOTH,
	SQUARE_WAVE_FIR,
	SQUARE_WAVE_CORRELATION,
};

struct square_wave_settings {
	int filters;
	double rate_hz;
	double cutoff_hz;
	double fir_ms;
	double width;
	double min_width_ms, max_width_ms;
	double coupling_s;
	double range_s;
	double systole_level;
	double threshold;
	double memory_s;
	double refractory_ms;
};

/* Its rows of the table of settings, each followed by a comma. */
/* clang-format off */
#define SQUARE_WAVE_SETTINGS \
	CHOICE_SETTING(square_wave.filters, "both", \
		       "The FIR low-pass and then the correlation, or one of them alone", \
		       "both", "fir", "correlation"), \
	NUMBER_SETTING(square_wave.rate_hz, 50, 20, 60, \
		       "Faster samples are averaged down to about this rate"), \
	NUMBER_SETTING(square_wave.cutoff_hz, 4, 1, 20, \
		       "Frequency that the FIR filter halves"), \
	NUMBER_SETTING(square_wave.fir_ms, 600, 100, 1400, \
		       "Length of the FIR filter; longer is sharper, but reports beats later"), \
	NUMBER_SETTING(square_wave.width, 0.8, 0.3, 1.5, \
		       "Width of the square window, as a share of the time between systoles"), \
	NUMBER_SETTING(square_wave.min_width_ms, 240, 80, 2000, \
		       "The narrowest that the window becomes"), \
	NUMBER_SETTING(square_wave.max_width_ms, 1500, 80, 2000, \
		       "The widest that the window becomes; the same as the narrowest fixes it"), \
	NUMBER_SETTING(square_wave.coupling_s, 0.5, 0.1, 10, \
		       "Time constant of the high-pass on the signal that times systoles"), \
	NUMBER_SETTING(square_wave.range_s, 2, 0.5, 10, \
		       "Least time over which the range of that signal is taken"), \
	NUMBER_SETTING(square_wave.systole_level, 0.65, 0.3, 0.95, \
		       "Share of that range, from the diastolic end, beyond which it is systole"), \
	NUMBER_SETTING(square_wave.threshold, 0.4, 0.05, 0.95, \
		       "Least swing of the filtered wave, as a share of the largest recent one"), \
	NUMBER_SETTING(square_wave.memory_s, 3, 0.5, 30, \
		       "Time in which that largest swing fades to 37 %"), \
	NUMBER_SETTING(square_wave.refractory_ms, 200, 150, 1000, \
		       "Shortest time from one beat to the next"),
/* clang-format on */
