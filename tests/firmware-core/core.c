// SPDX-License-Identifier: MIT
#include <stdio.h>

#include "tests/firmware-core/portable/tests.h"
#include "tests/support/harness.h"

/* Only the programs keep a transcript. */
void print_character(char character)
{
	(void)character;
}

void check_failed(int32_t actual, int32_t lowest, int32_t highest, const char *file, int line)
{
	harness_check(false, file, line, "%d is not within %d to %d", actual, lowest, highest);
	harness_abort("that check", file, line);
}

#define DEFINE_TEST(name)     \
	TEST(portable_##name) \
	{                     \
		host_begin(); \
		name();       \
	}
PORTABLE_TESTS(DEFINE_TEST)

TEST(the_firmware_has_the_projects_version)
{
	const uint8_t *version = host.reply.identity.firmware;
	char text[16];

	host_begin();
	host_command(RL78_AFE_HELLO);
	snprintf(text, sizeof(text), "%d.%d.%d", version[0], version[1], version[2]);
	CHECK_TEXT(text, PROJECT_VERSION);
}

TEST(a_quarter_hour_with_one_frame_in_100_damaged_loses_nothing)
{
	host_begin();
	stream_over_a_bad_bus(100, 900 * 200);
}

TEST(mishaps_are_noticed_whatever_the_seed)
{
	for (uint32_t seed = 1; seed <= 20; seed++) {
		host_begin();
		random_seed(seed);
		stream_through_mishaps(300);
	}
}

static void follow_person(uint16_t beats_a_minute, int seconds)
{
	host_start();
	for (int i = 0; i < seconds; i++) {
		fake_scan(200);
		host_status();
		expect_no_wrong_reading(beats_a_minute);
	}
}

TEST(readings_are_right_from_30_to_240_a_minute)
{
	for (uint16_t rate = 30; rate <= 240; rate += 5) {
		const struct rl78_afe_status *status = &host.reply.status;

		host_begin();
		person_arrive(rate);
		follow_person(rate, 25);
		CHECK(status->heart_rate.quality == RL78_AFE_VALID, "no heart rate at %d", rate);
		CHECK(status->pulse_rate.quality == RL78_AFE_VALID, "no pulse rate at %d", rate);
		CHECK(status->ratio.quality == RL78_AFE_VALID, "no ratio at %d", rate);
	}
}

TEST(an_hour_of_noise_gives_no_reading)
{
	host_begin();
	person_arrive(0);
	person.noise = 5000;
	person.red_percent = 0;
	follow_person(0, 3600);
}

/* Whatever it accepts must run, and be even by the clock. */
static void expect_even_ecg(void)
{
	uint32_t last_us = 0, interval_us = 0;

	for (int i = 0; i < 3 * RL78_AFE_MAX_TABLE; i++, fake_scan(1)) {
		const struct board_conversion *light = &board.cycle.inputs[BOARD_LIGHT];
		uint32_t us = (i + 1) * board.timing.period_us +
			      (light->is_enabled ? RL78_AFE_CONVERSION_US(light->oversampling) : 0);

		if (!board.cycle.inputs[BOARD_ECG].is_enabled)
			continue;
		if (interval_us)
			CHECK_EQUAL(us - last_us, interval_us);
		interval_us = last_us ? us - last_us : 0;
		last_us = us;
	}
}

TEST(any_accepted_table_streams_an_even_ecg)
{
	int n_accepted = 0;

	for (uint32_t seed = 0; seed < 3000; seed++) {
		host_begin();
		random_seed(seed * seed * 7919);
		put_le16(host.settings.rate_hz, 40 + random_below(400));
		host.settings.table_length = 1 + random_below(6);
		for (int i = 0; i < host.settings.table_length; i++)
			host.settings.table[i] = random_below(RL78_AFE_PATTERNS);
		host.settings.oversampling[random_below(RL78_AFE_CHANNELS)] = random_below(7);
		if (host_apply_settings() != RL78_AFE_OK)
			continue;

		n_accepted++;
		host_start();
		expect_even_ecg();
		expect_labels(host_read());
	}
	CHECK(n_accepted > 300, "only %d tables were accepted", n_accepted);
}
