/* SPDX-License-Identifier: MIT */
#pragma once

/*
 * What the core asks of a board. "Locked" means from one of the core's interrupt entries, or
 * between board_lock() and board_unlock(); such a function must be quick, and must not lock.
 * No function here calls back into the core, and none keeps a pointer unless it says so.
 */

#include <stdbool.h>
#include <stdint.h>

#include "firmware/protocol.h"

/* In the order in which a scan converts them. */
enum board_input {
	BOARD_LIGHT, /* multiplexer 0 */
	BOARD_ECG,   /* multiplexer 3 */
	BOARD_INPUTS,
};

enum board_led {
	BOARD_LED_IR = RL78_AFE_IR,
	BOARD_LED_RED = RL78_AFE_RED,
	BOARD_LED_NONE = RL78_AFE_AMBIENT,
};

struct board_conversion {
	bool is_enabled;
	uint8_t oversampling; /* see RL78_AFE_OVERSAMPLING_RATIO */
	uint8_t gain;	      /* an index into RL78_AFE_GAIN_LIST */
};

struct board_cycle {
	uint8_t led;	   /* enum board_led */
	uint8_t led_level; /* the DAC's code; 0 without an LED */
	struct board_conversion inputs[BOARD_INPUTS];
};

struct board_timing {
	uint16_t period_us;	/* from 2,500 to 20,000 */
	uint16_t settling_us;	/* from the LED amplifier's trigger to that of the scan */
	bool is_led_continuous; /* the amplifier stays on, so an LED is lit as soon as it is set */
};

/*
 * Powers the front end, sets up `first` and scans once a period. Returns false, with everything
 * off, if the front end does not come up. From the main loop, unlocked, and only while stopped.
 */
bool board_start_sampling(const struct board_timing *timing, const struct board_cycle *first);
/*
 * Turns the LEDs and the front end off. No conversion or scan is reported once it has returned.
 * From the main loop, unlocked, and only while sampling.
 */
void board_stop_sampling(void);
/* Sets up the coming cycle. Called once from each afe_scan_done(). */
void board_set_cycle(const struct board_cycle *cycle);

/*
 * Gives the buffers, both in RAM, for the next frame alone, in place of any given before. The
 * board sends `tx`, then anything; it stores up to `rx_size` bytes, which may be 0, and drops the
 * rest. If chip select is low, the call must leave that frame undisturbed and may do nothing: the
 * core arms again from every afe_frame_ended(). Should it fall during the call, the host's
 * RL78_AFE_SELECT_US leave time to finish. Locked.
 */
void board_arm_spi(const uint8_t *tx, uint8_t tx_size, uint8_t *rx, uint8_t rx_size);

/* Active high, and low before afe_init(). Locked. */
void board_set_data_ready(bool is_ready);

#define BOARD_BUTTON_TICK_MS 10

/*
 * While the timer runs, the board calls afe_button_tick() and need not report edges. If the button
 * is down when the timer stops, afe_button_edge() must follow. It is stopped at first. Locked.
 */
void board_run_button_timer(bool run);

/*
 * Hold off every interrupt that calls the core, and are compiler barriers. From the main loop only,
 * never nested, and for some tens of microseconds at most.
 */
void board_lock(void);
void board_unlock(void);
