// SPDX-License-Identifier: MIT
#include <errno.h>

#include "tests/dsp/rig.h"

#define RATE_HZ 500
#define N_FRAMES (20 * RATE_HZ)

struct extent {
	double mean, lowest, highest;
};

static struct extent read_extent(struct rig *rig)
{
	struct extent extent = { 0, INFINITY, -INFINITY };
	float value;

	for (int i = 0; i < N_FRAMES; i++) {
		vitals_sim_read(rig->sim, &value, 1);
		extent.mean += value / N_FRAMES;
		extent.lowest = fmin(extent.lowest, value);
		extent.highest = fmax(extent.highest, value);
	}
	return extent;
}

TEST(light_answers_to_current_gain_and_contact)
{
	RIG rig = rig_new(RATE_HZ, "ir", "", 1);

	CHECK_NEAR(read_extent(rig).mean, 180000, 1000);
	rig_set(rig, VITALS_SIM_IR_MA, 10);
	CHECK_NEAR(read_extent(rig).mean, 60000, 400);
	rig_set(rig, VITALS_SIM_GAIN, 2);
	CHECK_NEAR(read_extent(rig).mean, 120000, 700);
	rig_set(rig, VITALS_SIM_TRANSMISSION, 4);
	CHECK_EQUAL(read_extent(rig).lowest, VITALS_SIM_FULL_SCALE);
	rig_set(rig, VITALS_SIM_CONTACT, 0);
	CHECK_NEAR(read_extent(rig).highest, 0, 1000);
}

TEST(perfusion_is_peak_to_peak_over_dc)
{
	RIG rig = rig_new(RATE_HZ, "ir", "", 2);

	rig_set(rig, VITALS_SIM_RESPIRATION_RATE, 0);
	rig_set(rig, VITALS_SIM_NOISE, 0);
	rig_set(rig, VITALS_SIM_PERFUSION, 5);

	struct extent extent = read_extent(rig);

	CHECK_NEAR(100 * (extent.highest - extent.lowest) / extent.mean, 5, 0.45);
}

TEST(the_ecg_beats_at_the_pulse_rate)
{
	RIG rig = rig_new(RATE_HZ, "ecg", "", 3);
	float before = 0, value;
	int r_waves = 0;

	rig_set(rig, VITALS_SIM_PULSE_RATE, 90);
	for (int i = 0; i < N_FRAMES; i++, before = value) {
		vitals_sim_read(rig->sim, &value, 1);
		r_waves += before < 0.6 && value >= 0.6;
	}
	CHECK_NEAR(r_waves, 30, 1);
}

TEST(a_seed_gives_one_person_and_another_seed_another)
{
	RIG first = rig_new(100, "red ir", "", 4);
	RIG again = rig_new(100, "red ir", "", 4);
	RIG other = rig_new(100, "red ir", "", 5);

	rig_run_until(first, 10);
	rig_run_until(again, 10);
	rig_run_until(other, 10);
	CHECK(transcripts_equal(&first->said, &again->said), "one seed gave two people");
	CHECK(!transcripts_equal(&first->said, &other->said), "two seeds gave one person");
}

TEST(impossible_parameters_are_refused)
{
	RIG rig = rig_new(100, "ir", "", 6);
	struct vitals_error error;

	CHECK_EQUAL(vitals_sim_set(rig->sim, VITALS_SIM_SPO2, 101, &error), -EINVAL);
	CHECK_TEXT(error.message, "spo2 cannot be 101: give a number from 40 to 100");
	CHECK_EQUAL(vitals_sim_set(rig->sim, VITALS_SIM_NOISE, NAN, NULL), -EINVAL);
	CHECK_EQUAL(vitals_sim_set(rig->sim, 1000, 1, NULL), -EINVAL);
	CHECK_EQUAL(vitals_sim_set_rate(rig->sim, 0), -EINVAL);
}
