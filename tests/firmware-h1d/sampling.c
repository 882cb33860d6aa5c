// SPDX-License-Identifier: MIT
#include "tests/firmware-h1d/host.h"

#define PERIOD_US 5000
#define CONVERSION_US 896
#define SAMPLE_MASK 0xffffff

static void put_16(uint8_t *bytes, unsigned value)
{
	bytes[0] = value;
	bytes[1] = value >> 8;
}

static void stream_for(long us)
{
	REQUIRE(host_command(RL78_AFE_START) == RL78_AFE_OK);
	chip_run(us);
}

static void check_cycle(const struct rl78_afe_cycle *cycle, size_t number)
{
	const struct conversion *pair = &chip.conversions[2 * number];

	CHECK(!(cycle->info & RL78_AFE_CYCLE_VOID), "cycle %zu is void", number);
	CHECK_EQUAL(little_endian(cycle->light, 3), pair[0].value & SAMPLE_MASK);
	CHECK_EQUAL(little_endian(cycle->ecg, 3), pair[1].value & SAMPLE_MASK);
}

static void check_stream(unsigned n_cycles)
{
	stream_for(0);
	for (unsigned next = 0; next < n_cycles;) {
		for (int ms = 0; ms < 1000 && !chip_data_ready(); ms++)
			chip_run(1 * MS);
		REQUIRE(chip_data_ready());

		struct rl78_afe_block block = host_read(next);

		REQUIRE(block.n_cycles > 0 && little_endian(block.first, 4) == next);
		for (int i = 0; i < block.n_cycles; i++)
			check_cycle(&block.cycles[i], next++);
	}
	CHECK_EQUAL(chip.missed_triggers, 0);
	CHECK_EQUAL(chip.resets, 0);
	CHECK_NO_VIOLATION();
}

TEST(every_conversion_reaches_the_host)
{
	host_connect();
	check_stream(500);
}

TEST(the_last_conversion_counts_even_if_the_scan_is_served_first)
{
	host_connect();
	chip.serves_scan_first = true;
	check_stream(40);
}

TEST(the_default_cycle_is_that_of_the_note)
{
	static const enum lamp LAMP_OF[] = { INFRARED, DARK, RED, DARK };
	static const int LEVEL_OF[] = { 169, 0, 20, 0 };

	host_connect();
	stream_for(100 * MS);
	CHECK(chip_drives_feedback_electrode(), "AMP1 is off");
	REQUIRE(chip.n_conversions >= 32);
	for (size_t i = 0; i < 16; i++) {
		const struct conversion *light = &chip.conversions[2 * i], *ecg = light + 1;

		CHECK_EQUAL(light->start_us - chip.conversions[0].start_us, i * PERIOD_US);
		CHECK_EQUAL(light->multiplexer, 0);
		CHECK_EQUAL(light->lamp, LAMP_OF[i % 4]);
		CHECK_EQUAL(light->level, LEVEL_OF[i % 4]);
		CHECK_EQUAL(ecg->multiplexer, 3);
		CHECK_EQUAL(ecg->start_us - light->start_us, CONVERSION_US);
	}
	CHECK_NO_VIOLATION();
}

TEST(the_period_follows_the_rate)
{
	static const int RATES_HZ[] = { RL78_AFE_MIN_RATE_HZ, 125, 250, RL78_AFE_MAX_RATE_HZ };

	for (size_t i = 0; i < sizeof(RATES_HZ) / sizeof(*RATES_HZ); i++) {
		host_connect();

		struct rl78_afe_settings settings = host_settings();

		put_16(settings.rate_hz, RATES_HZ[i]);
		host_configure(&settings);
		stream_for(250 * MS);
		CHECK_EQUAL(chip.conversions[20].start_us - chip.conversions[0].start_us,
			    10.0 * SECONDS / RATES_HZ[i]);
		CHECK_NO_VIOLATION();
	}
}

TEST(an_intermittent_led_is_lit_for_its_settling_and_conversion_only)
{
	for (int settling_us = RL78_AFE_MIN_SETTLING_US; settling_us < 3000; settling_us *= 16) {
		host_connect();

		struct rl78_afe_settings settings = host_settings();

		put_16(settings.settling_us, settling_us);
		host_configure(&settings);
		stream_for(4L * PERIOD_US);
		CHECK_NEAR(chip.conversions[0].lit_before_us, settling_us, 1);
		CHECK_NEAR(chip.conversions[4].lit_before_us, settling_us, 1);
		CHECK_NEAR(chip.lit_us[RED], settling_us + CONVERSION_US, 2);
		CHECK_NO_VIOLATION();
	}
}

