// SPDX-License-Identifier: MIT
#include "tests/firmware-core/portable/tests.h"

#include <stddef.h>

static void expect_cycle(uint8_t led, uint8_t level, bool has_light, bool has_ecg)
{
	EXPECT_EQUAL(board.cycle.led, led);
	EXPECT_EQUAL(board.cycle.led_level, level);
	EXPECT_EQUAL(board.cycle.inputs[BOARD_LIGHT].is_enabled, has_light);
	EXPECT_EQUAL(board.cycle.inputs[BOARD_ECG].is_enabled, has_ecg);
	fake_scan(1);
}

void the_defaults_are_the_notes(void)
{
	EXPECT_EQUAL(host_command(RL78_AFE_START), RL78_AFE_OK);
	EXPECT_EQUAL(board.timing.period_us, 5000);
	EXPECT_EQUAL(board.timing.settling_us, 50);
	EXPECT(!board.timing.is_led_continuous);
	EXPECT_EQUAL(RL78_AFE_OVERSAMPLING_RATIO(board.cycle.inputs[BOARD_ECG].oversampling), 256);
	for (uint8_t round = 0; round < 2; round++) {
		expect_cycle(BOARD_LED_IR, 169, true, true);
		expect_cycle(BOARD_LED_NONE, 0, true, true);
		expect_cycle(BOARD_LED_RED, 20, true, true);
		expect_cycle(BOARD_LED_NONE, 0, true, true);
	}
}

void patterns_d_to_g_convert_one_input(void)
{
	host_set_table(200, "DEFG");
	host_start();
	expect_cycle(BOARD_LED_NONE, 0, false, true);
	expect_cycle(BOARD_LED_IR, 169, true, false);
	expect_cycle(BOARD_LED_RED, 20, true, false);
	expect_cycle(BOARD_LED_NONE, 0, true, false);
	EXPECT_EQUAL(host_read()->n_cycles, 4);
	expect_labels(&host.reply.block);
}

void each_channel_has_its_own_settings(void)
{
	host_set_table(60, "EFGD");
	host.settings.led_drive = RL78_AFE_CONTINUOUS;
	put_le16(host.settings.settling_us, 700);
	for (int channel = 0; channel < RL78_AFE_CHANNELS; channel++) {
		host.settings.oversampling[channel] = 5 - channel;
		host.settings.gain[channel] = 7 + channel;
	}
	host_start();
	EXPECT_EQUAL(board.timing.period_us, 16667);
	EXPECT_EQUAL(board.timing.settling_us, 700);
	EXPECT(board.timing.is_led_continuous);
	for (int channel = 0; channel < RL78_AFE_CHANNELS; channel++) {
		uint8_t input = channel == RL78_AFE_ECG ? BOARD_ECG : BOARD_LIGHT;

		EXPECT_EQUAL(board.cycle.inputs[input].oversampling, 5 - channel);
		EXPECT_EQUAL(board.cycle.inputs[input].gain, 7 + channel);
		fake_scan(1);
	}
}

void tables_are_judged_by_their_evenness(void)
{
	static const struct {
		const char *table;
		uint8_t result;
	} CASES[] = {
		{ "A", RL78_AFE_OK },
		{ "D", RL78_AFE_OK },
		{ "AF", RL78_AFE_OK },
		{ "ACCB", RL78_AFE_OK },
		{ "EDFD", RL78_AFE_OK },
		{ "ACBCACBCACBCACBC", RL78_AFE_OK },
		{ "ACBD", RL78_AFE_UNEVEN_ECG },
		{ "ACG", RL78_AFE_UNEVEN_ECG },
		{ "CGCGG", RL78_AFE_UNEVEN_ECG },
		{ "AABC", RL78_AFE_UNEVEN_COLOUR },
		{ "ABCBC", RL78_AFE_UNEVEN_COLOUR },
		{ "AH", RL78_AFE_BAD_TABLE },
		{ "", RL78_AFE_BAD_TABLE },
	};

	for (size_t i = 0; i < COUNT_OF(CASES); i++) {
		host_set_table(200, CASES[i].table);
		EXPECT_EQUAL(host_apply_settings(), CASES[i].result);
	}
}

#define AT(field) offsetof(struct rl78_afe_settings, field)

