// SPDX-License-Identifier: MIT
#include "tests/firmware-core/portable/tests.h"

#include "firmware/core/queue.h"

void two_seconds_take_twenty_interrupts(void)
{
	host_start();
	board.n_ready_edges = 0;
	for (uint16_t cycle = 0; cycle < 400; cycle++) {
		fake_scan(1);
		if (board.is_data_ready)
			expect_labels(host_read());
	}
	EXPECT_EQUAL(host.wanted, 400);
	EXPECT_EQUAL(board.n_ready_edges, 20);
}

void the_edge_dates_a_cycle_however_late_the_host(void)
{
	host.settings.watermark = 7;
	host_start();
	fake_scan(6);
	EXPECT(!board.is_data_ready);
	EXPECT(!host_read()->is_marked);
	fake_scan(50);
	for (uint8_t i = 0; i < 2; i++) {
		EXPECT(board.is_data_ready);
		EXPECT(host_read()->is_marked);
		EXPECT_EQUAL(get_le32(host.reply.block.marked), board.scan_at_edge);
		EXPECT_EQUAL(get_le32(host.reply.block.next), board.n_scans);
		EXPECT(!board.is_data_ready);
		fake_scan(1);
	}
}

void a_block_stays_until_it_is_acknowledged(void)
{
	host_start();
	fake_scan(10);
	for (uint8_t max_cycles = 8; max_cycles > 5; max_cycles--) {
		EXPECT_EQUAL(host_read_from(0, max_cycles), RL78_AFE_OK);
		EXPECT_EQUAL(get_le32(host.reply.block.first), 0);
		EXPECT_EQUAL(host.reply.block.n_cycles, max_cycles);
		expect_labels(&host.reply.block);
	}
	EXPECT_EQUAL(host_read_from(9, 1), RL78_AFE_BAD_SEQUENCE);
	EXPECT_EQUAL(host_read_from(8, 255), RL78_AFE_OK);
	EXPECT_EQUAL(host.reply.block.n_cycles, 2);
	EXPECT_EQUAL(host_read_from(0, 255), RL78_AFE_OK);
	EXPECT_EQUAL(get_le32(host.reply.block.first), 8);
}

static void drain(void)
{
	while (host_read()->n_cycles)
		expect_labels(&host.reply.block);
	EXPECT_EQUAL(host.wanted, board.n_scans);
}

void the_queue_holds_half_a_second_at_the_highest_rate(void)
{
	host_set_table(RL78_AFE_MAX_RATE_HZ, "ACBC");
	host_start();
	fake_scan(RL78_AFE_MAX_RATE_HZ / 2);
	EXPECT_EQUAL(host_read_from(0, 255), RL78_AFE_OK);
	EXPECT_EQUAL(host.reply.block.n_cycles, RL78_AFE_MAX_BLOCK_CYCLES);
	drain();
	EXPECT_EQUAL(get_le32(host_status()->overflowed_cycles), 0);
}

void an_overflow_drops_the_oldest_and_is_counted_once(void)
{
	host_start();
	fake_scan(QUEUE_CYCLES + 150);
	EXPECT_EQUAL(host_read_from(0, 1), RL78_AFE_OK);
	EXPECT_EQUAL(get_le32(host_read()->first), 150);
	drain();
	EXPECT_EQUAL(get_le32(host_status()->overflowed_cycles), 150);
}

void repeating_start_or_stop_changes_nothing(void)
{
	host_start();
	fake_scan(5);
	EXPECT_EQUAL(host_command(RL78_AFE_START), RL78_AFE_OK);
	EXPECT_EQUAL(host_read()->n_cycles, 5);
	EXPECT_EQUAL(board.n_starts, 1);
	fake_scan(30);
	EXPECT_EQUAL(host_command(RL78_AFE_STOP), RL78_AFE_OK);
	EXPECT_EQUAL(host_command(RL78_AFE_STOP), RL78_AFE_OK);
	EXPECT(!board.is_sampling && !board.is_data_ready);
	EXPECT_EQUAL(host_read()->n_cycles, 0);
}
