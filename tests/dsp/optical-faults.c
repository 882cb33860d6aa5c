// SPDX-License-Identifier: MIT
#include "libvitals/sim/random.h"
#include "tests/dsp/rig.h"

static const char SENSOR[] = "ppg.contact_level=10000;ppg.full_scale=262143";

static int numbers_since(const struct rig *rig, int second)
{
	return rig_seconds_shown(rig, VITALS_PULSE_RATE, second) +
	       rig_seconds_shown(rig, VITALS_SPO2, second) +
	       rig_seconds_shown(rig, VITALS_PERFUSION_INDEX, second);
}

TEST(taking_the_finger_off_blanks_the_numbers_at_once)
{
	RIG rig = rig_new(100, "red ir", SENSOR, 1);

	rig_run_until(rig, 15.5);
	CHECK_TEXT(rig_status(rig, VITALS_SPO2), "ok");
	rig_set(rig, VITALS_SIM_CONTACT, 0);
	rig_run_until(rig, 40);
	CHECK_EQUAL(numbers_since(rig, 16), 0);
	CHECK_EQUAL(rig_count_beats(rig, VITALS_ROLE_PPG, 15.5, 40), 0);
	CHECK_TEXT(rig_status(rig, VITALS_PULSE_RATE), "no-contact");
	CHECK_TEXT(rig_status(rig, VITALS_SPO2), "no-contact");
}

TEST(without_a_contact_level_an_empty_sensor_still_gives_no_number)
{
	RIG rig = rig_new(100, "red ir", "", 2);

	rig_run_until(rig, 15.5);
	rig_set(rig, VITALS_SIM_CONTACT, 0);
	rig_run_until(rig, 120);
	CHECK_EQUAL(numbers_since(rig, 16), 0);
}

TEST(a_pulse_that_stops_is_gone_within_5_s)
{
	for (int seed = 0; seed < 8; seed++) {
		RIG rig = rig_new(50, "red ir", SENSOR, seed);

		rig_run_until(rig, 20);
		rig_set(rig, VITALS_SIM_PULSE_RATE, 0);
		rig_run_until(rig, 60);
		CHECK_EQUAL(numbers_since(rig, 25), 0);
		CHECK_EQUAL(rig_count_beats(rig, VITALS_ROLE_PPG, 21, 60), 0);
		CHECK_TEXT(rig_status(rig, VITALS_PULSE_RATE), "no-pulse");
	}
}

static void wander(struct rig *rig, float *frame, _unused_ double time_s)
{
	rig->amount = 0.999 * rig->amount + 30 * random_normal(&rig->random);
	frame[0] += rig->amount;
	frame[1] += rig->amount;
}

TEST(noise_drift_and_breathing_alone_are_no_pulse)
{
	for (int seed = 0; seed < 12; seed++) {
		RIG rig = rig_new(seed % 2 ? 25 : 100, "red ir", "", seed);

		rig_set(rig, VITALS_SIM_PULSE_RATE, 0);
		rig_set(rig, VITALS_SIM_RESPIRATION_RATE, seed < 6 ? 0 : 3 * seed);
		rig_set(rig, VITALS_SIM_NOISE, seed % 3 == 0 ? 500 : 10);
		rig->tamper = seed % 3 == 1 ? wander : NULL;
		rig_run_until(rig, 200);
		CHECK(numbers_since(rig, 1) == 0, "a pulse was invented with seed %d", seed);
	}
}

static void flatten(struct rig *rig, float *frame, _unused_ double time_s)
{
	frame[0] = frame[1] = rig->amount;
}

TEST(a_stuck_sensor_is_stale_within_3_s_and_recovers)
{
	RIG rig = rig_new(100, "red ir", SENSOR, 3);

	rig_run_until(rig, 15);
	rig->tamper = flatten;
	rig->amount = 170000;
	rig_run_until(rig, 30);
	CHECK_EQUAL(numbers_since(rig, 18), 0);
	CHECK_TEXT(rig_status(rig, VITALS_SPO2), "stale");
	rig->tamper = NULL;
	rig_run_until(rig, 45);
	CHECK_STEADY(rig, VITALS_SPO2, 37, 97, 0.5);
}

