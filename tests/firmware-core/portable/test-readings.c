// SPDX-License-Identifier: MIT
#include "tests/firmware-core/portable/tests.h"

#include <stddef.h>

static const struct rl78_afe_status *const status = &host.reply.status;

static void measure(uint8_t seconds)
{
	fake_scan(seconds * get_le16(host.settings.rate_hz));
	host_status();
}

static void expect_true_or_absent(const struct rl78_afe_reading *reading, int32_t truth)
{
	if (reading->quality == RL78_AFE_VALID)
		EXPECT_WITHIN(get_le16(reading->value), truth - truth / 25, truth + truth / 25);
	else
		EXPECT_EQUAL(get_le16(reading->value), 0);
}

void expect_no_wrong_reading(uint16_t beats_a_minute)
{
	int32_t rate = (int32_t)beats_a_minute * RL78_AFE_RATE_ONE;

	expect_true_or_absent(&status->heart_rate, rate);
	expect_true_or_absent(&status->pulse_rate, rate);
	expect_true_or_absent(&status->ratio,
			      (int32_t)RL78_AFE_RATIO_ONE * person.red_percent / 100);
}

static void expect_qualities(uint8_t heart_rate, uint8_t pulse_rate, uint8_t ratio)
{
	EXPECT_EQUAL(status->heart_rate.quality, heart_rate);
	EXPECT_EQUAL(status->pulse_rate.quality, pulse_rate);
	EXPECT_EQUAL(status->ratio.quality, ratio);
}

static void expect_all(uint8_t quality)
{
	expect_qualities(quality, quality, quality);
}

void the_board_measures_without_a_stream(void)
{
	person_arrive(75);
	measure(0);
	expect_all(RL78_AFE_IDLE);
	fake_hold_button(true, 50);
	measure(3);
	expect_all(RL78_AFE_UNSTEADY);
	measure(12);
	expect_all(RL78_AFE_VALID);
	expect_no_wrong_reading(75);

	person_arrive(0);
	measure(3);
	expect_all(RL78_AFE_UNSTEADY);
	EXPECT_EQUAL(host_command(RL78_AFE_STOP), RL78_AFE_OK);
	measure(0);
	expect_all(RL78_AFE_IDLE);
}

void readings_are_right_at_twice_the_rate(void)
{
	person_arrive(60);
	person.red_percent = 110;
	host_set_table(400, "ACBC");
	host_start();
	measure(15);
	expect_all(RL78_AFE_VALID);
	expect_no_wrong_reading(60);
}

void slow_tables_of_light_alone_give_a_pulse(void)
{
	person_arrive(100);
	host_set_table(100, "EG");
	host_start();
	measure(14);
	expect_qualities(RL78_AFE_NO_CHANNEL, RL78_AFE_VALID, RL78_AFE_NO_CHANNEL);
	expect_no_wrong_reading(100);

	EXPECT_EQUAL(host_command(RL78_AFE_STOP), RL78_AFE_OK);
	host_set_table(50, "E");
	host_start();
	measure(14);
	EXPECT_EQUAL(status->pulse_rate.quality, RL78_AFE_VALID);
	expect_no_wrong_reading(100);
}

void settings_that_suit_no_chain_give_no_value(void)
{
	enum {
		LATER = RL78_AFE_UNSTEADY,
		ABSENT = RL78_AFE_NO_CHANNEL,
		NEVER = RL78_AFE_UNSUPPORTED,
	};
	static const struct {
		const char *table;
		uint16_t rate_hz;
		uint8_t red_gain, ambient_gain;
		uint8_t heart_rate, pulse_rate, ratio;
	} CASES[] = {
		{ "ACBC", 250, 0, 0, NEVER, NEVER, NEVER },
		{ "ACBC", 200, 1, 0, LATER, LATER, NEVER },
		{ "ACBC", 200, 0, 1, LATER, LATER, NEVER },
		{ "ACBCACCC", 200, 0, 0, LATER, LATER, NEVER },
		{ "AB", 100, 0, 0, NEVER, LATER, ABSENT },
		{ "AC", 200, 0, 0, LATER, LATER, ABSENT },
		{ "D", 200, 0, 0, LATER, ABSENT, ABSENT },
		{ "EFG", 150, 0, 0, ABSENT, LATER, LATER },
	};

	for (size_t i = 0; i < COUNT_OF(CASES); i++) {
		host_set_table(CASES[i].rate_hz, CASES[i].table);
		host.settings.gain[RL78_AFE_RED] = CASES[i].red_gain;
		host.settings.gain[RL78_AFE_AMBIENT] = CASES[i].ambient_gain;
		host_start();
		measure(0);
		expect_qualities(CASES[i].heart_rate, CASES[i].pulse_rate, CASES[i].ratio);
		EXPECT_EQUAL(host_command(RL78_AFE_STOP), RL78_AFE_OK);
	}
}

static void saturate(uint8_t channel)
{
	person.saturated_channel = channel;
	fake_scan(4);
	host_status();
}

void saturation_withholds_what_it_touches(void)
{
	person_arrive(90);
	host_start();
	measure(14);
	saturate(RL78_AFE_RED);
	expect_qualities(RL78_AFE_VALID, RL78_AFE_VALID, RL78_AFE_SATURATED);
	saturate(RL78_AFE_ECG);
	expect_qualities(RL78_AFE_SATURATED, RL78_AFE_VALID, RL78_AFE_SATURATED);
	saturate(RL78_AFE_IR);
	expect_all(RL78_AFE_SATURATED);

	person.saturated_channel = RL78_AFE_CHANNELS;
	for (uint8_t second = 0; second < 17; second++) {
		measure(1);
		expect_no_wrong_reading(90);
	}
	expect_all(RL78_AFE_VALID);
}

void a_change_of_led_level_gives_no_wrong_reading(void)
{
	person_arrive(70);
	host_start();
	measure(14);
	for (uint8_t second = 0; second < 20; second++) {
		if (second == 0 || second == 3) {
			host.settings.led_level[second ? RL78_AFE_IR : RL78_AFE_RED] += 2;
			EXPECT_EQUAL(host_apply_settings(), RL78_AFE_OK);
		}
		measure(1);
		expect_no_wrong_reading(70);
	}
	expect_all(RL78_AFE_VALID);
}
