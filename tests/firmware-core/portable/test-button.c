// SPDX-License-Identifier: MIT
#include "tests/firmware-core/portable/tests.h"

static void press(uint16_t ms)
{
	fake_hold_button(true, ms);
	fake_hold_button(false, 100);
}

static void expect_heard(uint8_t event, uint16_t presses, uint16_t long_presses)
{
	EXPECT(board.is_data_ready);

	const struct rl78_afe_status *status = &host_read()->status;

	EXPECT_EQUAL(status->last_button_event, event);
	EXPECT_EQUAL(get_le16(status->presses), presses);
	EXPECT_EQUAL(get_le16(status->long_presses), long_presses);
	EXPECT(!board.is_data_ready);
}

void a_press_starts_and_a_long_press_stops(void)
{
	press(990);
	EXPECT(board.is_sampling);
	EXPECT_EQUAL(host_status()->flags, RL78_AFE_IS_SAMPLING | RL78_AFE_IS_BUTTON_STARTED);
	expect_heard(RL78_AFE_PRESS, 1, 0);
	fake_hold_button(true, 1000);
	EXPECT(!board.is_sampling);
	press(60000);
	expect_heard(RL78_AFE_LONG_PRESS, 2, 1);
}

void bounces_are_not_presses(void)
{
	for (uint8_t i = 0; i < 10; i++) {
		fake_hold_button(true, 20);
		fake_hold_button(false, i % 2 ? 10 : 50);
	}
	EXPECT(!board.is_sampling && !board.is_data_ready);
	for (uint8_t i = 0; i < 5; i++) {
		fake_hold_button(true, 30);
		fake_hold_button(false, 20);
	}
	expect_heard(RL78_AFE_PRESS, 1, 0);
}

void the_long_press_can_be_set(void)
{
	put_le16(host.settings.long_press_ms, 3000);
	EXPECT_EQUAL(host_apply_settings(), RL78_AFE_OK);
	fake_hold_button(true, 2990);
	expect_heard(RL78_AFE_PRESS, 1, 0);
	fake_hold_button(true, 10);
	expect_heard(RL78_AFE_LONG_PRESS, 1, 1);
}

void a_long_press_leaves_a_stream_running(void)
{
	host_start();
	press(1000);
	fake_scan(1);
	expect_heard(RL78_AFE_LONG_PRESS, 1, 1);
	EXPECT_EQUAL(host.reply.block.status.flags, RL78_AFE_IS_SAMPLING | RL78_AFE_IS_STREAMING);
}

void stop_overrules_the_button_and_keeps_its_news(void)
{
	host_start();
	press(50);
	EXPECT_EQUAL(host_command(RL78_AFE_STOP), RL78_AFE_OK);
	EXPECT(!board.is_sampling);
	expect_heard(RL78_AFE_PRESS, 1, 0);
}

void a_host_can_join_what_the_button_started(void)
{
	press(50);
	fake_scan(6);
	EXPECT_EQUAL(host_command(RL78_AFE_HELLO), RL78_AFE_OK);
	host_start();
	fake_scan(1);
	EXPECT_EQUAL(board.n_starts, 1);
	EXPECT_EQUAL(get_le32(host_read()->first), 0);
	EXPECT_EQUAL(host.reply.block.cycles[0].info, RL78_AFE_PATTERN_B);

	EXPECT_EQUAL(host_command(RL78_AFE_HELLO), RL78_AFE_OK);
	host_set_table(100, "D");
	EXPECT_EQUAL(host_apply_settings(), RL78_AFE_OK);
	EXPECT(board.is_sampling);
	EXPECT_EQUAL(board.timing.period_us, 10000);
}

void the_chip_stops_only_when_no_timer_is_needed(void)
{
	EXPECT_EQUAL(fake_sleep(), AFE_MAY_STOP);
	fake_hold_button(true, 10);
	EXPECT_EQUAL(fake_sleep(), AFE_MAY_HALT);
	press(50);
	EXPECT_EQUAL(fake_sleep(), AFE_MAY_HALT);
	fake_hold_button(true, 1000);
	EXPECT_EQUAL(fake_sleep(), AFE_MAY_HALT);
	fake_hold_button(false, 30);
	EXPECT_EQUAL(fake_sleep(), AFE_MAY_STOP);
}
