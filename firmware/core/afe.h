/* SPDX-License-Identifier: MIT */
#pragma once

/*
 * What a board calls. There is one core, in static memory. A board's main() is:
 *
 *	afe_init();
 *	for (;;) {
 *		afe_work();
 *		if (afe_may_feed_watchdog())
 *			feed it;
 *		board_lock();
 *		sleep as afe_allowed_sleep() says, enabling interrupts in the same step;
 *	}
 *
 * A model of a board calls afe_work() after each event until the answer is not AFE_STAY_AWAKE.
 */

#include "firmware/core/board.h"

/* Starts from nothing, as after a reset. The board must be ready for calls, and not sampling. */
void afe_init(void);

/*
 * The interrupt entries. They must not interrupt one another, though an interrupt that only moves
 * SPI bytes may interrupt them. A scan's conversions must be reported before its end.
 */

/* `input` is an enum board_input, from the result's tag. Only the low 24 bits of `value` count. */
void afe_conversion_done(uint8_t input, int32_t value);
void afe_scan_done(void);
/* Chip select has risen, with this many whole bytes stored in `rx`: 0 if it was not armed. */
void afe_frame_ended(uint8_t n_received);
/* The button may have gone down. */
void afe_button_edge(void);
void afe_button_tick(bool is_down);

/* The main loop. */

/* Does a bounded share of what is waiting: the button, one request and one cycle. */
void afe_work(void);

enum afe_sleep {
	AFE_STAY_AWAKE,
	AFE_MAY_HALT,
	/*
	 * No timer is needed. The button and a falling chip select must wake the chip, and while
	 * chip select is low the board must only halt.
	 */
	AFE_MAY_STOP,
};

/* Call it locked, or work could arrive between the answer and the sleep. */
enum afe_sleep afe_allowed_sleep(void);

/* True unless sampling has made no progress since it was last true. Call it unlocked. */
bool afe_may_feed_watchdog(void);
