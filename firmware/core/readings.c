// SPDX-License-Identifier: MIT
#include "firmware/core/readings.h"

#include "firmware/core/bytes.h"
#include "firmware/core/settings.h"
#include "libvitals/dsp/integer/ecg-chain.h"
#include "libvitals/dsp/integer/ppg-chain.h"

_Static_assert(RL78_AFE_RATE_ONE == INT_RATE_ONE && RL78_AFE_RATIO_ONE == INT_RATIO_ONE,
	       "the chains' units go on the wire");

enum {
	HEART_RATE,
	PULSE_RATE,
	RATIO,
	READINGS
};

enum {
	ECG_CHAIN_HZ = 200,
	PPG_CHAIN_HZ = 50,
	CYCLES_PER_REFRESH = 8,
	/* In the top 16 bits of a conversion: within 0.2 % of either limit. */
	CLIPPING_LEVEL = 0x7fc0,
	SATURATION_HOLD_S = 2,
	/* The note's slope sum takes 500 ms, and goes flat from 110 to 140 beats a minute. */
	SLOPE_SUM_TAPS = 8,
	/* Noise makes a few regular beats now and then, but does not keep it up. */
	CONFIRMING_BEATS = 4,
};

static const struct int_config PPG_CONFIG = {
	.lowpass = &int_note_lowpass,
	.samples_per_minute = PPG_CHAIN_HZ * 60,
	.baseline_taps = INT_NOTE_PPG_BASELINE_TAPS,
	.window_taps = SLOPE_SUM_TAPS,
	.renewal = 2 * PPG_CHAIN_HZ,
	.refractory = PPG_CHAIN_HZ / 5,
	.threshold_q16 = INT_Q16(6, 10),
};

/* A chain takes the latest conversions every few cycles, so it always runs at the note's rate. */
struct pace {
	uint8_t cycles_per_step; /* 0 if the chain does not run */
	uint8_t until_step;
};

struct reading {
	uint8_t quality;      /* RL78_AFE_VALID if the settings allow a value at all */
	uint8_t steady_beats; /* of a rate, up to CONFIRMING_BEATS */
	uint16_t value;
};

static struct {
	struct reading readings[READINGS];
	struct pace ecg_pace, ppg_pace;
	int32_t latest[RL78_AFE_CHANNELS];
	uint16_t saturated_for[RL78_AFE_CHANNELS]; /* cycles */
	uint16_t saturation_hold;
	uint8_t since_refresh, stalest;
	bool subtracts_ambient, has_pulse_to_end;
} state;

static struct int_ecg ecg;
static struct int_ppg ppg;
static int32_t ecg_memory[INT_NOTE_ECG_WORDS];
static int32_t ppg_memory[INT_PPG_WORDS(INT_NOTE_LOWPASS_WORDS, INT_NOTE_PPG_BASELINE_TAPS,
					SLOPE_SUM_TAPS)];

/* Every step of a chain needs a fresh conversion, taken at the same point of the step. */
static uint8_t quality_at(const struct rl78_afe_settings *settings, uint8_t channel, uint8_t hz)
{
	uint8_t spacing = settings_spacing(settings, channel);

	if (!spacing)
		return RL78_AFE_NO_CHANNEL;
	return get_le16(settings->rate_hz) % (spacing * hz) ? RL78_AFE_UNSUPPORTED : RL78_AFE_VALID;
}

/* Ambient light adds to both levels, so without a measure of it the ratio would be a guess. */
static uint8_t ratio_quality(const struct rl78_afe_settings *settings)
{
	const uint8_t *gain = settings->gain;

	if (!settings_spacing(settings, RL78_AFE_AMBIENT))
		return RL78_AFE_NO_CHANNEL;
	if (state.readings[PULSE_RATE].quality != RL78_AFE_VALID)
		return state.readings[PULSE_RATE].quality;
	if (!state.subtracts_ambient || gain[RL78_AFE_RED] != gain[RL78_AFE_IR])
		return RL78_AFE_UNSUPPORTED;
	return quality_at(settings, RL78_AFE_RED, PPG_CHAIN_HZ);
}

static uint8_t set_pace(struct pace *pace, const struct rl78_afe_settings *settings,
			uint8_t channel, uint8_t hz)
{
	uint8_t quality = quality_at(settings, channel, hz);

	if (quality == RL78_AFE_VALID)
		pace->cycles_per_step = get_le16(settings->rate_hz) / hz;
	/* By then every channel has a conversion. */
	pace->until_step = settings->table_length;
	return quality;
}

void readings_start(const struct rl78_afe_settings *settings)
{
	bytes_clear(&state, sizeof(state));
	state.saturation_hold = SATURATION_HOLD_S * get_le16(settings->rate_hz);
	state.subtracts_ambient = settings->gain[RL78_AFE_AMBIENT] == settings->gain[RL78_AFE_IR];
	state.readings[HEART_RATE].quality =
		set_pace(&state.ecg_pace, settings, RL78_AFE_ECG, ECG_CHAIN_HZ);
	state.readings[PULSE_RATE].quality =
		set_pace(&state.ppg_pace, settings, RL78_AFE_IR, PPG_CHAIN_HZ);
	state.readings[RATIO].quality = ratio_quality(settings);
	int_ecg_init(&ecg, &int_note_ecg, ecg_memory);
	int_ppg_init(&ppg, &PPG_CONFIG, ppg_memory);
}

