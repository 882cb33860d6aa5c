// SPDX-License-Identifier: MIT
#include "tests/models/rl78/subject.h"

#include <math.h>
#include <vitals/monitor.h>

#include "tell.h"
#include "tests/support/harness.h"
#include "tests/support/scratch.h"

#define RATE_HZ 200
#define RECORD_RATE_HZ 360
#define RECORD_S 30
#define RECORD_INTERVAL_S 0.7

static struct subject subject;

static int32_t convert(enum subject_signal signal, unsigned led_code, unsigned gain)
{
	return subject_convert(&subject, &(struct conversion){ signal, 0.001, gain, led_code });
}

TEST(light_answers_to_level_gain_and_ambient)
{
	double lit, dark;

	REQUIRE(subject_init(&subject) == 0);
	lit = convert(SUBJECT_IR, 100, 1);
	CHECK_NEAR(convert(SUBJECT_IR, 50, 1) / lit, 0.5, 0.01);
	CHECK_NEAR(convert(SUBJECT_IR, 50, 4) / lit, 2, 0.01);
	CHECK_EQUAL(convert(SUBJECT_IR, 255, 64), SUBJECT_FULL_SCALE);

	CHECK_EQUAL(subject_command(&subject, REQUEST("set", "ambient", "20000")), 0);
	dark = convert(SUBJECT_AMBIENT, 0, 1);
	CHECK(dark > lit / 10, "the ambient light is only %g", dark);
	CHECK_NEAR((convert(SUBJECT_IR, 100, 1) - dark) / lit, 1, 0.01);
	subject_done(&subject);
}

static const char *write_record(void)
{
	const char *path = scratch_path("ecg.csv");
	FILE *file = fopen(path, "we");

	REQUIRE(file);
	fputs("time,ecg\n", file);
	for (int i = 0; i < RECORD_S * RECORD_RATE_HZ; i++) {
		double time_s = (double)i / RECORD_RATE_HZ;
		struct heartbeat beat = { .r_peak_s = 0.25,
					  .interval_s = RECORD_INTERVAL_S,
					  .stroke = 1,
					  .t_wave_mv = 0.3 };

		fprintf(file, "%.6f,%.4f\n", time_s,
			heartbeat_ecg_mv(&beat, fmod(time_s, RECORD_INTERVAL_S)));
	}
	fclose(file);
	return path;
}

static void note_beat(const struct vitals_event *event, void *userdata)
{
	double *latest_s = userdata;

	if (event->type == VITALS_EVENT_BEAT)
		latest_s[event->source == VITALS_ROLE_PPG] = event->time_s;
}

TEST(a_recording_gets_pulses_that_follow_its_beats)
{
	static const enum vitals_role roles[] = { VITALS_ROLE_ECG, VITALS_ROLE_IR,
						  VITALS_ROLE_RED };
	const char *path = write_record();
	struct vitals_monitor *monitor;
	double latest_s[2] = { 0 };

	REQUIRE(subject_init(&subject) == 0);
	REQUIRE(subject_command(&subject, REQUEST("source", "file", path)) == 0);
	REQUIRE(subject_command(&subject, REQUEST("set", "spo2", "90")) == 0);
	REQUIRE(subject_command(&subject, REQUEST("set", "arrival_time", "300")) == 0);
	REQUIRE(vitals_monitor_new(&monitor, RATE_HZ, roles, ARRAY_SIZE(roles), NULL, NULL) == 0);
	vitals_monitor_set_handler(monitor, note_beat, latest_s);
	while (subject.time_s < RECORD_S - 2) {
		float frame[] = { convert(SUBJECT_ECG, 0, 1), convert(SUBJECT_IR, 169, 1),
				  convert(SUBJECT_RED, 20, 1) };

		vitals_monitor_push(monitor, frame, 1);
		subject_end_cycle(&subject, 1.0 / RATE_HZ);
	}

	CHECK_NEAR(vitals_monitor_read(monitor, VITALS_HEART_RATE).value, 60 / RECORD_INTERVAL_S,
		   0.5);
	CHECK_NEAR(vitals_monitor_read(monitor, VITALS_PULSE_RATE).value, 60 / RECORD_INTERVAL_S,
		   0.5);
	CHECK_NEAR(vitals_monitor_read(monitor, VITALS_SPO2).value, 90, 1);
	CHECK_NEAR(remainder(latest_s[1] - latest_s[0], RECORD_INTERVAL_S), 0.3, 0.015);

	subject_end_cycle(&subject, 3);
	CHECK_EQUAL(convert(SUBJECT_ECG, 0, 1), SUBJECT_FULL_SCALE);
	vitals_monitor_free(monitor);
	subject_done(&subject);
}
