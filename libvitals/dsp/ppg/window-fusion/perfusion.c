// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/window-fusion/perfusion.h"

void perfusion_init(struct perfusion *perfusion, const struct window_fusion_settings *settings)
{
	size_t length = estimates_in(settings, settings->perfusion_s);

	perfusion->settings = settings;
	outlier_filter_init_open(&perfusion->checked, length);
	outlier_filter_init_open(&perfusion->shown, length);
	perfusion_reset(perfusion);
}

void perfusion_reset(struct perfusion *perfusion)
{
	outlier_filter_reset(&perfusion->checked);
	outlier_filter_reset(&perfusion->shown);
	perfusion->status = VITALS_STATUS_OK;
	perfusion->n_frozen = 0;
}

static enum vitals_status check(const struct perfusion *perfusion, double percent)
{
	const struct window_fusion_settings *settings = perfusion->settings;
	double mean = perfusion->checked.mean, variation = perfusion->checked.deviation / mean;

	if (!settings->check_perfusion)
		return VITALS_STATUS_OK;
	if (!(percent >= settings->min_perfusion))
		return VITALS_STATUS_LOW_PERFUSION;
	if (mean < settings->low_perfusion)
		return variation > settings->low_variation ? VITALS_STATUS_LOW_PERFUSION :
							     VITALS_STATUS_OK;
	return variation > settings->variation ? VITALS_STATUS_NOISY : VITALS_STATUS_OK;
}

bool perfusion_update(struct perfusion *perfusion, double wave_percent, double beat_percent)
{
	const struct window_fusion_settings *settings = perfusion->settings;

	outlier_filter_add(&perfusion->checked, wave_percent);
	outlier_filter_add(&perfusion->shown, beat_percent);
	perfusion->status = check(perfusion, wave_percent);
	perfusion->n_frozen = perfusion_is_frozen(perfusion) ? perfusion->n_frozen + 1 : 0;
	return perfusion->n_frozen == estimates_in(settings, settings->freeze_s) + 1;
}
