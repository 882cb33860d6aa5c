// SPDX-License-Identifier: MIT
/* firmware/core/board.h on the host: timers, converter, SPI slave and button, as timed events. */

#include "board.h"

#include <assert.h>

#define BOOT_NS (NS_PER_US * 1000 * RL78_AFE_BOOT_MS / 2)
#define TICK_NS (NS_PER_US * 1000 * BOARD_BUTTON_TICK_MS)
/* When the machine has held the model up, it makes up this much at once and the rest gradually. */
#define MAX_BURST_NS (NS_PER_US * 50000)

struct board board;

bool board_start_sampling(const struct board_timing *timing, const struct board_cycle *first)
{
	assert(!board.chip.is_sampling);
	if (board.front_end_is_broken)
		return false;
	board.chip.is_sampling = true;
	board.chip.is_stalled = false;
	board.chip.timing = *timing;
	board.chip.cycle_start_ns = board.now_ns;
	board_set_cycle(first);
	return true;
}

void board_stop_sampling(void)
{
	assert(board.chip.is_sampling);
	board.chip.is_sampling = false;
}

void board_set_cycle(const struct board_cycle *cycle)
{
	board.chip.cycle = *cycle;
	if (cycle->led != BOARD_LED_NONE)
		board.led_levels[cycle->led] = cycle->led_level;
}

void board_arm_spi(const uint8_t *tx, uint8_t tx_size, uint8_t *rx, uint8_t rx_size)
{
	board.chip.tx = tx;
	board.chip.tx_size = tx_size;
	board.chip.rx = rx;
	board.chip.rx_size = rx_size;
}

void board_set_data_ready(bool is_ready)
{
	board.chip.data_ready = is_ready;
}

static bool button_is_down(void)
{
	return board.now_ns < board.button_up_ns;
}

void board_run_button_timer(bool run)
{
	board.chip.tick_ns = run ? board.now_ns + TICK_NS : NEVER;
}

/* Events never interrupt the main loop here. */
void board_lock(void)
{
}

void board_unlock(void)
{
}

static void run_main_loop(void)
{
	if (board.state != BOARD_RUNNING || board.now_ns < board.chip.busy_until_ns)
		return;
	board.chip.busy_until_ns = 0;
	do
		afe_work();
	while (afe_allowed_sleep() == AFE_STAY_AWAKE);
}

/* How long the chip's microseconds really take. */
static double true_ns(double us)
{
	return us * NS_PER_US / (1 + board.clock_error_ppm / 1e6);
}

static unsigned conversion_us(enum board_input input)
{
	const struct board_conversion *conversion = &board.chip.cycle.inputs[input];

	return conversion->is_enabled ? RL78_AFE_CONVERSION_US(conversion->oversampling) : 0;
}

static uint64_t scan_end_ns(void)
{
	unsigned scan_us = board.chip.timing.settling_us + conversion_us(BOARD_LIGHT) +
			   conversion_us(BOARD_ECG);

	if (!board.chip.is_sampling || board.chip.is_stalled)
		return NEVER;
	return MAX(board.chip.cycle_start_ns + (uint64_t)true_ns(scan_us), board.hurry_ns);
}

static void convert(enum board_input input, double middle_us)
{
	static const unsigned GAINS[] = { RL78_AFE_GAIN_LIST };
	static const enum subject_signal LIGHTS[] = {
		[BOARD_LED_IR] = SUBJECT_IR,
		[BOARD_LED_RED] = SUBJECT_RED,
		[BOARD_LED_NONE] = SUBJECT_AMBIENT,
	};
	const struct board_cycle *cycle = &board.chip.cycle;
	struct conversion conversion = {
		.signal = input == BOARD_ECG ? SUBJECT_ECG : LIGHTS[cycle->led],
		.offset_s = true_ns(middle_us) / 1e9,
		.gain = GAINS[cycle->inputs[input].gain],
		.led_code = cycle->led_level,
	};

	if (board.n_to_miss)
		board.n_to_miss--;
	else
		afe_conversion_done(input, subject_convert(&board.subject, &conversion));
}

static void scan(uint64_t real_ns)
{
	double period_ns = true_ns(board.chip.timing.period_us);
	unsigned start_us = board.chip.timing.settling_us;

	for (int input = 0; input < BOARD_INPUTS; input++) {
		if (conversion_us(input))
			convert(input, start_us + conversion_us(input) / 2.0);
		start_us += conversion_us(input);
	}
	subject_end_cycle(&board.subject, period_ns / 1e9);
	board.chip.cycle_start_ns += (uint64_t)period_ns;
	board.hurry_ns = MAX(board.now_ns, real_ns - MAX_BURST_NS) + (uint64_t)(period_ns / 2);
	afe_scan_done();
}

static void tick(void)
{
	board.chip.tick_ns += TICK_NS;
	afe_button_tick(button_is_down());
	if (board.chip.tick_ns == NEVER && button_is_down())
		afe_button_edge();
}

static void boot(void)
{
	board.state = BOARD_RUNNING;
	afe_init();
	if (button_is_down())
		afe_button_edge();
}

static uint64_t next_event_ns(void)
{
	if (board.state != BOARD_RUNNING)
		return board.state == BOARD_BOOTING ? board.boot_ns : NEVER;
	return MIN(MIN(scan_end_ns(), board.chip.tick_ns), board.chip.busy_until_ns ?: NEVER);
}

uint64_t board_advance(uint64_t now_ns)
{
	uint64_t due_ns;

	while ((due_ns = next_event_ns()) <= now_ns) {
		board.now_ns = MAX(board.now_ns, due_ns);
		if (board.state == BOARD_BOOTING)
			boot();
		else if (due_ns == board.chip.tick_ns)
			tick();
		else if (due_ns == scan_end_ns())
			scan(now_ns);
		run_main_loop();
	}
	board.now_ns = now_ns;
	return due_ns;
}

void board_reset(enum board_state state)
{
	board.chip = (struct peripherals){ .tick_ns = NEVER };
	board.state = state;
	board.boot_ns = board.now_ns + BOOT_NS;
}

void board_press(uint64_t until_ns)
{
	board.button_up_ns = until_ns;
	if (board.state == BOARD_RUNNING && board.chip.tick_ns == NEVER && button_is_down())
		afe_button_edge();
	run_main_loop();
}

void board_exchange(uint8_t *bytes, size_t size)
{
	struct peripherals *chip = &board.chip;
	bool runs = board.state == BOARD_RUNNING;
	size_t n_received = runs ? MIN(size, chip->rx_size) : 0;

	if (runs && size && bytes[0] == RL78_AFE_SYNC_REQUEST && !chip->busy_until_ns)
		chip->busy_until_ns = board.now_ns + board.latency_ns;

	for (size_t i = 0; i < size; i++) {
		uint8_t sent = runs && i < chip->tx_size ? chip->tx[i] : FLOATING;

		if (i < n_received)
			chip->rx[i] = bytes[i];
		bytes[i] = sent;
	}
	if (!runs)
		return;
	board_arm_spi(NULL, 0, NULL, 0);
	afe_frame_ended(n_received);
	run_main_loop();
}
