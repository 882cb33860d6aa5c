/* SPDX-License-Identifier: MIT */
#pragma once

#include <math.h>

#include "libvitals/dsp/filter/outlier.h"
#include "libvitals/dsp/ppg/window-fusion/window-fusion-settings.h"

/* How many estimates are made in `seconds`. */
static inline size_t estimates_in(const struct window_fusion_settings *settings, double seconds)
{
	return lround(seconds / settings->interval_s);
}

/* The method's outlier filters differ only in these. */
static inline struct outlier_rules fusion_rules(const struct window_fusion_settings *settings,
						size_t length, double rise, double fall)
{
	return (struct outlier_rules){ length, settings->outlier_deviations, rise, fall,
				       lround(settings->outlier_run) };
}
