// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/window-fusion/saturation.h"
#include "libvitals/dsp/ppg/compensation.h"

void saturation_init(struct saturation *saturation, const struct vitals_settings *settings)
{
	const struct window_fusion_settings *own = &settings->window_fusion;
	/*
	 * One breath can restore SpO2, but it falls slowly. The filters hold the ratio, which moves
	 * the other way, so that they do not depend on the sensor's curve.
	 */
	struct outlier_rules rules = fusion_rules(own, estimates_in(own, own->averaging_s),
						  own->spo2_fall, own->spo2_rise);

	saturation->settings = settings;
	outlier_filter_init(&saturation->by_deviation, rules);
	outlier_filter_init(&saturation->by_height, rules);
	rules.rise = rules.fall = own->amplitude_jump;
	outlier_filter_init(&saturation->pressure, rules);
}

void saturation_reset(struct saturation *saturation)
{
	outlier_filter_reset(&saturation->by_deviation);
	outlier_filter_reset(&saturation->by_height);
	outlier_filter_reset(&saturation->pressure);
}

/* What turns a size of the wave into that of the pulse alone, as a share of the light. */
static double pulse_share(struct colour colour, double noise)
{
	return without_noise(colour.deviation, noise) / colour.deviation / colour.level;
}

void saturation_update(struct saturation *saturation, struct colour red, struct colour ir,
		       double noise_scale, double pressure)
{
	const struct vitals_settings *settings = saturation->settings;
	double scale = pulse_share(red, noise_scale * settings->spo2.noise_red) /
		       pulse_share(ir, noise_scale * settings->spo2.noise_ir);

	outlier_filter_add(&saturation->by_deviation, scale * red.deviation / ir.deviation);
	outlier_filter_add(&saturation->by_height, scale * red.height / ir.height);
	outlier_filter_add(&saturation->pressure, pressure);
}

/* A mean of few values is steady by chance, so the heights must have as many behind them. */
static const struct outlier_filter *steadier(const struct saturation *saturation)
{
	const struct outlier_filter *usual = &saturation->by_deviation;
	const struct outlier_filter *other = &saturation->by_height;

	return other->n_values >= usual->n_values && other->deviation < usual->deviation ? other :
											   usual;
}

void saturation_read(const struct saturation *saturation, enum vitals_status if_none,
		     struct ppg_readings *readings)
{
	const struct vitals_settings *settings = saturation->settings;
	const struct outlier_filter *ratio = steadier(saturation);
	bool knows_pressure = saturation->pressure.n_values > 0;

	if (!outlier_filter_is_settled(ratio) ||
	    (settings->spo2.pressure_gain > 0 && !knows_pressure))
		readings->ratio = reading_withheld(if_none);
	/* One channel given twice would read as a believable 85 %. */
	else if (ratio->mean == 1 && ratio->deviation == 0)
		readings->ratio = reading_withheld(VITALS_STATUS_IMPLAUSIBLE);
	else
		readings->ratio = reading_ok(ratio->mean);
	readings->spo2 = spo2_from_ratio(
		settings, readings->ratio,
		knows_pressure ? pressure_correction(settings, saturation->pressure.mean) : 0);
}
