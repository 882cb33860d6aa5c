// SPDX-License-Identifier: MIT
#include "tests/firmware-core/portable/tests.h"

void the_crc_is_that_of_ethernet(void)
{
	EXPECT(bytes_crc32((const uint8_t *)"123456789", 9) == UINT32_C(0xcbf43926));

	for (uint16_t value = 0; value < 256; value++) {
		uint8_t byte = value;
		uint32_t crc = ~(uint32_t)byte;

		for (uint8_t bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? UINT32_C(0xedb88320) : 0);
		EXPECT(bytes_crc32(&byte, 1) == ~crc);
	}
}

void hello_gives_the_identity(void)
{
	const struct rl78_afe_identity *identity = &host.reply.identity;

	EXPECT_EQUAL(host_command(RL78_AFE_HELLO), RL78_AFE_OK);
	EXPECT_EQUAL(host.reply.header.length, sizeof(*identity));
	EXPECT(bytes_equal(identity->magic, "RL78", sizeof(identity->magic)));
	EXPECT_EQUAL(identity->major, 1);
	EXPECT(get_le16(identity->queue_cycles) >= RL78_AFE_MAX_RATE_HZ / 2);
}

void a_reset_shows_until_hello(void)
{
	host_start();
	fake_reset();
	EXPECT(board.is_data_ready);
	EXPECT_EQUAL(host_read_from(0, 1), RL78_AFE_WAS_RESET);
	EXPECT_EQUAL(host_apply_settings(), RL78_AFE_WAS_RESET);
	EXPECT_EQUAL(host_command(RL78_AFE_START), RL78_AFE_WAS_RESET);
	EXPECT(board.is_data_ready && !board.is_sampling);
	EXPECT_EQUAL(host_command(RL78_AFE_HELLO), RL78_AFE_OK);
	EXPECT(!board.is_data_ready);
}

void a_new_host_ends_the_old_stream(void)
{
	host_start();
	fake_scan(30);
	EXPECT_EQUAL(host_command(RL78_AFE_HELLO), RL78_AFE_OK);
	EXPECT(!board.is_sampling && !board.is_data_ready);
	host_start();
	fake_scan(3);
	EXPECT_EQUAL(host_read()->n_cycles, 3);
	expect_labels(&host.reply.block);
}

void unknown_commands_and_wrong_lengths_are_refused(void)
{
	EXPECT_EQUAL(host_command(0), RL78_AFE_BAD_COMMAND);
	EXPECT_EQUAL(host_command(RL78_AFE_READ + 1), RL78_AFE_BAD_COMMAND);
	EXPECT_EQUAL(host_command(RL78_AFE_READ), RL78_AFE_BAD_LENGTH);
	EXPECT_EQUAL(host_call(RL78_AFE_START, "x", 1), RL78_AFE_BAD_LENGTH);
	EXPECT_EQUAL(host.reply.header.length, 0);
	EXPECT(!board.is_sampling);
}

static void expect_corrupt(uint8_t *frame, uint8_t n)
{
	fake_transfer(frame, n);
	EXPECT(host_fetch());
	EXPECT_EQUAL(host.reply.header.result, RL78_AFE_CORRUPT);
	EXPECT(!board.is_sampling);
}

void no_damaged_or_cut_request_is_obeyed(void)
{
	uint8_t frame[RL78_AFE_MESSAGE_BYTES(0)];
	uint8_t n_sent = 0;

	for (uint8_t bit = 0; bit < 8 * (uint8_t)sizeof(frame); bit++, n_sent++) {
		host_encode(frame, RL78_AFE_START, "", 0);
		frame[bit / 8] ^= 1 << bit % 8;
		expect_corrupt(frame, sizeof(frame));
	}
	for (uint8_t n = 1; n < (uint8_t)sizeof(frame); n++, n_sent++) {
		host_encode(frame, RL78_AFE_START, "", 0);
		expect_corrupt(frame, n);
	}
	EXPECT_EQUAL(get_le16(host_status()->corrupt_requests), n_sent);
}

void the_host_reads_busy_until_the_reply_is_ready(void)
{
	uint8_t frame[RL78_AFE_MAX_REQUEST_BYTES];

	board.is_main_loop_stalled = true;
	fake_transfer(frame, host_encode(frame, RL78_AFE_GET_STATUS, "", 0));
	EXPECT(!host_fetch());
	EXPECT_EQUAL(host.reply.header.sync, RL78_AFE_SYNC_BUSY);
	fake_transfer(frame, host_encode(frame, RL78_AFE_START, "", 0));

	/* The reply becomes ready in the middle of a frame. */
	fake_select();
	board.is_main_loop_stalled = false;
	fake_run();
	fake_finish_transfer(frame, host_encode(frame, RL78_AFE_START, "", 0));
	EXPECT_EQUAL(frame[0], RL78_AFE_SYNC_BUSY);

	for (uint8_t i = 0; i < 2; i++) {
		EXPECT(host_fetch());
		EXPECT_EQUAL(host.reply.header.command, RL78_AFE_GET_STATUS);
	}
	EXPECT(!board.is_sampling);
}
