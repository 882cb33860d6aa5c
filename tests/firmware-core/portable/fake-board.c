// SPDX-License-Identifier: MIT
#include "tests/firmware-core/portable/fake-board.h"

#include "tests/firmware-core/portable/check.h"
#include "tests/firmware-core/portable/signal.h"

enum {
	IDLE_BUS = 0xff
};

struct fake_board board;

static struct chip {
	bool is_locked, is_selected, is_button_down;
	const uint8_t *tx;
	uint8_t *rx;
	uint8_t tx_size, rx_size;
} chip;

/* Cheaper than EXPECT(), since the clocks of these functions count as the core's. */
#define RULE(condition) ((condition) ? (void)0 : check_failed(0, 1, 1, __FILE__, __LINE__))

#define INTERRUPT(call)                 \
	do {                            \
		chip.is_locked = true;  \
		call;                   \
		chip.is_locked = false; \
	} while (0)

bool board_start_sampling(const struct board_timing *timing, const struct board_cycle *first)
{
	RULE(!chip.is_locked && !board.is_sampling);
	board.timing = *timing;
	board.cycle = *first;
	board.n_scans = 0;
	board.n_starts++;
	board.is_sampling = !board.is_front_end_broken;
	return board.is_sampling;
}

void board_stop_sampling(void)
{
	RULE(!chip.is_locked && board.is_sampling);
	board.is_sampling = false;
}

void board_set_cycle(const struct board_cycle *cycle)
{
	RULE(chip.is_locked);
	board.cycle = *cycle;
}

void board_arm_spi(const uint8_t *tx, uint8_t tx_size, uint8_t *rx, uint8_t rx_size)
{
	RULE(chip.is_locked);
	if (chip.is_selected)
		return;
	chip.tx = tx;
	chip.tx_size = tx_size;
	chip.rx = rx;
	chip.rx_size = rx_size;
}

void board_set_data_ready(bool is_ready)
{
	RULE(chip.is_locked);
	if (is_ready && !board.is_data_ready) {
		board.n_ready_edges++;
		board.scan_at_edge = board.n_scans;
	}
	board.is_data_ready = is_ready;
}

void board_run_button_timer(bool run)
{
	RULE(chip.is_locked);
	board.is_button_timed = run;
}

static void convert(uint8_t input, uint8_t channel)
{
	if (!board.cycle.inputs[input].is_enabled || board.missed_inputs & 1 << input)
		return;

	int32_t value = signal_convert(board.n_scans, channel, board.cycle.led_level);

	INTERRUPT(afe_conversion_done(input, value));
}

static void scan(void)
{
	if (!board.is_sampling)
		return;
	convert(BOARD_LIGHT, board.cycle.led);
	convert(BOARD_ECG, RL78_AFE_ECG);
	INTERRUPT(afe_scan_done());
	board.n_scans++;
	signal_advance(board.timing.period_us);
}

void board_lock(void)
{
	RULE(!chip.is_locked);
	if (board.preemption_odds && !random_below(board.preemption_odds))
		scan();
	chip.is_locked = true;
}

void board_unlock(void)
{
	RULE(chip.is_locked);
	chip.is_locked = false;
}

void fake_reset(void)
{
	board = (struct fake_board){ .preemption_odds = board.preemption_odds };
	chip = (struct chip){ 0 };
	afe_init();
}

enum afe_sleep fake_sleep(void)
{
	board_lock();

	enum afe_sleep sleep = afe_allowed_sleep();

	board_unlock();
	return sleep;
}

void fake_run(void)
{
	while (!board.is_main_loop_stalled && fake_sleep() == AFE_STAY_AWAKE)
		afe_work();
}

void fake_scan(uint16_t n)
{
	for (; n; n--) {
		scan();
		fake_run();
	}
}

void fake_hold_button(bool is_down, uint16_t ms)
{
	if (is_down && !chip.is_button_down)
		INTERRUPT(afe_button_edge());
	chip.is_button_down = is_down;
	for (; ms >= BOARD_BUTTON_TICK_MS && board.is_button_timed; ms -= BOARD_BUTTON_TICK_MS) {
		INTERRUPT(afe_button_tick(is_down));
		fake_run();
	}
}

void fake_select(void)
{
	chip.is_selected = true;
}

void fake_finish_transfer(uint8_t *bytes, uint8_t n)
{
	uint8_t n_stored = n < chip.rx_size ? n : chip.rx_size;

	for (uint8_t i = 0; i < n; i++) {
		if (i < n_stored)
			chip.rx[i] = bytes[i];
		bytes[i] = i < chip.tx_size ? chip.tx[i] : IDLE_BUS;
	}
	chip.is_selected = false;
	chip.tx_size = chip.rx_size = 0;
	INTERRUPT(afe_frame_ended(n_stored));
	fake_run();
}

void fake_transfer(uint8_t *bytes, uint8_t n)
{
	fake_select();
	fake_finish_transfer(bytes, n);
}
