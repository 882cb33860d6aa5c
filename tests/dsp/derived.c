// SPDX-License-Identifier: MIT
#include "libvitals/dsp/derived/measures.h"
#include "libvitals/sim/random.h"
#include "tests/dsp/rig.h"

/* Adds beats up to `end_s`, with intervals that repeat a pattern. */
static void add_beats(struct beat_log *log, double end_s, const double *pattern, size_t length)
{
	struct beat beat = beat_at(VITALS_ROLE_ECG, 0);

	for (size_t i = 0; beat.time_s <= end_s; i++) {
		beat_log_add(log, &beat);
		beat.interval_s = pattern[i % length];
		beat.time_s += beat.interval_s;
	}
}

TEST(rmssd_and_sdnn_follow_their_definitions)
{
	struct vitals_reading rmssd, sdnn;
	struct beat_log log = { 0 };

	add_beats(&log, 100, (double[]){ 0.78, 0.82 }, 2);
	interval_variability(&log, 100, &rmssd, &sdnn);
	CHECK_NEAR(rmssd.value, 40, 0.01);
	CHECK_NEAR(sdnn.value, 20.14, 0.01);
}

TEST(premature_beats_are_left_out_of_variability)
{
	double pattern[24];
	struct vitals_reading rmssd, sdnn;
	struct beat_log log = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(pattern); i++)
		pattern[i] = i == 10 ? 0.5 : i == 11 ? 1.1 : 0.79 + 0.02 * (i % 2);
	add_beats(&log, 100, pattern, ARRAY_SIZE(pattern));
	interval_variability(&log, 100, &rmssd, &sdnn);
	CHECK_NEAR(rmssd.value, 20, 0.01);
	CHECK_NEAR(sdnn.value, 10, 0.2);
}

TEST(bigeminy_has_no_variability_to_show)
{
	struct vitals_reading rmssd, sdnn;
	struct beat_log log = { 0 };

	add_beats(&log, 100, (double[]){ 0.5, 1.1 }, 2);
	interval_variability(&log, 100, &rmssd, &sdnn);
	CHECK_EQUAL(rmssd.status, VITALS_STATUS_IRREGULAR);
	CHECK_EQUAL(sdnn.status, VITALS_STATUS_IRREGULAR);
}

TEST(variability_is_the_same_in_ecg_and_pulse)
{
	/* Intervals of 833 ms swing by 2.5 % with each breath, and jitter by 0.4 %. */
	double swing_ms = 833 * 0.025 / sqrt(2), jitter_ms = 833 * 0.004;
	double sdnn = hypot(swing_ms, jitter_ms);
	double rmssd = hypot(2 * swing_ms * sin(M_PI * 15 / 72), sqrt(2) * jitter_ms);
	RIG heart = rig_new(250, "ecg", "", 1);
	RIG pulse = rig_new(100, "ir", "", 1);

	rig_run_until(heart, 25);
	CHECK_TEXT(rig_status(heart, VITALS_RMSSD), "settling");
	rig_run_until(heart, 90);
	rig_run_until(pulse, 90);
	CHECK_STEADY(heart, VITALS_RMSSD, 60, rmssd, 1.5);
	CHECK_STEADY(heart, VITALS_SDNN, 60, sdnn, 1.5);
	CHECK_STEADY(pulse, VITALS_RMSSD, 60, rmssd, 2.5);
	CHECK_STEADY(pulse, VITALS_SDNN, 60, sdnn, 2);
}

TEST(pleth_variability_is_the_swing_of_the_pulse)
{
	RIG breathing = rig_new(100, "red ir", "", 2);
	RIG holding = rig_new(100, "red ir", "", 2);

	rig_set(breathing, VITALS_SIM_RESPIRATION_RATE, 8);
	rig_set(holding, VITALS_SIM_RESPIRATION_RATE, 0);
	rig_run_until(breathing, 10);
	CHECK_TEXT(rig_status(breathing, VITALS_PLETH_VARIABILITY), "settling");
	rig_run_until(breathing, 60);
	rig_run_until(holding, 60);
	CHECK_STEADY(breathing, VITALS_PLETH_VARIABILITY, 30, 100 * (1.08 - 0.92) / 1.08, 2);
	CHECK_STEADY(holding, VITALS_PLETH_VARIABILITY, 30, 0, 2);
}

TEST(arrival_time_is_right_at_any_pulse_and_sample_rate)
{
	FOR_EACH(rate_hz, 100, 500)
		FOR_EACH(pulse, 45, 80, 140)
			FOR_EACH(arrival_ms, 150, 400) {
				RIG rig = rig_new(*rate_hz, "ecg red ir", "", *pulse);

				rig_set(rig, VITALS_SIM_PULSE_RATE, *pulse);
				rig_set(rig, VITALS_SIM_ARRIVAL_TIME, *arrival_ms);
				rig_run_until(rig, 20);
				CHECK_STEADY(rig, VITALS_ARRIVAL_TIME, 12, *arrival_ms, 8);
			}
}

static void borrow_a_finger(struct rig *rig, float *frame, double time_s)
{
	frame[1] = fmod(-1.37 * time_s, 1) + 1e-3 * random_normal(&rig->random);
}

TEST(arrival_time_needs_both_signals_from_one_heart)
{
	RIG one = rig_new(100, "ir", "", 3);
	RIG strangers = rig_new(200, "ecg ppg", "", 3);

	strangers->tamper = borrow_a_finger;
	rig_run_until(one, 20);
	rig_run_until(strangers, 40);
	CHECK_TEXT(rig_status(one, VITALS_ARRIVAL_TIME), "no-channel");
	CHECK_STEADY(strangers, VITALS_PULSE_RATE, 15, 82.2, 1);
	CHECK_EQUAL(rig_seconds_shown(strangers, VITALS_ARRIVAL_TIME, 1), 0);
	CHECK_TEXT(rig_status(strangers, VITALS_ARRIVAL_TIME), "irregular");
}