void a_refusal_names_its_reason_and_changes_nothing(void)
{
	static const struct {
		uint8_t offset, value, result;
	} CASES[] = {
		{ AT(rate_hz), 49, RL78_AFE_BAD_RATE },
		{ AT(rate_hz[1]), 1, RL78_AFE_EXCEEDS_CPU },
		{ AT(table_length), RL78_AFE_MAX_TABLE + 1, RL78_AFE_BAD_TABLE },
		{ AT(oversampling[RL78_AFE_ECG]), 6, RL78_AFE_BAD_OVERSAMPLING },
		{ AT(oversampling[RL78_AFE_ECG]), 5, RL78_AFE_EXCEEDS_CYCLE },
		{ AT(oversampling[RL78_AFE_RED]), 3, RL78_AFE_UNEVEN_ECG },
		{ AT(gain[RL78_AFE_ECG]), 11, RL78_AFE_BAD_GAIN },
		{ AT(led_drive), 2, RL78_AFE_BAD_LED_DRIVE },
		{ AT(settling_us), 9, RL78_AFE_BAD_SETTLING },
		{ AT(settling_us[1]), 255, RL78_AFE_BAD_SETTLING },
		{ AT(watermark), 0, RL78_AFE_BAD_WATERMARK },
		{ AT(watermark), 101, RL78_AFE_BAD_WATERMARK },
		{ AT(long_press_ms[1]), 255, RL78_AFE_BAD_LONG_PRESS },
	};
	struct rl78_afe_settings before = host.settings;

	for (size_t i = 0; i < COUNT_OF(CASES); i++) {
		((uint8_t *)&host.settings)[CASES[i].offset] = CASES[i].value;
		EXPECT_EQUAL(host_apply_settings(), CASES[i].result);
		host.settings = before;
	}
	EXPECT_EQUAL(host_command(RL78_AFE_GET_SETTINGS), RL78_AFE_OK);
	EXPECT(bytes_equal(&host.reply.settings, &before, sizeof(before)));
}

void a_scan_may_fill_its_cycle_to_the_microsecond(void)
{
	put_le16(host.settings.settling_us, 5000 - 2 * 896 - 200);
	EXPECT_EQUAL(host_apply_settings(), RL78_AFE_OK);
	put_le16(host.settings.settling_us, 5000 - 2 * 896 - 200 + 1);
	EXPECT_EQUAL(host_apply_settings(), RL78_AFE_EXCEEDS_CYCLE);
}

void led_levels_change_during_a_stream_but_gains_do_not(void)
{
	host_start();
	fake_scan(1);
	host.settings.led_level[RL78_AFE_IR] = 100;
	EXPECT_EQUAL(host_apply_settings(), RL78_AFE_OK);
	fake_scan(3);
	expect_cycle(BOARD_LED_IR, 100, true, true);
	fake_scan(7);
	EXPECT_EQUAL(host_read()->n_cycles, 12);
	for (uint8_t i = 0; i < 12; i++)
		EXPECT_EQUAL(!!(host.reply.block.cycles[i].info & RL78_AFE_CYCLE_NEW_LEVEL),
			     i == 4);

	host.settings.gain[RL78_AFE_IR] = 1;
	EXPECT_EQUAL(host_apply_settings(), RL78_AFE_STREAMING);
	EXPECT_EQUAL(board.n_starts, 1);
}

void a_missed_conversion_voids_its_cycle(void)
{
	host_start();
	for (uint8_t missed = 4; missed--;) {
		board.missed_inputs = missed;
		fake_scan(1);
		EXPECT_EQUAL(!!(host_read()->cycles[0].info & RL78_AFE_CYCLE_VOID), missed != 0);
	}

	board_lock();
	afe_conversion_done(BOARD_ECG, 1);
	board_unlock();
	fake_scan(1);
	EXPECT(host_read()->cycles[0].info & RL78_AFE_CYCLE_VOID);
}

void a_dead_front_end_is_reported(void)
{
	board.is_front_end_broken = true;
	EXPECT_EQUAL(host_command(RL78_AFE_START), RL78_AFE_FRONT_END_FAILED);
	fake_hold_button(true, 50);
	EXPECT_EQUAL(host_status()->flags, 0);
	EXPECT_EQUAL(host.reply.status.heart_rate.quality, RL78_AFE_IDLE);
	board.is_front_end_broken = false;
	EXPECT_EQUAL(host_command(RL78_AFE_START), RL78_AFE_OK);
}

void the_watchdog_starves_when_scans_stop(void)
{
	EXPECT(afe_may_feed_watchdog() && afe_may_feed_watchdog());
	host_start();
	EXPECT(afe_may_feed_watchdog());
	host_status();
	EXPECT(!afe_may_feed_watchdog());
	fake_scan(1);
	EXPECT(afe_may_feed_watchdog());
}
