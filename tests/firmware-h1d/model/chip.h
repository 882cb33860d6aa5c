/* SPDX-License-Identifier: MIT */
#pragma once

/*
 * An RL78/H1D on its board, running the firmware. Its addresses and bits are written out from the
 * hardware's documents, apart from the firmware's headers. Time passes only in chip_run() and
 * chip_spi_bit(); the firmware's code takes none.
 */

#include <stdbool.h>
#include <stdint.h>

#define MS 1000L
#define SECONDS 1000000L
#define MAX_CONVERSIONS 2048

enum cpu_state {
	CPU_RUNNING,
	CPU_HALTED,
	CPU_STOPPED,
};

enum lamp {
	DARK,
	RED,
	INFRARED,
	LAMPS,
};

struct conversion {
	long start_us;
	int multiplexer, oversampling, gain;
	/* What was lit at the start, at which DAC code, and since when. */
	enum lamp lamp;
	int level;
	long lit_before_us;
	int32_t value;
};

struct chip {
	/* Faults and unknowns, for a test to set. */
	uint8_t never_ready;	   /* bits of AFEPWD */
	bool ignores_triggers;	   /* the converter has hung */
	int mistagged_conversion;  /* its number from 1 */
	bool serves_scan_first;	   /* before a conversion's interrupt that came with it */
	bool loads_at_first_clock; /* the first byte to send, rather than when it is written */

	/* What has happened. */
	long now_us, stopped_us, lit_us[LAMPS];
	enum cpu_state cpu;
	int resets, missed_triggers;
	struct conversion conversions[MAX_CONVERSIONS];
	int n_conversions;
	/* The first broken rule, or reliance on something unknown. */
	char violation[160];
};

extern struct chip chip;

/* Clears `chip`, and resets. The firmware starts when time next passes. */
void chip_power_on(void);
void chip_reset(void);
void chip_run(long us);

/*
 * Freezes the firmware before its nth step from now, a step being a register access or a CPU
 * control instruction. chip_resume() cancels that, and says whether it had come to pass.
 */
void chip_pause_before(int step);
bool chip_resume(void);

void chip_set_button(bool is_down);
void chip_select(bool is_selected);
/* One clock at 1 MHz. */
bool chip_spi_bit(bool mosi);
bool chip_data_ready(void);
bool chip_analog_is_off(void);
bool chip_drives_feedback_electrode(void);
