// SPDX-License-Identifier: MIT
/*
 * The sampling cycle. Once a period, a timer starts the LED amplifier and a second timer, which
 * starts the scan. Both act through event links, so the CPU's load cannot move a sample.
 */

#include "firmware/h1d/h1d.h"

#define BOTH_TIMERS (1 << CYCLE_TIMER | 1 << SETTLING_TIMER)

_Static_assert(1000000L / RL78_AFE_MIN_RATE_HZ * TIMER_COUNTS_PER_US <= UINT16_MAX,
	       "the longest period must fit the timer");

static void start_timers(const struct board_timing *timing)
{
	io_write16(TMR0(CYCLE_TIMER), TMR_MASTER | TMR_INTERVAL);
	io_write16(TDR0(CYCLE_TIMER), timing->period_us * TIMER_COUNTS_PER_US - 1);
	io_write16(TMR0(SETTLING_TIMER), TMR_STARTED_BY_MASTER | TMR_ONE_COUNT);
	io_write16(TDR0(SETTLING_TIMER), timing->settling_us * TIMER_COUNTS_PER_US);
	io_write8(ELSELR_OF_TIMER(CYCLE_TIMER), ELC_AMPLIFIER_TRIGGER_0);
	io_write8(ELSELR_OF_TIMER(SETTLING_TIMER), ELC_CONVERTER);
	io_write16(TS0, BOTH_TIMERS);
}

static void stop_timers(void)
{
	io_write16(TT0, BOTH_TIMERS);
	io_write8(ELSELR_OF_TIMER(CYCLE_TIMER), ELC_NONE);
	io_write8(ELSELR_OF_TIMER(SETTLING_TIMER), ELC_NONE);
}

bool board_start_sampling(const struct board_timing *timing, const struct board_cycle *first)
{
	if (!converter_power_up()) {
		converter_power_down();
		return false;
	}
	drive_power_up(timing->is_led_continuous);
	board_set_cycle(first);

	io_clear(INTDSAD);
	io_clear(INTDSADS);
	irq_unmask(INTDSAD);
	irq_unmask(INTDSADS);
	start_timers(timing);
	return true;
}

void board_stop_sampling(void)
{
	/* The scan's handler first: it would arm the converter again. */
	irq_mask(INTDSADS);
	irq_mask(INTDSAD);
	stop_timers();
	io_clear(DSADST);
	drive_power_down();
	converter_power_down();
}

void board_set_cycle(const struct board_cycle *cycle)
{
	drive_set_led(cycle->led, cycle->led_level);
	converter_arm(cycle->inputs);
}

/* The lowest byte is a tag. With one that makes no sense, the core finds the result missing. */
void sampler_report(uint16_t low_word, uint16_t high_word)
{
	uint8_t tag = low_word & DSADCR0_TAG;
	int32_t value = (uint32_t)high_word << 8 | low_word >> 8;

	if (tag == DSADCR0_TAG_OF(LIGHT_MULTIPLEXER)) {
		drive_light_converted();
		afe_conversion_done(BOARD_LIGHT, value);
	} else if (tag == DSADCR0_TAG_OF(ECG_MULTIPLEXER)) {
		afe_conversion_done(BOARD_ECG, value);
	}
}

static void fetch_result(void)
{
	uint16_t high_word = io_read16(DSADCR1);

	sampler_report(io_read16(DSADCR0), high_word);
}

void on_conversion(void)
{
	fetch_result();
}

void on_scan(void)
{
	/* The last conversion ends with the scan, and either interrupt may be served first. */
	if (io_test(INTDSAD)) {
		io_clear(INTDSAD);
		fetch_result();
	}
	afe_scan_done();
}
