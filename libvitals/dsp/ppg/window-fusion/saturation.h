/* SPDX-License-Identifier: MIT */
#pragma once

#include "libvitals/dsp/ppg/ppg-readings.h"
#include "libvitals/dsp/ppg/window-fusion/rules.h"

/* One colour's wave, in counts. */
struct colour {
	double level;
	double deviation; /* its mean distance from 0 over the buffer */
	double height;	  /* from peak to valley in the newest beat, or NaN */
};

/* SpO2 from the steadier of two estimates of the ratio of ratios. */
struct saturation {
	const struct vitals_settings *settings;
	struct outlier_filter by_deviation, by_height;
	struct outlier_filter pressure;
};

void saturation_init(struct saturation *saturation, const struct vitals_settings *settings);
void saturation_reset(struct saturation *saturation);

/*
 * With each estimate. `noise_scale` turns the noise floors of the settings into mean deviations of
 * these waves. `pressure` is the newest beat's pressure index, or NaN.
 */
void saturation_update(struct saturation *saturation, struct colour red, struct colour ir,
		       double noise_scale, double pressure);

/* Fills in the ratio and SpO2, or gives `if_none` as their status. */
void saturation_read(const struct saturation *saturation, enum vitals_status if_none,
		     struct ppg_readings *readings);
