// SPDX-License-Identifier: MIT
/* Sleep, and what ends it: the button and the watchdog. */

#include "tests/firmware-h1d/host.h"

static void bounce_to(bool is_down, long us)
{
	for (int i = 0; i < 5; i++) {
		chip_set_button(i % 2 ? !is_down : is_down);
		chip_run(700);
	}
	chip_run(us);
}

static void press_for(long us)
{
	bounce_to(true, us);
	bounce_to(false, 100 * MS);
}

TEST(an_idle_chip_stays_in_stop_without_being_reset)
{
	host_connect();
	chip_run(5 * SECONDS);
	CHECK_EQUAL(chip.resets, 0);
	CHECK_NEAR(chip.stopped_us, chip.now_us, 2 * MS);
	CHECK_EQUAL(host_status().flags, 0);
	CHECK_NO_VIOLATION();
}

TEST(a_press_starts_the_board_alone_and_a_long_press_stops_it)
{
	chip_power_on();
	chip_run(100 * MS);
	press_for(100 * MS);
	CHECK(chip.n_conversions > 0, "not sampling");
	CHECK_EQUAL(chip.cpu, CPU_HALTED);

	bounce_to(true, 980 * MS);
	CHECK(!chip_analog_is_off(), "stopped before a second");
	chip_run(40 * MS);
	CHECK(chip_analog_is_off(), "sampling after a second");
	bounce_to(false, 100 * MS);
	CHECK_EQUAL(chip.cpu, CPU_STOPPED);
	CHECK_NO_VIOLATION();
}

TEST(the_host_hears_of_one_press_however_it_bounces)
{
	host_connect();
	press_for(100 * MS);
	CHECK(chip_data_ready(), "not announced");
	CHECK_EQUAL(little_endian(host_status().presses, 2), 1);
	CHECK_NO_VIOLATION();
}

TEST(a_glitch_on_the_button_starts_nothing)
{
	host_connect();
	press_for(1 * MS);
	CHECK_EQUAL(chip.n_conversions, 0);
	CHECK_EQUAL(chip.cpu, CPU_STOPPED);
	CHECK_NO_VIOLATION();
}

TEST(a_button_held_through_reset_is_a_press)
{
	chip_power_on();
	chip_set_button(true);
	chip_run(100 * MS);
	CHECK(chip.n_conversions > 0, "not sampling");
	CHECK_NO_VIOLATION();
}

/* From the edge of a glitch, through its ticks, until the chip is in STOP again. */
TEST(a_press_at_any_step_of_falling_asleep_is_noticed)
{
	int step = 0;
	bool was_paused;

	do {
		host_connect();
		chip_pause_before(++step);
		chip_set_button(true);
		chip_set_button(false);
		chip_run(60 * MS);
		chip_set_button(true);
		was_paused = chip_resume();
		chip_run(60 * MS);
		CHECK(chip.n_conversions > 0, "lost at step %d", step);
		CHECK_NO_VIOLATION();
	} while (was_paused);
	CHECK(step > 20, "only %d steps", step);
}

TEST(a_request_that_ends_at_any_step_of_falling_asleep_is_served)
{
	uint8_t message[RL78_AFE_MAX_REQUEST_BYTES];
	int step = 0;
	bool was_paused;

	do {
		host_connect();
		chip_pause_before(++step);
		host_begin_frame();
		host_clock(message, NULL, host_compose(message, RL78_AFE_START, NULL, 0));
		chip_select(false);
		was_paused = chip_resume();
		chip_run(1);
		CHECK(!chip_analog_is_off(), "slept on it at step %d", step);
		CHECK_EQUAL(host_fetch(NULL, 0), RL78_AFE_OK);
		CHECK_NO_VIOLATION();
	} while (was_paused);
	CHECK(step > 5, "only %d steps", step);
}

TEST(a_hung_converter_resets_the_chip)
{
	host_connect();
	CHECK_EQUAL(host_command(RL78_AFE_START), RL78_AFE_OK);
	chip_run(100 * MS);
	chip.ignores_triggers = true;
	chip_run(1200 * MS);
	CHECK_EQUAL(chip.resets, 1);
	CHECK(chip_analog_is_off() && chip_data_ready(), "not as after a reset");
	CHECK_EQUAL(host_command(RL78_AFE_GET_STATUS), RL78_AFE_WAS_RESET);
	CHECK_NO_VIOLATION();
}
