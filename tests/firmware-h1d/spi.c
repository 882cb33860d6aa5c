// SPDX-License-Identifier: MIT
#include <string.h>

#include "tests/firmware-h1d/host.h"

static void check_greeting(void)
{
	struct rl78_afe_identity identity = { 0 };

	CHECK_EQUAL(host_ask(RL78_AFE_HELLO, NULL, 0, &identity, sizeof(identity)), RL78_AFE_OK);
	CHECK(!memcmp(identity.magic, RL78_AFE_MAGIC, sizeof(identity.magic)), "wrong magic");
	CHECK_NO_VIOLATION();
}

TEST(data_ready_announces_a_reset_until_the_greeting)
{
	chip_power_on();
	CHECK(!chip_data_ready(), "high in reset");
	chip_run(RL78_AFE_BOOT_MS * MS);
	CHECK(chip_data_ready(), "low after reset");
	check_greeting();
	CHECK(!chip_data_ready(), "high after the greeting");
}

TEST(it_does_not_matter_when_the_first_byte_enters_the_shift_register)
{
	chip_power_on();
	chip.loads_at_first_clock = true;
	chip_run(RL78_AFE_BOOT_MS * MS);
	host_frame(NULL, NULL, 0);
	check_greeting();
}

TEST(a_request_cut_at_any_bit_spoils_nothing_after_it)
{
	uint8_t message[RL78_AFE_MAX_REQUEST_BYTES];

	host_connect();
	for (size_t bits = 8; bits < 8 * RL78_AFE_MESSAGE_BYTES(0); bits++) {
		host_compose(message, RL78_AFE_START, NULL, 0);
		host_begin_frame();
		for (size_t i = 0; i < bits; i++)
			chip_spi_bit(message[i / 8] << i % 8 & 0x80);
		host_end_frame();
		CHECK_EQUAL(host_fetch(NULL, 0), RL78_AFE_CORRUPT);
		check_greeting();
	}
	CHECK_EQUAL(chip.n_conversions, 0);
}

TEST(whatever_follows_a_request_is_ignored)
{
	uint8_t frame[MAX_FRAME_BYTES];

	host_connect();
	for (size_t size = RL78_AFE_MESSAGE_BYTES(0); size <= sizeof(frame); size++) {
		memset(frame, 0xee, sizeof(frame));
		host_compose(frame, RL78_AFE_STOP, NULL, 0);
		host_frame(frame, NULL, size);
		CHECK(host_fetch(NULL, 0) == RL78_AFE_OK, "not in a frame of %zu bytes", size);
	}
	CHECK_NO_VIOLATION();
}

TEST(the_longest_request_arrives_whole)
{
	uint8_t payload[RL78_AFE_MAX_REQUEST_BYTES - RL78_AFE_MESSAGE_BYTES(0)] = { 1 };

	host_connect();
	CHECK_EQUAL(host_ask(0xff, payload, sizeof(payload), NULL, 0), RL78_AFE_BAD_COMMAND);
	CHECK_NO_VIOLATION();
}

TEST(clocks_for_another_device_are_ignored)
{
	host_connect();
	for (int i = 0; i < 13; i++)
		chip_spi_bit(true);
	check_greeting();
}

TEST(a_reset_within_a_frame_costs_only_that_frame)
{
	host_connect();
	host_begin_frame();
	host_clock(NULL, NULL, 3);
	chip_reset();
	host_clock(NULL, NULL, 20);
	host_end_frame();
	CHECK_EQUAL(host_command(RL78_AFE_GET_STATUS), RL78_AFE_WAS_RESET);
	check_greeting();
}

TEST(a_frame_may_begin_at_any_step_of_serving_a_request)
{
	int n_busy = 0, n_answered = 0;
	bool was_paused = true;

	/* Not before the handler has seen the line high, which the gap guarantees. */
	for (int step = 4; was_paused; step++) {
		uint8_t first;

		host_connect();
		host_send_and_pause(RL78_AFE_STOP, step);
		chip_select(true);
		was_paused = chip_resume();
		chip_run(RL78_AFE_SELECT_US);
		host_clock(NULL, &first, 1);
		host_end_frame();

		n_busy += first == RL78_AFE_SYNC_BUSY;
		n_answered += first == RL78_AFE_SYNC_REPLY;
		CHECK(host_fetch(NULL, 0) == RL78_AFE_OK, "no reply after step %d", step);
		CHECK_NO_VIOLATION();
	}
	CHECK(n_busy > 0 && n_answered > 0, "%d busy, %d answered", n_busy, n_answered);
}
