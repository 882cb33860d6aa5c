/* SPDX-License-Identifier: MIT */
#pragma once

#include "firmware/core/afe.h"
#include "subject.h"

#define NEVER UINT64_MAX
#define NS_PER_US UINT64_C(1000)
/* What the host reads from a chip that does not drive the line. */
#define FLOATING 0xff

enum board_state {
	BOARD_RUNNING,
	BOARD_BOOTING,
	BOARD_IN_RESET,
	BOARD_HUNG,
};

/* What a reset of the chip clears. */
struct peripherals {
	bool is_sampling;
	bool data_ready;
	struct board_timing timing;
	struct board_cycle cycle;
	uint64_t cycle_start_ns;
	uint64_t tick_ns;
	const uint8_t *tx;
	uint8_t *rx;
	uint8_t tx_size, rx_size;
	uint64_t busy_until_ns; /* the main loop does nothing before this */
	bool is_stalled;
};

/* The chip around the firmware's own core. There is one, as the core is in static memory. */
struct board {
	enum board_state state;
	struct peripherals chip;
	struct subject subject;
	uint64_t now_ns;
	uint64_t boot_ns;
	uint64_t hurry_ns; /* while it catches up, no scan ends before this */
	uint64_t button_up_ns;
	uint8_t led_levels[2]; /* as last lit */
	unsigned n_resets;
	/* Faults: */
	double clock_error_ppm;
	uint64_t latency_ns; /* of the main loop, after a request */
	unsigned n_to_miss;
	bool front_end_is_broken;
};

extern struct board board;

/* Runs the chip up to a time, and returns when it next has work. */
uint64_t board_advance(uint64_t now_ns);

/* Leaves the firmware in that state; BOARD_BOOTING ends by itself. */
void board_reset(enum board_state state);

/* Holds the button down until that time. */
void board_press(uint64_t until_ns);

/* Passes one SPI frame: the chip's bytes replace the host's. */
void board_exchange(uint8_t *bytes, size_t size);
