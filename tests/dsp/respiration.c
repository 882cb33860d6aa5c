// SPDX-License-Identifier: MIT
#include "tests/dsp/rig.h"

TEST(breathing_is_right_from_5_to_45_in_the_pulse)
{
	FOR_EACH(pulse, 72, 130)
		FOR_EACH(breaths, 5, 8, 15, 25, 33, 45) {
			RIG rig = rig_new(50, "red ir", "", *breaths);

			rig_set(rig, VITALS_SIM_PULSE_RATE, *pulse);
			rig_set(rig, VITALS_SIM_RESPIRATION_RATE, *breaths);
			rig_run_until(rig, 70);
			CHECK_STEADY(rig, VITALS_RESPIRATION_RATE, 50, *breaths, 1);
			CHECK_NEAR(rig_worst_error(rig, VITALS_RESPIRATION_RATE, 1, *breaths), 0,
				   2);
		}
}

TEST(breathing_comes_from_the_ecg_when_there_is_no_pulse)
{
	FOR_EACH(breaths, 6, 15, 30, 45) {
		RIG alone = rig_new(250, "ecg", "", *breaths);
		RIG no_finger = rig_new(250, "ecg red ir", "ppg.contact_level=10000", *breaths);
		struct rig *rigs[] = { alone, no_finger };

		for (size_t i = 0; i < ARRAY_SIZE(rigs); i++) {
			rig_set(rigs[i], VITALS_SIM_CONTACT, 0);
			rig_set(rigs[i], VITALS_SIM_PULSE_RATE, 110);
			rig_set(rigs[i], VITALS_SIM_RESPIRATION_RATE, *breaths);
			rig_run_until(rigs[i], 60);
			CHECK_STEADY(rigs[i], VITALS_RESPIRATION_RATE, 40, *breaths, 1);
		}
	}
}

TEST(a_change_of_breathing_shows_within_30_s)
{
	RIG rig = rig_new(50, "ppg", "", 1);

	rig_run_until(rig, 90);
	rig_set(rig, VITALS_SIM_RESPIRATION_RATE, 26);
	rig_run_until(rig, 140);
	CHECK_STEADY(rig, VITALS_RESPIRATION_RATE, 120, 26, 1);
}

TEST(a_held_breath_blanks_the_rate_within_25_s)
{
	for (int seed = 0; seed < 6; seed++) {
		RIG rig = rig_new(50, "red ir", "", seed);

		rig_run_until(rig, 90 + seed);
		CHECK_TEXT(rig_status(rig, VITALS_RESPIRATION_RATE), "ok");
		rig_set(rig, VITALS_SIM_RESPIRATION_RATE, 0);
		rig_run_until(rig, 160);
		CHECK_EQUAL(rig_seconds_shown(rig, VITALS_RESPIRATION_RATE, 115 + seed), 0);
		CHECK_TEXT(rig_status(rig, VITALS_RESPIRATION_RATE), "irregular");
	}
}

TEST(breathing_goes_with_the_finger)
{
	RIG rig = rig_new(50, "red ir", "ppg.contact_level=10000", 2);

	rig_run_until(rig, 50.5);
	rig_set(rig, VITALS_SIM_CONTACT, 0);
	rig_run_until(rig, 70);
	CHECK_EQUAL(rig_seconds_shown(rig, VITALS_RESPIRATION_RATE, 50), 1);
	CHECK_TEXT(rig_status(rig, VITALS_RESPIRATION_RATE), "no-contact");
}

/* A short, sharp inflation shrinks the pulse and moves the baseline, with strong harmonics. */
static void ventilate(struct rig *rig, float *frame, double time_s)
{
	double phase = fmod(time_s * rig->amount / 60, 1);
	double lungs = phase < 0.33 ? phase / 0.33 : exp(-8 * (phase - 0.33));

	frame[0] = frame[0] * (1 - 0.2 * lungs) + 0.6 * lungs;
}

TEST(a_ventilators_harmonic_is_not_taken_for_the_rate)
{
	FOR_EACH(breaths, 8, 10, 12, 16) {
		RIG rig = rig_new(50, "ppg", "", *breaths);

		rig->tamper = ventilate;
		rig->amount = *breaths;
		rig_set(rig, VITALS_SIM_RESPIRATION_RATE, 0);
		rig_run_until(rig, 120);
		CHECK(rig_seconds_shown(rig, VITALS_RESPIRATION_RATE, 61) > 45,
		      "too often withheld");
		CHECK_NEAR(rig_worst_error(rig, VITALS_RESPIRATION_RATE, 45, *breaths), 0, 1.5);
	}
}
