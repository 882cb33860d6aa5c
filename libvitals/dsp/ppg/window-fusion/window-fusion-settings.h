/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdbool.h>

#include "libvitals/dsp/setting.h"

struct window_fusion_settings {
	bool half_rate;
	double interval_s;
	double average_ms, fit_ms, halve_above, restore_below;
	double buffer_s, baseline_s;
	double threshold, debounce, debounce_below, coarse_s;
	double window, agreement;
	double averaging_s, outlier_deviations, outlier_run;
	double rate_jump, amplitude_jump, spo2_rise, spo2_fall;
	double perfusion_factor, perfusion_s;
	bool check_perfusion;
	double min_perfusion, low_perfusion, low_variation, variation, freeze_s;
};

/* Its rows of the table of settings, each followed by a comma. */
/* clang-format off */
#define WINDOW_FUSION_SETTINGS \
	SWITCH_SETTING(window_fusion.half_rate, "no", \
		"Work at 50 Hz even if the sensor gives 75 Hz or more"), \
	NUMBER_SETTING(window_fusion.interval_s, 0.4, 0.25, 1, \
		"Time between estimates of rate, perfusion and SpO2"), \
	NUMBER_SETTING(window_fusion.average_ms, 80, 0, 160, \
		"Length of the moving average; 0 for none"), \
	NUMBER_SETTING(window_fusion.fit_ms, 160, 0, 320, \
		"Length of the Savitzky-Golay filter; 0 for none"), \
	NUMBER_SETTING(window_fusion.halve_above, 120, 30, 400, \
		"Pulse rate above which both of those filters are halved"), \
	NUMBER_SETTING(window_fusion.restore_below, 110, 30, 400, \
		"Pulse rate below which they are whole again"), \
	NUMBER_SETTING(window_fusion.buffer_s, 3.5, 2, 4, \
		"Signal that each estimate looks at; it should hold two beats"), \
	NUMBER_SETTING(window_fusion.baseline_s, 0.64, 0.2, 1, \
		"Length of the centred moving average that is subtracted"), \
	NUMBER_SETTING(window_fusion.threshold, 0.333, 0.1, 0.9, \
		"The two thresholds, as a share of the buffer's highest and lowest values"), \
	NUMBER_SETTING(window_fusion.debounce, 0.5, 0, 0.9, \
		"Share of the period within which a second crossing the same way is ignored"), \
	NUMBER_SETTING(window_fusion.debounce_below, 140, 0, 400, \
		"Pulse rate from which every crossing counts"), \
	NUMBER_SETTING(window_fusion.coarse_s, 2, 0, 16, \
		"Time over which the crossing rate is averaged"), \
	NUMBER_SETTING(window_fusion.window, 0.667, 0.3, 0.9, \
		"Share of the period for which a peak or valley must stay unbeaten"), \
	NUMBER_SETTING(window_fusion.agreement, 0.25, 0, 1, \
		"Share by which the window rate may differ from the crossing rate and be used"), \
	NUMBER_SETTING(window_fusion.averaging_s, 8, 1, 16, \
		"Time over which pulse rate and SpO2 are averaged"), \
	NUMBER_SETTING(window_fusion.outlier_deviations, 2.5, 0, 100, \
		"RMS deviations from the mean within which no value is an outlier"), \
	NUMBER_SETTING(window_fusion.outlier_run, 5, 1, 100, \
		"Outliers, or failed estimates, in a row after which a mean starts anew"), \
	NUMBER_SETTING(window_fusion.rate_jump, 0.25, 0, 10, \
		"Share by which a rate or an interval may always differ from its mean"), \
	NUMBER_SETTING(window_fusion.amplitude_jump, 0.5, 0, 10, \
		"Share by which a beat's amplitude may always differ from its mean"), \
	NUMBER_SETTING(window_fusion.spo2_rise, 0.5, 0, 1, \
		"Share by which the ratio may always drop below its mean, as SpO2 rises"), \
	NUMBER_SETTING(window_fusion.spo2_fall, 0.15, 0, 10, \
		"Share by which the ratio may always exceed its mean, as SpO2 falls"), \
	NUMBER_SETTING(window_fusion.perfusion_factor, 4, 1, 20, \
		"Turns the wave's mean deviation into the peak-to-peak size that is checked"), \
	NUMBER_SETTING(window_fusion.perfusion_s, 5, 1, 16, \
		"Time over which the perfusion index and its variation are taken"), \
	SWITCH_SETTING(window_fusion.check_perfusion, "yes", \
		"Freeze the estimates, and show none, while perfusion is faint or unsteady"), \
	NUMBER_SETTING(window_fusion.min_perfusion, 0.05, 0, 20, \
		"Perfusion index below which they freeze, in %"), \
	NUMBER_SETTING(window_fusion.low_perfusion, 0.2, 0, 20, \
		"Perfusion index below which low_variation applies instead of variation, in %"), \
	NUMBER_SETTING(window_fusion.low_variation, 0.2, 0, 10, \
		"RMS variation of a low perfusion index, as a share of it, that freezes them"), \
	NUMBER_SETTING(window_fusion.variation, 0.3, 0, 10, \
		"RMS variation of a normal perfusion index, as a share of it, that freezes them"), \
	NUMBER_SETTING(window_fusion.freeze_s, 4, 0, 60, \
		"Length of a freeze after which the estimates start anew"),
/* clang-format on */