void readings_stop(void)
{
	for (int i = 0; i < READINGS; i++)
		state.readings[i].quality = RL78_AFE_IDLE;
}

/* No beat is timed, and no ratio taken, across a break in a channel. */
static void mark_break(uint8_t channel)
{
	if (channel == RL78_AFE_ECG) {
		int_detector_mark_gap(&ecg.detector);
		return;
	}
	int_ppg_mark_clipped(&ppg);
	if (channel != RL78_AFE_RED)
		int_detector_mark_gap(&ppg.detector);
}

static void take(uint8_t channel, const uint8_t *conversion, uint8_t info)
{
	int16_t level = (int16_t)get_le16(conversion + 1);

	if (channel == RL78_AFE_AMBIENT && !state.subtracts_ambient)
		return;
	if (info & RL78_AFE_CYCLE_VOID) {
		mark_break(channel);
		return;
	}
	if (level >= CLIPPING_LEVEL || level < -CLIPPING_LEVEL) {
		state.saturated_for[channel] = state.saturation_hold;
		mark_break(channel);
	} else if (info & RL78_AFE_CYCLE_NEW_LEVEL && channel != RL78_AFE_ECG) {
		mark_break(channel);
	}
	state.latest[channel] = get_signed_le24(conversion);
}

static bool is_due(struct pace *pace)
{
	if (!pace->cycles_per_step || --pace->until_step)
		return false;
	pace->until_step = pace->cycles_per_step;
	return true;
}

static void count_beat(struct reading *rate, bool is_beat)
{
	if (is_beat && rate->steady_beats < CONFIRMING_BEATS)
		rate->steady_beats++;
}

static void end_pulse(void)
{
	int_ppg_end_beat(&ppg);
	state.has_pulse_to_end = false;
}

static void step_ppg(void)
{
	struct int_light light = {
		.ir = state.latest[RL78_AFE_IR],
		.red = state.latest[RL78_AFE_RED],
		.dark = state.latest[RL78_AFE_AMBIENT],
	};

	state.has_pulse_to_end = int_ppg_find_beat(&ppg, &light);
	count_beat(&state.readings[PULSE_RATE], state.has_pulse_to_end);
}

static void refresh_rate(struct reading *rate, const struct int_detector *detector)
{
	uint16_t value = int_detector_rate(detector);

	if (value == INT_NO_VALUE)
		rate->steady_beats = 0;
	rate->value = rate->steady_beats == CONFIRMING_BEATS ? value : INT_NO_VALUE;
}

/* Each of these walks 8 s of beats, so they take turns. */
static void refresh_stalest(void)
{
	struct reading *reading = &state.readings[state.stalest];

	if (state.stalest == HEART_RATE)
		refresh_rate(reading, &ecg.detector);
	else if (state.stalest == PULSE_RATE)
		refresh_rate(reading, &ppg.detector);
	else if (state.readings[PULSE_RATE].value == INT_NO_VALUE)
		reading->value = INT_NO_VALUE;
	else
		reading->value = int_ppg_mean(&ppg, ppg.ratios);

	if (++state.stalest == READINGS)
		state.stalest = 0;
	state.since_refresh = 0;
}

/* One job a cycle, unless the cycles are so long that each has a frame of light. */
static void do_slow_work(bool is_ppg_due)
{
	bool has_time = !is_ppg_due || state.ppg_pace.cycles_per_step == 1;

	state.since_refresh++;
	if (has_time && state.has_pulse_to_end)
		end_pulse();
	else if (has_time && state.since_refresh >= CYCLES_PER_REFRESH)
		refresh_stalest();
	if (is_ppg_due)
		step_ppg();
}

void readings_add(const struct rl78_afe_cycle *cycle)
{
	uint8_t pattern = cycle->info & RL78_AFE_CYCLE_PATTERN;

	for (int channel = 0; channel < RL78_AFE_CHANNELS; channel++)
		if (state.saturated_for[channel])
			state.saturated_for[channel]--;
	if (rl78_afe_has_ecg(pattern))
		take(RL78_AFE_ECG, cycle->ecg, cycle->info);
	if (rl78_afe_has_light(pattern))
		take(rl78_afe_light_of(pattern), cycle->light, cycle->info);

	if (is_due(&state.ecg_pace))
		count_beat(&state.readings[HEART_RATE],
			   int_ecg_step(&ecg, state.latest[RL78_AFE_ECG]));
	do_slow_work(is_due(&state.ppg_pace));
}

static void report(struct rl78_afe_reading *out, const struct reading *reading, bool is_saturated)
{
	out->quality = reading->quality;
	if (out->quality == RL78_AFE_VALID && is_saturated)
		out->quality = RL78_AFE_SATURATED;
	if (out->quality == RL78_AFE_VALID && reading->value == INT_NO_VALUE)
		out->quality = RL78_AFE_UNSTEADY;
	put_le16(out->value, out->quality == RL78_AFE_VALID ? reading->value : 0);
}

void readings_report(struct rl78_afe_status *status)
{
	const uint16_t *saturated_for = state.saturated_for;
	bool is_pulse_saturated = saturated_for[RL78_AFE_IR] || saturated_for[RL78_AFE_AMBIENT];

	report(&status->heart_rate, &state.readings[HEART_RATE], saturated_for[RL78_AFE_ECG]);
	report(&status->pulse_rate, &state.readings[PULSE_RATE], is_pulse_saturated);
	report(&status->ratio, &state.readings[RATIO],
	       is_pulse_saturated || saturated_for[RL78_AFE_RED]);
}
