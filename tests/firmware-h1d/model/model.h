/* SPDX-License-Identifier: MIT */
#pragma once

/* What the parts of the model share. */

#include "firmware/h1d/io.h"
#include "tests/firmware-h1d/model/chip.h"

#define BIT(n) (1U << (n))

/* By vector. */
enum source {
	WATCHDOG_WARNING = 0x04,
	BUTTON_EDGE = 0x08,
	SELECT_EDGE = 0x10,
	SERIAL_BUFFER = 0x1e,
	TIMER_3 = 0x36,
	TIMER_4 = 0x42,
	TIMER_5 = 0x44,
	CONVERSION_END = 0x5c,
	SCAN_END = 0x60,
};

/* registers.c */
__attribute__((format(printf, 2, 3))) bool insist(bool rule_is_kept, const char *format, ...);
void registers_reset(void);
/* The byte behind an address, without checks or effects. */
uint8_t *cell(uint32_t address);
/* A register that the hardware acts on, and so must have been written. */
uint8_t setting(uint32_t address);
uint16_t wide_setting(uint32_t address);
/* An access by the CPU or the transfer controller. */
uint16_t bus_read(uint32_t address, int width);
void bus_write(uint32_t address, int width, uint16_t value);

/* cpu.c */
void cpu_step(void);
long cpu_steps(void);
void cpu_request(enum source source);
bool cpu_has_clock(void);
void watchdog_write(uint8_t value);

/* pins.c */
uint8_t port_read(int port);
bool pin_is_driven(int port, int bit);
bool pin_is_driven_high(int port, int bit);
bool pins_are_selected(void);
void pins_release(void);

/* timers.c */
void timers_reset(void);
void timers_write(uint32_t address, uint16_t value);
void timers_tick(void);
bool timers_are_running(void);

/* analog.c */
void analog_reset(void);
uint8_t analog_poll_status(void);
void analog_write(uint32_t address, uint8_t old, uint8_t value);
void analog_trigger_amplifiers(void);
void analog_trigger_scan(void);
void analog_tick(void);

/* serial.c */
void serial_reset(void);
void serial_write(uint32_t address, int width, uint16_t value);
uint8_t serial_read_data(void);
void serial_deselect(void);

/* transfers.c: returns false if the transfer controller does not take this source. */
bool transfers_activate(int source);