TEST(a_flat_line_says_where_it_lies)
{
	static const struct {
		double level;
		const char *status;
	} LINES[] = {
		{ 0, "no-contact" },	 { -5, "no-contact" }, { 100000, "stale" },
		{ 262143, "saturated" }, { NAN, "stale" },     { INFINITY, "stale" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(LINES); i++) {
		RIG rig = rig_new(100, "red ir", SENSOR, 4);

		rig->tamper = flatten;
		rig->amount = LINES[i].level;
		rig_run_until(rig, 10);
		CHECK_TEXT(rig_status(rig, VITALS_PULSE_RATE), LINES[i].status);
		CHECK_EQUAL(rig->said.n_beats, 0);
	}
}

TEST(clipping_withholds_spo2_whether_or_not_full_scale_is_known)
{
	for (int known = 0; known <= 1; known++) {
		RIG rig = rig_new(100, "red ir", known ? SENSOR : "", 5);

		rig_set(rig, VITALS_SIM_IR_MA, 43.6);
		rig_run_until(rig, 20);
		CHECK_EQUAL(rig_seconds_shown(rig, VITALS_SPO2, 1), 0);
		CHECK_TEXT(rig_status(rig, VITALS_SPO2), "saturated");
		rig_set(rig, VITALS_SIM_IR_MA, 25);
		rig_run_until(rig, 35);
		CHECK_STEADY(rig, VITALS_SPO2, 28, 97, 0.5);
	}
}

static void spoil_one_frame(struct rig *rig, float *frame, _unused_ double time_s)
{
	if (rig->n_frames == 1500)
		frame[1] = rig->amount;
}

TEST(one_bad_sample_loses_no_beat)
{
	FOR_EACH(value, NAN, INFINITY, -INFINITY, 3e38) {
		RIG rig = rig_new(100, "red ir", SENSOR, 6);

		rig->tamper = spoil_one_frame;
		rig->amount = *value;
		rig_run_until(rig, 31);
		CHECK_STEADY(rig, VITALS_PULSE_RATE, 8, 72, 1);
		CHECK_NEAR(rig_count_beats(rig, VITALS_ROLE_PPG, 5, 30), 30, 1);
	}
}

TEST(no_interval_spans_a_gap_and_no_wrong_number_follows_it)
{
	FOR_EACH(gap_s, 0.1, 0.4, 0.9, 1.5, 30) {
		RIG rig = rig_new(100, "red ir", SENSOR, 7);
		double end_s = 15 + *gap_s;

		rig_run_until(rig, 15);
		rig_lose_until(rig, end_s);
		rig_run_until(rig, 60);
		for (size_t i = 0; i < rig->said.n_beats; i++) {
			const struct vitals_event *beat = &rig->said.beats[i];

			CHECK(!(beat->time_s > 15 && beat->time_s - beat->interval_s < end_s),
			      "the interval before %g s spans a gap of %g s", beat->time_s, *gap_s);
		}
		CHECK_NEAR(rig_worst_error(rig, VITALS_PULSE_RATE, 8, 72), 0, 2);
		CHECK_NEAR(rig_worst_error(rig, VITALS_SPO2, 8, 97), 0, 0.5);
		CHECK_STEADY(rig, VITALS_PULSE_RATE, *gap_s < 1 ? 8 : (int)end_s + 6, 72, 2);
	}
}

TEST(values_go_stale_when_frames_stop)
{
	RIG rig = rig_new(100, "red ir", SENSOR, 8);

	rig_run_until(rig, 15);
	rig_lose_until(rig, 25);
	CHECK_EQUAL(numbers_since(rig, 17), 0);
	CHECK_TEXT(rig_status(rig, VITALS_PULSE_RATE), "stale");
}
