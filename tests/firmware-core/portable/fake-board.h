/* SPDX-License-Identifier: MIT */
#pragma once

/* Implements board.h, and fails the test if the core breaks one of its rules. */

#include "firmware/core/afe.h"

struct fake_board {
	/* What the core has asked for. */
	bool is_sampling, is_data_ready, is_button_timed;
	struct board_timing timing;
	struct board_cycle cycle;
	uint16_t n_starts, n_ready_edges;
	uint32_t n_scans; /* since the start */
	uint32_t scan_at_edge;

	/* What a test may set. */
	bool is_front_end_broken;
	bool is_main_loop_stalled;
	uint8_t missed_inputs;	  /* a bit for each */
	uint16_t preemption_odds; /* a scan precedes one lock in so many; 0 for none */
};

extern struct fake_board board;

void fake_reset(void);
/* Runs the main loop until it would sleep. All of the following do so after each event. */
void fake_run(void);
void fake_scan(uint16_t n);
void fake_hold_button(bool is_down, uint16_t ms);
/* Exchanges `bytes` in place, in one frame. */
void fake_transfer(uint8_t *bytes, uint8_t n);
/* The same in two halves, for what happens in between. */
void fake_select(void);
void fake_finish_transfer(uint8_t *bytes, uint8_t n);
enum afe_sleep fake_sleep(void);
