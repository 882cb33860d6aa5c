// SPDX-License-Identifier: MIT
#include "tests/firmware-core/portable/signal.h"

#include "tests/firmware-core/portable/check.h"

#define AMBIENT_COUNTS INT32_C(300000)
#define COUNTS_PER_LED_STEP INT32_C(20000)
#define ELECTRODE_OFFSET_COUNTS INT32_C(-700000)

struct person person;

void person_arrive(uint16_t beats_a_minute)
{
	person = (struct person){
		.is_present = true,
		.beat_ms = beats_a_minute ? 60000U / beats_a_minute : 0,
		.red_percent = 60,
		.noise = 64,
		.saturated_channel = RL78_AFE_CHANNELS,
	};
}

void signal_advance(uint16_t us)
{
	person.phase_us += us;
	if (person.beat_ms && person.phase_us >= person.beat_ms * UINT32_C(1000))
		person.phase_us -= person.beat_ms * UINT32_C(1000);
}

/* From 0 up to 1000 and back, in the course of a beat. */
static int32_t triangle(uint16_t start_ms, uint16_t rise_ms, uint16_t fall_ms)
{
	int32_t ms = (int32_t)(person.phase_us / 1000) - start_ms;

	if (!person.beat_ms || ms < 0 || ms >= rise_ms + fall_ms)
		return 0;
	return ms < rise_ms ? 1000 * ms / rise_ms : 1000 * (rise_ms + fall_ms - ms) / fall_ms;
}

/* A QRS of 1 mV, and a T wave. */
static int32_t ecg(void)
{
	return ELECTRODE_OFFSET_COUNTS + 10 * triangle(0, 30, 30) +
	       2 * triangle(person.beat_ms / 4, 80, 80);
}

/* Blood takes 2 % of the infrared at each beat. */
static int32_t light(uint8_t led_level, uint16_t percent)
{
	uint16_t rise_ms = person.beat_ms / 5;
	int32_t dip = triangle(0, rise_ms, person.beat_ms - rise_ms) * percent / 250;

	return AMBIENT_COUNTS + led_level * (COUNTS_PER_LED_STEP - dip);
}

int32_t signal_convert(uint32_t scan, uint8_t channel, uint8_t led_level)
{
	if (!person.is_present)
		return signal_label(scan, channel);
	if (channel == person.saturated_channel)
		return FULL_SCALE;
	if (channel == RL78_AFE_ECG)
		return ecg() + random_below(person.noise);
	return light(led_level, channel == RL78_AFE_RED ? person.red_percent : 100) +
	       random_below(person.noise);
}

int32_t signal_label(uint32_t scan, uint8_t channel)
{
	uint32_t bits = (scan * RL78_AFE_CHANNELS + channel) * UINT32_C(0x9e3779) & 0xffffff;

	return (int32_t)bits - FULL_SCALE - 1;
}
