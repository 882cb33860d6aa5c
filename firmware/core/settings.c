// SPDX-License-Identifier: MIT
#include "firmware/core/settings.h"

#include <stddef.h>

#include "firmware/core/bytes.h"

#define LE16(value)                          \
	{                                    \
		(value) & 0xff, (value) >> 8 \
	}
#define US_PER_S UINT32_C(1000000)

enum {
	OVERSAMPLING_256 = 2
};

const struct rl78_afe_settings default_settings = {
	.rate_hz = LE16(200),
	.table_length = 4,
	.table = { RL78_AFE_PATTERN_A, RL78_AFE_PATTERN_C, RL78_AFE_PATTERN_B, RL78_AFE_PATTERN_C },
	.oversampling = { OVERSAMPLING_256, OVERSAMPLING_256, OVERSAMPLING_256, OVERSAMPLING_256 },
	.led_drive = RL78_AFE_INTERMITTENT,
	.settling_us = LE16(50),
	.led_level = { [RL78_AFE_IR] = 169, [RL78_AFE_RED] = 20 },
	.watermark = 20,
	.long_press_ms = LE16(1000),
};

static bool converts(uint8_t pattern, uint8_t channel)
{
	if (channel == RL78_AFE_ECG)
		return rl78_afe_has_ecg(pattern);
	return rl78_afe_has_light(pattern) && rl78_afe_light_of(pattern) == channel;
}

uint16_t settings_period_us(const struct rl78_afe_settings *settings)
{
	uint16_t rate_hz = get_le16(settings->rate_hz);

	return (US_PER_S + rate_hz / 2) / rate_hz;
}

uint8_t settings_spacing(const struct rl78_afe_settings *settings, uint8_t channel)
{
	uint8_t n = 0;

	for (uint8_t i = 0; i < settings->table_length; i++)
		n += converts(settings->table[i], channel);
	return n ? settings->table_length / n : 0;
}

static uint16_t conversion_us(const struct rl78_afe_settings *settings, uint8_t channel)
{
	return RL78_AFE_CONVERSION_US(settings->oversampling[channel]);
}

static uint16_t light_us(const struct rl78_afe_settings *settings, uint8_t pattern)
{
	return rl78_afe_has_light(pattern) ? conversion_us(settings, rl78_afe_light_of(pattern)) :
					     0;
}

static bool fits_cycle(const struct rl78_afe_settings *settings)
{
	uint16_t period_us = settings_period_us(settings);
	uint16_t overhead_us = get_le16(settings->settling_us) + RL78_AFE_TURNAROUND_US;

	for (uint8_t i = 0; i < settings->table_length; i++) {
		uint8_t pattern = settings->table[i];
		uint16_t ecg_us =
			rl78_afe_has_ecg(pattern) ? conversion_us(settings, RL78_AFE_ECG) : 0;

		if (overhead_us + light_us(settings, pattern) + ecg_us > period_us)
			return false;
	}
	return true;
}

/* The ECG waits for the light before it, so that too must take the same time in each cycle. */
static bool is_even(const struct rl78_afe_settings *settings, uint8_t channel)
{
	uint8_t spacing = settings_spacing(settings, channel);

	for (uint8_t i = 0; i < settings->table_length; i++) {
		uint8_t pattern = settings->table[i];
		uint8_t later = settings->table[(uint8_t)(i + spacing) % settings->table_length];

		if (!converts(pattern, channel))
			continue;
		if (!converts(later, channel) ||
		    light_us(settings, pattern) != light_us(settings, later))
			return false;
	}
	return true;
}

static bool all_below(const uint8_t *values, uint8_t n, uint8_t limit)
{
	for (; n; n--)
		if (*values++ >= limit)
			return false;
	return true;
}

static bool is_within(uint16_t value, uint16_t lowest, uint16_t highest)
{
	return value >= lowest && value <= highest;
}

static enum rl78_afe_result check_ranges(const struct rl78_afe_settings *settings)
{
	if (get_le16(settings->rate_hz) < RL78_AFE_MIN_RATE_HZ)
		return RL78_AFE_BAD_RATE;
	if (get_le16(settings->rate_hz) > RL78_AFE_MAX_RATE_HZ)
		return RL78_AFE_EXCEEDS_CPU;
	if (!is_within(settings->table_length, 1, RL78_AFE_MAX_TABLE) ||
	    !all_below(settings->table, settings->table_length, RL78_AFE_PATTERNS))
		return RL78_AFE_BAD_TABLE;
	if (!all_below(settings->oversampling, RL78_AFE_CHANNELS, RL78_AFE_OVERSAMPLINGS))
		return RL78_AFE_BAD_OVERSAMPLING;
	if (!all_below(settings->gain, RL78_AFE_CHANNELS, RL78_AFE_GAINS))
		return RL78_AFE_BAD_GAIN;
	if (settings->led_drive > RL78_AFE_CONTINUOUS)
		return RL78_AFE_BAD_LED_DRIVE;
	if (!is_within(get_le16(settings->settling_us), RL78_AFE_MIN_SETTLING_US,
		       RL78_AFE_MAX_SETTLING_US))
		return RL78_AFE_BAD_SETTLING;
	if (!is_within(settings->watermark, 1, RL78_AFE_MAX_WATERMARK))
		return RL78_AFE_BAD_WATERMARK;
	if (!is_within(get_le16(settings->long_press_ms), RL78_AFE_MIN_LONG_PRESS_MS,
		       RL78_AFE_MAX_LONG_PRESS_MS))
		return RL78_AFE_BAD_LONG_PRESS;
	return RL78_AFE_OK;
}

enum rl78_afe_result settings_check(const struct rl78_afe_settings *settings)
{
	enum rl78_afe_result result = check_ranges(settings);

	if (result != RL78_AFE_OK)
		return result;
	if (!fits_cycle(settings))
		return RL78_AFE_EXCEEDS_CYCLE;
	if (!is_even(settings, RL78_AFE_ECG))
		return RL78_AFE_UNEVEN_ECG;
	if (!is_even(settings, RL78_AFE_IR) || !is_even(settings, RL78_AFE_RED))
		return RL78_AFE_UNEVEN_COLOUR;
	return RL78_AFE_OK;
}

bool settings_sample_alike(const struct rl78_afe_settings *a, const struct rl78_afe_settings *b)
{
	return bytes_equal(a, b, offsetof(struct rl78_afe_settings, led_level));
}
