// SPDX-License-Identifier: MIT
#include "libvitals/dsp/filter/level-tracker.h"
#include "libvitals/dsp/filter/moving-average.h"
#include "libvitals/dsp/ppg/swing-finder.h"
#include "libvitals/sim/random.h"
#include "tests/dsp/rig.h"

#define ALONE "ppg.method=dc-tracker;quality.method=none;"

TEST(a_moving_average_spreads_an_impulse_evenly_over_its_length)
{
	struct moving_average average;

	moving_average_init(&average, 5, 10);
	for (int i = 0; i < 12; i++)
		CHECK_EQUAL(moving_average_step(&average, i ? 10 : 15), i < 5 ? 11 : 10);
	CHECK_EQUAL(moving_average_delay(&average), 2);
}

TEST(a_moving_average_forgets_a_huge_spike)
{
	struct moving_average average;

	moving_average_init(&average, 2, 1e15f);
	moving_average_step(&average, 0x1p-30f);
	CHECK_EQUAL(moving_average_step(&average, 0x1p-30f), 0x1p-30);
}

TEST(the_dc_level_follows_a_step_in_the_same_time_at_any_rate)
{
	FOR_EACH(rate_hz, 20, 125, 4000) {
		struct level_tracker tracker = level_tracker_at(1000, 2, *rate_hz);
		double ac = 0;

		for (int i = 0; i < 2 * *rate_hz; i++)
			ac = level_tracker_step(&tracker, 1100);
		CHECK_NEAR(ac, 100 / M_E, 1e-6);
		CHECK_NEAR(tracker.level, 1100 - ac, 1e-9);
	}
}

TEST(troughs_and_peaks_are_found_and_ripples_are_not)
{
	static const double CYCLE[10] = { 0, 6, 10, 5, 7, 4, 2, 1, 2, 1 };
	struct swing_finder finder;
	struct swing swing;
	int n_found = 0;

	swing_finder_init(&finder, 0.5, 3, 10);
	for (int i = 0; i < 100; i++) {
		if (swing_finder_step(&finder, CYCLE[i % 10] - 500, &swing)) {
			CHECK_EQUAL(swing.trough, 20 + 10 * n_found++);
			CHECK_EQUAL(swing.peak, swing.trough + 2);
		}
	}
	CHECK_EQUAL(n_found, 8);
}

TEST(spo2_comes_from_a_look_up_table)
{
	RIG rig = rig_new(125, "red ir", ALONE "spo2.curve=0.4:99 0.6:96 1:80 2:50", 1);

	/* A ratio of 0.8, by the line that the simulated person follows. */
	rig_set(rig, VITALS_SIM_SPO2, 90);
	rig_run_until(rig, 20);
	CHECK_STEADY(rig, VITALS_SPO2, 10, 88, 0.7);
}

static void to_12_bits(struct rig *rig, float *frame, _unused_ double time_s)
{
	for (size_t i = 0; i < rig->width; i++)
		frame[i] = round(frame[i] / 64 + random_normal(&rig->random));
}

/* The pulse is under 6 steps high, in noise of 1. */
TEST(oversampling_lifts_a_faint_pulse_out_of_a_12_bit_converter)
{
	RIG fast = rig_new(4000, "red ir", ALONE "dc_tracker.average_ms=0", 1);
	RIG slow = rig_new(125, "red ir", ALONE "dc_tracker.average_ms=0", 1);

	fast->tamper = slow->tamper = to_12_bits;
	rig_set(fast, VITALS_SIM_PERFUSION, 0.2);
	rig_set(slow, VITALS_SIM_PERFUSION, 0.2);
	rig_run_until(fast, 20);
	rig_run_until(slow, 20);
	CHECK_STEADY(fast, VITALS_PULSE_RATE, 10, 72, 3);
	CHECK(rig_worst_error(slow, VITALS_PULSE_RATE, 10, 72) > 20, "the noise is too weak");
}

TEST(a_longer_moving_average_rides_out_more_noise)
{
	RIG smooth = rig_new(125, "ir", ALONE "dc_tracker.average_ms=150", 1);
	RIG bare = rig_new(125, "ir", ALONE "dc_tracker.average_ms=0", 1);

	rig_set(smooth, VITALS_SIM_NOISE, 500);
	rig_set(bare, VITALS_SIM_NOISE, 500);
	rig_run_until(smooth, 20);
	rig_run_until(bare, 20);
	CHECK_STEADY(smooth, VITALS_PULSE_RATE, 10, 72, 3);
	CHECK(rig_worst_error(bare, VITALS_PULSE_RATE, 10, 72) > 20, "the noise is too weak");
}
