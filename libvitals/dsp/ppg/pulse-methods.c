// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/pulse-methods.h"
#include <stdlib.h>

static const struct ppg_method *const REFERENCES[] = {
	[PPG_SLOPE_SUM] = &slope_sum_method,
	[PPG_WINDOW_FUSION] = &window_fusion_method,
	[PPG_DC_TRACKER] = &dc_tracker_method,
	[PPG_SQUARE_WAVE] = &square_wave_method,
};

static const int COUNTS_POLARITY = -1;
/* About four points of SpO2. */
static const double RATIO_TOLERANCE = 0.15;
static const double PERFUSION_TOLERANCE_SHARE = 0.4;

int pulse_methods_init(struct pulse_methods *methods, const struct ppg_setup *setup,
		       struct vitals_error *error)
{
	adaptive_ppg_init(&methods->adaptive, setup);
	methods->reference = REFERENCES[setup->settings->ppg.method];
	methods->is_checked = setup->settings->quality.method != QUALITY_NONE;
	methods->is_counts = setup->is_counts;
	return methods->reference ? methods->reference->create(&methods->state, setup, error) : 0;
}

void pulse_methods_done(struct pulse_methods *methods)
{
	free(methods->state);
}

void pulse_methods_restart(struct pulse_methods *methods, const struct light *first, double time_s)
{
	adaptive_ppg_restart(&methods->adaptive, first, time_s);
	methods->polarity = 0;
	methods->wanted_polarity = methods->is_counts ? COUNTS_POLARITY : 0;
}

void pulse_methods_mark(struct pulse_methods *methods, enum flaw flaw)
{
	adaptive_ppg_mark(&methods->adaptive, flaw);
	if (methods->polarity)
		methods->reference->mark(methods->state, flaw);
}

bool pulse_methods_step(struct pulse_methods *methods, const struct light *light, double time_s,
			struct beat *beat)
{
	bool found = adaptive_ppg_step(&methods->adaptive, light, beat);

	if (!methods->reference)
		return found;
	if (methods->polarity != methods->wanted_polarity) {
		methods->polarity = methods->wanted_polarity;
		methods->reference->restart(methods->state, light, time_s, methods->polarity);
	}
	return methods->polarity && methods->reference->step(methods->state, light, beat) &&
	       (!methods->is_checked || adaptive_ppg_has_pulse(&methods->adaptive));
}

static struct ppg_readings vouch_for(struct ppg_readings claimed, const struct ppg_readings *own)
{
	claimed.pulse_rate = rate_if_confirmed(claimed.pulse_rate, own->pulse_rate);
	claimed.ratio = if_confirmed(claimed.ratio, own->ratio, RATIO_TOLERANCE);
	if (claimed.ratio.status != VITALS_STATUS_OK)
		claimed.spo2 = claimed.ratio;
	claimed.perfusion_index =
		if_confirmed(claimed.perfusion_index, own->perfusion_index,
			     PERFUSION_TOLERANCE_SHARE * own->perfusion_index.value);
	return claimed;
}

struct ppg_readings pulse_methods_read(struct pulse_methods *methods)
{
	struct ppg_readings own = adaptive_ppg_read(&methods->adaptive);

	if (!methods->reference)
		return own;
	if (!methods->wanted_polarity || own.pulse_rate.status == VITALS_STATUS_OK)
		methods->wanted_polarity = adaptive_ppg_polarity(&methods->adaptive);
	if (!methods->polarity)
		return ppg_readings_withheld(VITALS_STATUS_SETTLING);

	struct ppg_readings claimed = methods->reference->read(methods->state);

	return methods->is_checked ? vouch_for(claimed, &own) : claimed;
}
