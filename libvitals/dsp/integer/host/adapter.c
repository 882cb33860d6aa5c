// SPDX-License-Identifier: MIT
#include "libvitals/dsp/integer/host/adapter.h"
#include "common/macro.h"

/* Two crossings that lead to marks this close have found one beat. */
static const double SAME_BEAT_S = 0.1;

void adapter_begin(struct adapter *adapter)
{
	adapter->started_s = feed_time_s(&adapter->feed, 0);
	adapter->last_beat_s = NAN;
}

struct age_range adapter_search_range(const struct adapter *adapter, double reach_s, int margin)
{
	const struct int_config *config = &adapter->design.config;
	int reach = lrint(reach_s * adapter->feed.output_hz);
	int oldest = config->baseline_taps - 1 - margin;
	/* The sum rises as a slope enters the window, and falls as it leaves. */
	int cause = int_highpass_delay(&adapter->band->highpass) + INT_DERIVATIVE_DELAY +
		    (config->on_falling_edge ? config->window_taps : 0);

	return (struct age_range){ CLAMP(cause - reach, margin, oldest),
				   MIN(cause + reach, oldest) };
}

float adapter_signal(const struct adapter *adapter, int age)
{
	const struct int_highpass *highpass = &adapter->band->highpass;

	return (double)int_window_at(&highpass->window, age) - highpass->mean;
}

bool adapter_make_beat(struct adapter *adapter, enum vitals_role source, double age,
		       float amplitude, struct beat *beat)
{
	const struct feed_channel *channel = &adapter->feed.channels[0];
	double time_s = feed_time_s(&adapter->feed, age + adapter->design.lowpass_delay);

	if (time_s - adapter->last_beat_s < SAME_BEAT_S || !(amplitude > 0))
		return false;

	*beat = beat_at(source, time_s);
	if (int_rhythm_interval(&adapter->detector->rhythm, 0) != INT_NO_VALUE)
		beat->interval_s = time_s - adapter->last_beat_s;
	beat->amplitude = amplitude / channel->gain;
	beat->baseline = channel->origin + int_band_level(adapter->band) / channel->gain;
	adapter->last_beat_s = time_s;
	return true;
}

struct vitals_reading adapter_reading(const struct adapter *adapter, uint16_t value, double unit)
{
	if (value != INT_NO_VALUE)
		return reading_ok(value / unit);
	if (feed_time_s(&adapter->feed, 0) - adapter->started_s < AVERAGING_S)
		return reading_withheld(VITALS_STATUS_SETTLING);
	return reading_withheld(int_rhythm_count(&adapter->detector->rhythm) ?
					VITALS_STATUS_NOISY :
					VITALS_STATUS_NO_PULSE);
}

struct vitals_reading adapter_rate(const struct adapter *adapter)
{
	return adapter_reading(adapter, int_rhythm_rate(&adapter->detector->rhythm), INT_RATE_ONE);
}
