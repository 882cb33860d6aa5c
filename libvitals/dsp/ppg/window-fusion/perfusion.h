/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdint.h>
#include <vitals/reading.h>

#include "libvitals/dsp/ppg/window-fusion/rules.h"

/*
 * The perfusion index, and the checks of it that freeze the estimates. Those go by the wave's mean
 * deviation, which needs no beats. That depends too much on the pulse rate to be shown, so what is
 * shown comes from the beats.
 */
struct perfusion {
	const struct window_fusion_settings *settings;
	struct outlier_filter checked, shown; /* in percent */
	enum vitals_status status;	      /* why the estimates are frozen, or OK */
	uint64_t n_frozen;		      /* estimates in a row */
};

void perfusion_init(struct perfusion *perfusion, const struct window_fusion_settings *settings);
void perfusion_reset(struct perfusion *perfusion);

/*
 * With each estimate; `beat_percent` is NaN without a recent beat. Returns true, once, when a
 * freeze has lasted long enough for a reset.
 */
bool perfusion_update(struct perfusion *perfusion, double wave_percent, double beat_percent);

static inline bool perfusion_is_frozen(const struct perfusion *perfusion)
{
	return perfusion->status != VITALS_STATUS_OK;
}
