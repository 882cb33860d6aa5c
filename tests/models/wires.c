// SPDX-License-Identifier: MIT
#include "tests/models/rl78/wires.h"

#include <string.h>

#include "tell.h"
#include "tests/models/rl78/board.h"
#include "tests/support/harness.h"

static const struct bridge_spi_timing LAWFUL = {
	.mode = RL78_AFE_SPI_MODE,
	.speed_hz = RL78_AFE_MAX_CLOCK_HZ,
	.idle_ns = RL78_AFE_GAP_US * NS_PER_US,
	.setup_ns = RL78_AFE_SELECT_US * NS_PER_US,
};

static struct wires wires;

static void power_on(void)
{
	board = (struct board){ 0 };
	wires_init(&wires);
	board_reset(BOARD_BOOTING);
	board_advance(board.boot_ns);
}

static struct bridge_transfer frame(struct bridge_spi_timing timing, uint8_t first_byte)
{
	struct bridge_transfer transfer = {
		.spi = timing,
		.segments = { { .length = RL78_AFE_MESSAGE_BYTES(0) } },
		.data = { first_byte },
	};

	wires_carry(&wires, &transfer);
	return transfer;
}

TEST(each_broken_timing_rule_is_a_violation)
{
	struct bridge_spi_timing broken[] = { LAWFUL, LAWFUL, LAWFUL, LAWFUL };

	broken[0].mode--;
	broken[1].speed_hz++;
	broken[2].idle_ns--;
	broken[3].setup_ns--;
	power_on();
	frame(LAWFUL, 0);
	CHECK_EQUAL(wires.violations.count, 0);
	for (size_t i = 0; i < ARRAY_SIZE(broken); i++) {
		frame(broken[i], 0);
		CHECK_EQUAL(wires.violations.count, i + 1);
	}

	power_on();
	frame(LAWFUL, RL78_AFE_SYNC_REQUEST);
	frame(LAWFUL, 0);
	CHECK_CONTAINS(wires.violations.first, "after the last");

	power_on();
	wires_carry(&wires, &(struct bridge_transfer){ .event = BRIDGE_EVENT_RESET_LOW });
	wires_carry(&wires, &(struct bridge_transfer){ .event = BRIDGE_EVENT_RESET_HIGH });
	frame(LAWFUL, 0);
	CHECK_CONTAINS(wires.violations.first, "time to start");
}

TEST(corruption_goes_both_ways_at_the_rate_asked)
{
	unsigned n_to_host = 0;

	power_on();
	board.state = BOARD_HUNG;
	REQUIRE(wires_command(&wires, REQUEST("corrupt", "10", "1")) == 0);
	for (int i = 0; i < 10000; i++) {
		struct bridge_transfer seen = frame(LAWFUL, 0);

		n_to_host += seen.data[0] != FLOATING ||
			     memcmp(seen.data, seen.data + 1, seen.segments[0].length - 1) != 0;
	}
	CHECK_NEAR(wires.n_corrupted, 1000, 100);
	CHECK_NEAR(n_to_host, 500, 70);
}
