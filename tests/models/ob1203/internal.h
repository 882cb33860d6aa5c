/* SPDX-License-Identifier: MIT */
#pragma once

#include "chip.h"

#define NS_PER_MS 1e6
#define NS_PER_S 1e9
#define LED_MA_PER_CODE (250.0 / 0x3ff)

static inline unsigned field(const struct ob1203 *chip, unsigned address, unsigned mask)
{
	return (chip->state.registers[address] & mask) >> __builtin_ctz(mask);
}

static inline uint32_t wide_value(const struct ob1203 *chip, unsigned address, unsigned n_bytes)
{
	uint32_t value = 0;

	while (n_bytes--)
		value = value << 8 | chip->state.registers[address + n_bytes];
	return value;
}

static inline bool measures_ppg(const struct ob1203 *chip)
{
	return chip->state.mode == MODE_PPG1 || chip->state.mode == MODE_PPG2;
}

/* How long the chip's oscillator takes over a nominal time. */
static inline double chip_time_ns(const struct ob1203 *chip, double nominal_ms)
{
	return nominal_ms * NS_PER_MS / (1 + chip->clock_error_ppm / 1e6);
}

/* registers.c */
void registers_reset(struct ob1203 *chip);
void registers_write(struct ob1203 *chip, unsigned address, uint8_t value);

/* rules.c: checks the settings of whatever is running. */
void rules_check(struct ob1203 *chip);

/* ppg.c */
void ppg_start(struct ob1203 *chip);
uint64_t ppg_advance(struct ob1203 *chip, uint64_t elapsed_ns, bool patient);
void fifo_follow_pointers(struct ob1203 *chip);
uint8_t fifo_read_byte(struct ob1203 *chip);
void fifo_check_alignment(struct ob1203 *chip, const char *when);

/* meters.c */
double light_period_ms(const struct ob1203 *chip);
void proximity_start(struct ob1203 *chip);
void light_start(struct ob1203 *chip);
uint64_t meters_advance(struct ob1203 *chip);
