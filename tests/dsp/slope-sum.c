// SPDX-License-Identifier: MIT
#include <errno.h>

#include "libvitals/dsp/ppg/method.h"
#include "libvitals/sim/random.h"
#include "tests/dsp/rig.h"

#define ALONE "ppg.method=slope-sum;quality.method=none"

TEST(slope_sum_measures_the_simulated_finger_at_any_rate)
{
	FOR_EACH(rate_hz, 25, 50, 125, 1000)
		FOR_EACH(pulse, 40, 72, 95) {
			RIG rig = rig_new(*rate_hz, "red ir", ALONE, *pulse);

			rig_set(rig, VITALS_SIM_PULSE_RATE, *pulse);
			rig_set(rig, VITALS_SIM_SPO2, 90);
			rig_run_until(rig, 25);
			CHECK_STEADY(rig, VITALS_PULSE_RATE, 12, *pulse, 0.03 * *pulse);
			CHECK_STEADY(rig, VITALS_SPO2, 12, 90, 0.5);
			CHECK_STEADY(rig, VITALS_PERFUSION_INDEX, 12, 2, 0.35);
		}
}

TEST(a_shorter_slope_sum_sees_the_fast_pulse_that_the_vendor_s_cannot)
{
	RIG vendor = rig_new(100, "ir", ALONE, 1);
	RIG shorter = rig_new(100, "ir", ALONE ";slope_sum.window_ms=160", 1);

	rig_set(vendor, VITALS_SIM_PULSE_RATE, 120);
	rig_set(shorter, VITALS_SIM_PULSE_RATE, 120);
	rig_run_until(vendor, 20);
	rig_run_until(shorter, 20);
	CHECK_EQUAL(rig_seconds_shown(vendor, VITALS_PULSE_RATE, 12), 0);
	CHECK_STEADY(shorter, VITALS_PULSE_RATE, 12, 120, 3);
}

static void rescale(struct rig *rig, float *frame, _unused_ double time_s)
{
	frame[0] = rig->amount * (frame[0] + 50);
}

TEST(slope_sum_takes_a_pulse_of_any_scale_and_polarity)
{
	FOR_EACH(scale, 1e-9, -1, 1e12) {
		RIG rig = rig_new(64, "ppg", ALONE, 2);

		rig->tamper = rescale;
		rig->amount = *scale;
		rig_run_until(rig, 30);
		CHECK_STEADY(rig, VITALS_PULSE_RATE, 18, 72, 2);
	}
}

TEST(stray_light_and_a_gap_leave_slope_sum_right)
{
	RIG rig = rig_new(100, "red ir ambient", ALONE, 3);

	rig_set(rig, VITALS_SIM_AMBIENT, 50000);
	rig_run_until(rig, 15);
	rig_lose_until(rig, 15.9);
	rig_run_until(rig, 30);
	CHECK_STEADY(rig, VITALS_PULSE_RATE, 12, 72, 3);
	CHECK_STEADY(rig, VITALS_SPO2, 12, 97, 0.5);
}

static void go_wild(struct rig *rig, float *frame, double time_s)
{
	if (time_s < 20)
		frame[0] = (random_uniform(&rig->random) - 0.5) *
			   pow(10, 15 - 60 * random_uniform(&rig->random));
}

TEST(slope_sum_recovers_from_wild_samples)
{
	FOR_EACH(rate_hz, 20, 400) {
		RIG rig = rig_new(*rate_hz, "ppg", ALONE, 4);

		rig->tamper = go_wild;
		rig_run_until(rig, 70);
		CHECK_STEADY(rig, VITALS_PULSE_RATE, 60, 72, 2);
	}
}

/* A sine rises most steeply at each whole period. */
static struct beat last_beat_of_sine(const struct ppg_setup *setup, double period_s, int polarity)
{
	_cleanup_(freep) void *method = NULL;
	struct beat beat = beat_at(VITALS_ROLE_PPG, NAN);

	REQUIRE(slope_sum_method.create(&method, setup, NULL) == 0);
	for (int n = 0; n < 12 * setup->rate_hz; n++) {
		double phase = 2 * M_PI * n / setup->rate_hz / period_s;
		struct light light = { { 1000 + polarity * 5 * sin(phase) } };

		if (n == 0)
			slope_sum_method.restart(method, &light, 0, polarity);
		slope_sum_method.step(method, &light, &beat);
	}
	return beat;
}

TEST(a_pulse_is_dated_at_its_steepest_rise_and_measured)
{
	const double period_s = 0.987;
	struct vitals_settings settings;

	settings_init(&settings);
	FOR_EACH(rate_hz, 30, 125, 4000)
		FOR_EACH(polarity, -1, 1) {
			struct ppg_setup setup = { &settings, *rate_hz, *polarity < 0, false };
			struct beat beat = last_beat_of_sine(&setup, period_s, *polarity);

			CHECK_NEAR(remainder(beat.time_s, period_s), 0, 0.005);
			CHECK_NEAR(beat.interval_s, period_s, 0.005);
			CHECK_NEAR(beat.amplitude, 9.5, 0.2);
			CHECK_NEAR(beat.baseline, 1000, 0.2);
		}

	struct ppg_setup setup = { &settings, 100, false, false };

	settings.slope_sum.direction = SLOPE_SUM_NEGATIVE;
	CHECK_NEAR(fmod(last_beat_of_sine(&setup, period_s, 1).time_s, period_s), period_s / 2,
		   0.005);
}

TEST(a_slope_sum_too_long_for_integers_is_refused)
{
	struct vitals_settings settings;
	struct ppg_setup setup = { &settings, 100, true, true };
	struct vitals_error error;
	void *method = NULL;

	settings_init(&settings);
	settings.slope_sum.rate_hz = 200;
	settings.slope_sum.window_ms = 1000;
	CHECK_EQUAL(slope_sum_method.create(&method, &setup, &error), -EINVAL);
	CHECK_CONTAINS(error.message, "slope_sum.window_ms");
}
