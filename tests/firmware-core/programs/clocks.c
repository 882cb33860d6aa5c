// SPDX-License-Identifier: MIT
/*
 * Counts the core's clocks in the simulator. The linker's --wrap puts a stopwatch round each entry.
 * The worst cycle is the sum of the worst of each part, though they seldom meet, and it includes
 * the fake board's side of each call.
 */
#include "tests/firmware-core/portable/tests.h"
#include "tests/firmware-core/programs/console.h"

/* The simulator's timer counts CPU clocks down, once it has been started. */
#define TIMER_COUNT (*(volatile uint16_t *)0x0180)
#define TIMER_START (*(volatile uint16_t *)0x01b2)

enum part {
	CONVERSION,
	SCAN,
	FRAME,
	BUTTON,
	LOCKED,
	CHAINS,
	REQUEST,
	PARTS
};

static const struct {
	const char *name;
	uint8_t in_a_cycle;
} PART[PARTS] = {
	[CONVERSION] = { "conversion_done_clocks", 2 },
	[SCAN] = { "scan_done_clocks", 1 },
	[FRAME] = { "frame_ended_clocks", 3 }, /* the request, "busy" and the reply */
	[BUTTON] = { "button_tick_clocks", 1 },
	[LOCKED] = { "locked_clocks", 0 },
	[CHAINS] = { "chains_clocks", 1 },
	[REQUEST] = { "request_clocks", 1 },
};

static uint16_t worst[PARTS];
static uint16_t locked_at;

static void record(uint8_t part, uint16_t began)
{
	uint16_t clocks = began - TIMER_COUNT;

	if (clocks > worst[part])
		worst[part] = clocks;
}

#define WRAP(name, parameters)         \
	void __real_##name parameters; \
	void __wrap_##name parameters; \
	void __wrap_##name parameters

#define TIMED(name, part, parameters, arguments) \
	WRAP(name, parameters)                   \
	{                                        \
		uint8_t which = part;            \
		uint16_t began = TIMER_COUNT;    \
                                                 \
		__real_##name arguments;         \
		record(which, began);            \
	}

TIMED(afe_conversion_done, CONVERSION, (uint8_t input, int32_t value), (input, value))
TIMED(afe_scan_done, SCAN, (void), ())
TIMED(afe_frame_ended, FRAME, (uint8_t n_received), (n_received))
TIMED(afe_button_tick, BUTTON, (bool is_down), (is_down))
TIMED(afe_work, link_has_request() ? REQUEST : CHAINS, (void), ())

WRAP(board_lock, (void))
{
	__real_board_lock();
	locked_at = TIMER_COUNT;
}

WRAP(board_unlock, (void))
{
	record(LOCKED, locked_at);
	__real_board_unlock();
}

static void stream(uint16_t n_blocks)
{
	for (; n_blocks; n_blocks--) {
		fake_scan(RL78_AFE_MAX_BLOCK_CYCLES);
		EXPECT_EQUAL(host_read()->n_cycles, RL78_AFE_MAX_BLOCK_CYCLES);
	}
}

/* The most beats to average, the longest table and full blocks; then the ECG has to rescale. */
static void work_hard(void)
{
	person_arrive(290);
	stream(105);
	EXPECT_EQUAL(host.reply.block.status.heart_rate.quality, RL78_AFE_VALID);
	EXPECT_EQUAL(host.reply.block.status.ratio.quality, RL78_AFE_VALID);

	fake_hold_button(true, 1100);
	fake_hold_button(false, 50);
	host.settings.led_level[RL78_AFE_IR]++;
	EXPECT_EQUAL(host_apply_settings(), RL78_AFE_OK);
	for (int channel = 0; channel <= RL78_AFE_CHANNELS; channel++) {
		person.saturated_channel = channel;
		stream(1);
	}
	stream(50);
}

int main(void)
{
	int32_t total = 0;

	TIMER_START = 1;
	host_begin();
	host_set_table(200, "ACBCACBCACBCACBC");
	host_start();
	/* No cycle was under way until now. */
	worst[REQUEST] = 0;
	work_hard();

	for (int part = 0; part < PARTS; part++) {
		EXPECT(worst[part]);
		total += (int32_t)worst[part] * PART[part].in_a_cycle;
		print_text(PART[part].name);
		print_number(worst[part]);
		print_text("\n");
	}
	print_text("worst_cycle_clocks");
	print_number(total);
	print_text("\n");
	return has_failed;
}
