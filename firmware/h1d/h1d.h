/* SPDX-License-Identifier: MIT */
#pragma once

/* What the files of the register layer share. To the core it is firmware/core/board.h. */

#include "firmware/core/afe.h"
#include "firmware/h1d/unconfirmed.h"

/* One prescaler serves every timer channel: the finest at which 20 ms fit 16 bits. */
#define TIMER_PRESCALER_SHIFT 3
#define TIMER_COUNTS_PER_US (CPU_MHZ >> TIMER_PRESCALER_SHIFT)

/* A slave must come after its master, which must be even. */
enum timer_channel {
	BUTTON_TIMER = 3,
	CYCLE_TIMER = 4,
	SETTLING_TIMER = 5,
};

#define pin_make_output(...)                           \
	do {                                           \
		io_clear(PIN_OPEN_DRAIN(__VA_ARGS__)); \
		io_clear(PIN_INPUT(__VA_ARGS__));      \
	} while (0)

int main(void);
void reset(void);

/* system.c */
void system_init(void);
void system_feed_watchdog(void);
/* Called locked, and returns unlocked. */
void system_sleep(enum afe_sleep allowed);
void on_watchdog_warning(void) INTERRUPT_HANDLER;
void on_unexpected(void) INTERRUPT_HANDLER;

/* button.c */
void button_timer_init(void);
void button_listen(void);
void on_button_edge(void) INTERRUPT_HANDLER;
void on_button_tick(void) INTERRUPT_HANDLER;

/* spi.c */
void spi_init(void);
void spi_listen(void);
bool spi_is_selected(void);
void on_select_edge(void) INTERRUPT_HANDLER;

/* sampler.c */
void sampler_report(uint16_t low_word, uint16_t high_word);
void on_conversion(void) INTERRUPT_HANDLER;
void on_scan(void) INTERRUPT_HANDLER;

/* converter.c */
#define LIGHT_MULTIPLEXER 0
#define ECG_MULTIPLEXER 3
/* Also powers what the analog units share, so it goes up first and down last, even if it failed. */
bool converter_power_up(void);
void converter_power_down(void);
/* Makes the converter wait for the next trigger. */
void converter_arm(const struct board_conversion inputs[BOARD_INPUTS]);

/* drive.c: the LEDs and the feedback electrode */
void drive_init(void);
void drive_power_up(bool is_led_continuous);
void drive_power_down(void);
void drive_set_led(uint8_t led, uint8_t level);
void drive_light_converted(void);