TEST(a_continuous_led_is_lit_for_its_whole_cycle)
{
	host_connect();

	struct rl78_afe_settings settings = host_settings();

	settings.led_drive = RL78_AFE_CONTINUOUS;
	host_configure(&settings);
	stream_for(5L * PERIOD_US);
	CHECK_EQUAL(chip.conversions[2].lamp, DARK);
	CHECK_EQUAL(chip.conversions[4].lamp, RED);
	CHECK_EQUAL(chip.lit_us[RED], PERIOD_US);
	CHECK_NO_VIOLATION();
}

TEST(each_channel_gets_its_gain_and_oversampling)
{
	static const int GAINS[] = { RL78_AFE_GAIN_LIST };
	static const int CHANNEL_OF[] = { RL78_AFE_IR,	RL78_AFE_ECG, RL78_AFE_AMBIENT,
					  RL78_AFE_ECG, RL78_AFE_RED, RL78_AFE_ECG };

	for (int i = 0; i < RL78_AFE_GAINS; i++) {
		host_connect();

		struct rl78_afe_settings settings = host_settings();

		put_16(settings.rate_hz, 100);
		for (int channel = 0; channel < RL78_AFE_CHANNELS; channel++) {
			settings.gain[channel] = (i + channel) % RL78_AFE_GAINS;
			settings.oversampling[channel] =
				(i + (channel == RL78_AFE_ECG)) % RL78_AFE_OVERSAMPLINGS;
		}
		host_configure(&settings);
		stream_for(45 * MS);
		for (int n = 0; n < 6; n++) {
			CHECK_EQUAL(chip.conversions[n].gain, GAINS[settings.gain[CHANNEL_OF[n]]]);
			CHECK_EQUAL(chip.conversions[n].oversampling,
				    64 << settings.oversampling[CHANNEL_OF[n]]);
		}
		CHECK_NO_VIOLATION();
	}
}

TEST(a_pattern_with_one_input_skips_the_other)
{
	for (int pattern = RL78_AFE_PATTERN_D; pattern <= RL78_AFE_PATTERN_G; pattern++) {
		host_connect();

		struct rl78_afe_settings settings = host_settings();

		settings.table_length = 1;
		settings.table[0] = pattern;
		host_configure(&settings);
		stream_for(4L * PERIOD_US);
		CHECK_EQUAL(chip.conversions[1].multiplexer, pattern == RL78_AFE_PATTERN_D ? 3 : 0);
		CHECK_EQUAL(chip.conversions[1].start_us - chip.conversions[0].start_us, PERIOD_US);
		CHECK_EQUAL(chip.lit_us[INFRARED] > 0, pattern == RL78_AFE_PATTERN_E);
		CHECK_EQUAL(chip.lit_us[RED] > 0, pattern == RL78_AFE_PATTERN_F);
		CHECK_NO_VIOLATION();
	}
}

TEST(a_result_with_a_strange_tag_voids_its_cycle)
{
	host_connect();
	chip.mistagged_conversion = 3;
	stream_for(4L * PERIOD_US);

	struct rl78_afe_block block = host_read(0);

	check_cycle(&block.cycles[0], 0);
	CHECK(block.cycles[1].info & RL78_AFE_CYCLE_VOID, "the cycle passes for good");
	check_cycle(&block.cycles[2], 2);
	CHECK_NO_VIOLATION();
}

TEST(a_stop_at_any_point_of_the_cycle_turns_everything_off)
{
	host_connect();
	for (long us = 0; us < PERIOD_US; us += 200) {
		int before = chip.n_conversions;

		stream_for(2L * PERIOD_US + us);
		CHECK_EQUAL(host_command(RL78_AFE_STOP), RL78_AFE_OK);
		CHECK_EQUAL(chip.conversions[before].lamp, INFRARED);
		CHECK(chip_analog_is_off(), "something is left on");
		CHECK_EQUAL(chip.cpu, CPU_STOPPED);
	}
	CHECK_NO_VIOLATION();
}

TEST(a_scan_may_end_at_any_step_of_stopping)
{
	int step = 0;
	bool was_paused;

	do {
		host_connect();
		stream_for(PERIOD_US - RL78_AFE_REPLY_US);
		host_send_and_pause(RL78_AFE_STOP, ++step);
		REQUIRE(chip.n_conversions == 1);
		chip_run(2L * CONVERSION_US);
		was_paused = chip_resume();
		CHECK_EQUAL(host_fetch(NULL, 0), RL78_AFE_OK);
		CHECK(chip_analog_is_off(), "left on at step %d", step);
		CHECK_NO_VIOLATION();
	} while (was_paused);
	CHECK(step > 20, "only %d steps", step);
}

TEST(a_front_end_that_never_gets_ready_is_reported_and_turned_off)
{
	for (int status_bit = 0; status_bit <= 2; status_bit += 2) {
		host_connect();
		chip.never_ready = 1 << status_bit;
		CHECK_EQUAL(host_command(RL78_AFE_START), RL78_AFE_FRONT_END_FAILED);
		CHECK(chip_analog_is_off(), "something is left on");

		chip.never_ready = 0;
		check_stream(20);
	}
}
