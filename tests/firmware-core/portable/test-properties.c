// SPDX-License-Identifier: MIT
#include "tests/firmware-core/portable/tests.h"

#include "firmware/core/queue.h"

/* Returns false if the firmware has reset. Every gap must be one that it has counted. */
static bool read_and_check(uint32_t *lost)
{
	const struct rl78_afe_block *block = &host.reply.block;
	uint8_t result = host_read_from(host.wanted, random_below(2 * RL78_AFE_MAX_BLOCK_CYCLES));

	if (result == RL78_AFE_WAS_RESET)
		return false;
	EXPECT_EQUAL(result, RL78_AFE_OK);
	EXPECT(get_le32(block->first) >= host.wanted);
	*lost += get_le32(block->first) - host.wanted;
	EXPECT_EQUAL(get_le32(block->status.overflowed_cycles), *lost);
	expect_labels(block);
	host.wanted = get_le32(block->first) + block->n_cycles;
	return true;
}

void stream_over_a_bad_bus(uint16_t fault_odds, uint32_t n_cycles)
{
	uint32_t lost = 0;

	host.fault_odds = fault_odds;
	board.preemption_odds = 20;
	host_start();
	while (board.n_scans < n_cycles && !lost) {
		fake_scan(1 + random_below(10));
		if (board.is_data_ready)
			EXPECT(read_and_check(&lost));
		while (board.n_scans - host.wanted > QUEUE_CYCLES / 4 && !lost)
			EXPECT(read_and_check(&lost));
	}
	EXPECT_EQUAL(lost, 0);
	EXPECT(host.n_retries);
}

static void reconnect(void)
{
	EXPECT_EQUAL(host_command(RL78_AFE_HELLO), RL78_AFE_OK);
	host_start();
}

void stream_through_mishaps(uint16_t n_steps)
{
	bool was_reset = false;
	uint32_t lost = 0;

	host.fault_odds = 5;
	board.preemption_odds = 6;
	host_start();
	for (; n_steps; n_steps--) {
		uint8_t mishap = random_below(16);

		if (mishap == 0) {
			fake_reset();
			was_reset = true;
		} else if (mishap == 1 && !was_reset) {
			reconnect();
		} else if (mishap == 2) {
			board.is_main_loop_stalled = true;
			fake_scan(QUEUE_CYCLES + random_below(20));
			board.is_main_loop_stalled = false;
		}

		fake_scan(random_below(10));
		EXPECT_EQUAL(read_and_check(&lost), !was_reset);
		if (was_reset) {
			reconnect();
			was_reset = false;
			lost = 0;
		}
	}
}

void a_bad_bus_loses_and_alters_no_sample(void)
{
	stream_over_a_bad_bus(6, 800);
}

void resets_stalls_and_overflows_never_pass_unnoticed(void)
{
	stream_through_mishaps(60);
}
