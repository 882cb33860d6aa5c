// SPDX-License-Identifier: MIT
#include "firmware/core/sequencer.h"

#include "firmware/core/afe.h"
#include "firmware/core/bytes.h"
#include "firmware/core/queue.h"
#include "firmware/core/settings.h"

static const struct rl78_afe_settings *settings;
static uint8_t position;
static uint8_t last_level[sizeof(settings->led_level)];
/* What the board was asked for. An input is disabled again when its conversion arrives. */
static struct board_cycle awaited;

static void await(uint8_t input, uint8_t channel, bool is_enabled)
{
	struct board_conversion *conversion = &awaited.inputs[input];

	conversion->is_enabled = is_enabled;
	conversion->oversampling = settings->oversampling[channel];
	conversion->gain = settings->gain[channel];
}

static void open_cycle(void)
{
	struct rl78_afe_cycle *cycle = queue_open_cycle();
	uint8_t pattern = settings->table[position];
	bool has_light = rl78_afe_has_light(pattern);
	uint8_t light = has_light ? rl78_afe_light_of(pattern) : RL78_AFE_AMBIENT;

	cycle->info = pattern;
	put_le24(cycle->light, 0);
	put_le24(cycle->ecg, 0);
	await(BOARD_LIGHT, light, has_light);
	await(BOARD_ECG, RL78_AFE_ECG, rl78_afe_has_ecg(pattern));

	awaited.led = light;
	awaited.led_level = 0;
	if (light == RL78_AFE_AMBIENT)
		return;

	awaited.led_level = settings->led_level[light];
	if (awaited.led_level != last_level[light])
		cycle->info |= RL78_AFE_CYCLE_NEW_LEVEL;
	last_level[light] = awaited.led_level;
}

bool sequencer_start(const struct rl78_afe_settings *new_settings)
{
	struct board_timing timing = {
		.period_us = settings_period_us(new_settings),
		.settling_us = get_le16(new_settings->settling_us),
		.is_led_continuous = new_settings->led_drive == RL78_AFE_CONTINUOUS,
	};

	settings = new_settings;
	position = 0;
	bytes_copy(last_level, settings->led_level, sizeof(last_level));
	open_cycle();
	return board_start_sampling(&timing, &awaited);
}

void afe_conversion_done(uint8_t input, int32_t value)
{
	struct rl78_afe_cycle *cycle = queue_open_cycle();

	/* One too many means that the end of a scan was missed, and with it the change of LED. */
	if (input >= BOARD_INPUTS || !awaited.inputs[input].is_enabled) {
		cycle->info |= RL78_AFE_CYCLE_VOID;
		return;
	}
	awaited.inputs[input].is_enabled = false;
	put_le24(input == BOARD_ECG ? cycle->ecg : cycle->light, value);
}

void sequencer_end_cycle(void)
{
	if (awaited.inputs[BOARD_LIGHT].is_enabled || awaited.inputs[BOARD_ECG].is_enabled)
		queue_open_cycle()->info |= RL78_AFE_CYCLE_VOID;
	queue_commit();

	if (++position == settings->table_length)
		position = 0;
	open_cycle();
	board_set_cycle(&awaited);
}
