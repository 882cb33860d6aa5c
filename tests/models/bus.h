/* SPDX-License-Identifier: MIT */
#pragma once

/* Plays the driver's part against one chip, which counts its samples. */

#include "tests/models/ob1203/chip.h"
#include "tests/support/harness.h"

#define RED_MARK 0x20000

extern struct ob1203 chip;

/* Tests call one of these first. */
void power_up(void);
void configure_ppg2(uint8_t fifo_config);

int bus_write(const uint8_t *bytes, size_t length);
int bus_read(uint8_t address, uint8_t *bytes, size_t length);

/* WRITE(address, value...) */
#define WRITE(...) bus_write((uint8_t[]){ __VA_ARGS__ }, sizeof((uint8_t[]){ __VA_ARGS__ }))
uint32_t read_value(uint8_t address, size_t n_bytes);
unsigned unread_words(void);

void pass_ms(unsigned ms, bool patient);

/* Checks the first violation, and forgets them all. */
#define CHECK_VIOLATION(part)                                                             \
	do {                                                                              \
		CHECK_CONTAINS(chip.violations.count ? chip.violations.first : "", part); \
		chip.violations.count = 0;                                                \
	} while (0)
#define CHECK_NO_VIOLATION() CHECK(!chip.violations.count, "%s", chip.violations.first)
