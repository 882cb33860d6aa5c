// SPDX-License-Identifier: MIT
/* Timer array unit 0, and the event links from its channels. */

#include "tests/firmware-h1d/model/model.h"

enum {
	CHANNELS = 8,
	CLOCKS_PER_US = 24,
	TMR00 = 0xf0190,
	TS0 = 0xf01b2,
	TT0 = 0xf01b4,
	TPS0 = 0xf01b6,
	ELSELR18 = 0xf01d2,

	INTERVAL = 0x0000,
	MASTER = 0x0800,
	ONE_COUNT_SLAVE = 0x0408,
};

static const uint32_t TDR[CHANNELS] = { 0xfff18, 0xfff1a, 0xfff64, 0xfff66,
					0xfff68, 0xfff6a, 0xfff6c, 0xfff6e };

static uint8_t enabled, counting;
static long clocks_left[CHANNELS];

void timers_reset(void)
{
	enabled = counting = 0;
}

bool timers_are_running(void)
{
	return enabled;
}

static uint16_t mode_of(int channel)
{
	return wide_setting(TMR00 + 2 * channel);
}

static void load(int channel, long overshoot)
{
	long counts = wide_setting(TDR[channel]) + 1;

	clocks_left[channel] = (counts << (wide_setting(TPS0) & 0xf)) + overshoot;
	counting |= BIT(channel);
}

static void start(int channel)
{
	uint16_t mode = mode_of(channel);

	insist(mode == INTERVAL || mode == ONE_COUNT_SLAVE || (mode == MASTER && channel % 2 == 0),
	       "timer %d has mode %04X", channel, mode);
	insist(!(setting(0xfffa4) & 0x50) && !(setting(0xfffa1) & 0x01), "not the on-chip clock");
	enabled |= BIT(channel);
	if (mode != ONE_COUNT_SLAVE)
		load(channel, 0);
}

void timers_write(uint32_t address, uint16_t value)
{
	if (address == TT0) {
		enabled &= ~value;
		counting &= ~value;
	}
	insist(address != TPS0 || !enabled, "TPS0 is written while a timer runs");
	for (int channel = 0; channel < CHANNELS; channel++) {
		insist(address != TMR00 + 2U * channel || !(enabled & BIT(channel)),
		       "TMR0%d is written while it runs", channel);
		if (address == TS0 && value & BIT(channel))
			start(channel);
	}
}

static void signal_end(int channel)
{
	static const enum source SOURCES[CHANNELS] = { [3] = TIMER_3, TIMER_4, TIMER_5 };
	uint8_t destination = *cell(ELSELR18 + channel);

	if (insist(SOURCES[channel], "timer %d is not modelled", channel))
		cpu_request(SOURCES[channel]);
	if (destination == 0x04)
		analog_trigger_amplifiers();
	if (destination == 0x09)
		analog_trigger_scan();
}

static void end_count(int channel)
{
	counting &= ~BIT(channel);
	if (mode_of(channel) != ONE_COUNT_SLAVE)
		load(channel, clocks_left[channel]);
	if (mode_of(channel) == MASTER)
		for (int slave = channel + 1; slave < CHANNELS && enabled & BIT(slave); slave++)
			if (mode_of(slave) == ONE_COUNT_SLAVE)
				load(slave, 0);
	signal_end(channel);
}

void timers_tick(void)
{
	/* Downwards, so that a slave does not count in the microsecond that starts it. */
	for (int channel = CHANNELS - 1; counting && channel >= 0; channel--) {
		if (!(counting & BIT(channel)))
			continue;
		clocks_left[channel] -= CLOCKS_PER_US;
		if (clocks_left[channel] <= 0)
			end_count(channel);
	}
}
