// SPDX-License-Identifier: MIT
#include <errno.h>

#include "libvitals/dsp/ppg/method.h"
#include "libvitals/sim/random.h"
#include "tests/dsp/rig.h"

#define ALONE "ppg.method=window-fusion;quality.method=none;"

TEST(window_fusion_measures_from_40_to_240_a_minute_at_any_rate)
{
	FOR_EACH(rate_hz, 25, 50, 100, 128, 1000)
		FOR_EACH(pulse, 40, 72, 130, 240) {
			RIG rig = rig_new(*rate_hz, "red ir", ALONE, *pulse);

			rig_set(rig, VITALS_SIM_PULSE_RATE, *pulse);
			rig_set(rig, VITALS_SIM_SPO2, 90);
			rig_run_until(rig, 33);
			CHECK_STEADY(rig, VITALS_PULSE_RATE, 15, *pulse, 0.04 * *pulse);
			CHECK_STEADY(rig, VITALS_SPO2, 15, 90, 0.5);
			CHECK_STEADY(rig, VITALS_PERFUSION_INDEX, 15, 2, *pulse < 200 ? 0.4 : 0.8);
			CHECK_NEAR(rig_count_beats(rig, VITALS_ROLE_PPG, 15, 30), *pulse / 4, 1.5);
		}
}

static void rescale(struct rig *rig, float *frame, _unused_ double time_s)
{
	frame[0] = rig->amount * (frame[0] + 500);
}

static double nearest_beat_s(const struct rig *rig, double time_s)
{
	double distance_s = INFINITY;

	for (size_t i = 0; i < rig->said.n_beats; i++)
		distance_s = fmin(distance_s, fabs(rig->said.beats[i].time_s - time_s));
	return distance_s;
}

TEST(window_fusion_dates_beats_at_the_steepest_rise_at_any_polarity_and_scale)
{
	FOR_EACH(rate_hz, 30, 100, 250)
		FOR_EACH(scale, 1, -1e-9, 1e12) {
			RIG rig = rig_new(*rate_hz, "ppg", ALONE, 1);
			RIG usual = rig_new(100, "ppg", "", 1);

			rig->tamper = rescale;
			rig->amount = *scale;
			rig_run_until(rig, 25);
			rig_run_until(usual, 25);
			CHECK_STEADY(rig, VITALS_PULSE_RATE, 15, 72, 2);
			CHECK_NEAR(rig_count_beats(rig, VITALS_ROLE_PPG, 12, 22), 12, 1);
			for (size_t i = 0; i < rig->said.n_beats; i++)
				CHECK_NEAR(nearest_beat_s(usual, rig->said.beats[i].time_s), 0,
					   0.015);
		}
}

TEST(window_fusion_gives_each_beat_its_amplitude_and_baseline)
{
	struct vitals_settings settings;
	struct ppg_setup setup = { &settings, 100, false, false };
	_cleanup_(freep) void *method = NULL;
	struct light light = { { 300 } };
	struct beat beat = { 0 };

	settings_init(&settings);
	REQUIRE(window_fusion_method.create(&method, &setup, NULL) == 0);
	window_fusion_method.restart(method, &light, 50, 1);
	for (int i = 0; i < 2000; i++) {
		light.value[LIGHT_PULSE] = 300 + 10 * sin(2 * M_PI * i / 64);
		window_fusion_method.step(method, &light, &beat);
	}
	CHECK_NEAR(remainder(beat.time_s - 50, 0.64), 0, 0.001);
	CHECK_NEAR(beat.interval_s, 0.64, 0.001);
	CHECK_NEAR(beat.amplitude, 20, 0.6);
	CHECK_NEAR(beat.baseline, 300, 0.01);
	CHECK_NEAR(beat.earlier_baseline, 300, 0.01);
}

TEST(window_fusion_breaks_out_when_the_rate_doubles_or_halves)
{
	FOR_EACH(pulse, 40, 120, 160, 240) {
		RIG rig = rig_new(100, "ir", ALONE, 2);

		rig_set(rig, VITALS_SIM_PULSE_RATE, 80);
		rig_run_until(rig, 20);
		rig_set(rig, VITALS_SIM_PULSE_RATE, *pulse);
		rig_run_until(rig, 45);
		CHECK_STEADY(rig, VITALS_PULSE_RATE, 35, *pulse, 0.06 * *pulse);
	}
}

TEST(window_fusion_shows_no_frozen_number_and_recovers)
{
	RIG rig = rig_new(100, "red ir", ALONE, 3);

	rig_run_until(rig, 20);
	rig_set(rig, VITALS_SIM_PULSE_RATE, 0);
	rig_run_until(rig, 40);
	CHECK_TEXT(rig_status(rig, VITALS_SPO2), "low-perfusion");
	CHECK_EQUAL(rig_seconds_shown(rig, VITALS_PULSE_RATE, 26), 0);
	CHECK_EQUAL(rig_count_beats(rig, VITALS_ROLE_PPG, 26, 40), 0);

	rig_set(rig, VITALS_SIM_PULSE_RATE, 100);
	rig_set(rig, VITALS_SIM_SPO2, 85);
	rig_run_until(rig, 60);
	CHECK_STEADY(rig, VITALS_PULSE_RATE, 52, 100, 4);
	CHECK_NEAR(rig_worst_error(rig, VITALS_SPO2, 40, 85), 0, 1);
}

static double mean_spo2(const char *settings, double pulse, double noise)
{
	RIG rig = rig_new(100, "red ir", settings, 4);
	double sum = 0;

	rig_set(rig, VITALS_SIM_PULSE_RATE, pulse);
	rig_set(rig, VITALS_SIM_PERFUSION, 0.15);
	rig_set(rig, VITALS_SIM_SPO2, 95);
	rig_set(rig, VITALS_SIM_NOISE, noise);
	rig_run_until(rig, 200);
	for (int second = 20; second <= 200; second++)
		sum += fmax(0, rig->said.readings[second][VITALS_SPO2].value);
	return sum / rig_seconds_shown(rig, VITALS_SPO2, 20);
}

TEST(window_fusion_compensates_for_a_known_noise_floor)
{
	/* 80 counts RMS, in the band of 8 less 64 samples: 80 * sqrt(2 / pi * (1 / 8 - 1 / 64)). */
	const char *compensated = ALONE "spo2.noise_red=21.1;spo2.noise_ir=21.1";

	FOR_EACH(pulse, 80, 150) {
		CHECK(mean_spo2(ALONE, *pulse, 80) < 94, "noise does not lower SpO2");
		CHECK_NEAR(mean_spo2(compensated, *pulse, 80), 95, 0.5);
	}
}

TEST(window_fusion_corrects_for_pressure_by_valley_over_peak)
{
	double plain = mean_spo2(ALONE, 72, 0);
	double index = mean_spo2(ALONE "spo2.pressure_gain=1;spo2.pressure_onset=0", 72, 0) - plain;

	/* The simulated pulse is narrow, so its valley is the larger. */
	CHECK(index > 1 && index < 2, "the index is %g", index);
	CHECK_NEAR(mean_spo2(ALONE "spo2.pressure_gain=2;spo2.pressure_onset=0.5", 72, 0),
		   plain + 2 * (index - 0.5), 0.01);
}

TEST(window_fusion_forms_no_interval_across_a_gap)
{
	RIG rig = rig_new(100, "red ir", ALONE, 5);

	rig_run_until(rig, 20);
	rig_lose_until(rig, 20.9);
	rig_run_until(rig, 40);
	CHECK_STEADY(rig, VITALS_PULSE_RATE, 33, 72, 2);
	for (size_t i = 0; i < rig->said.n_beats; i++) {
		const struct vitals_event *beat = &rig->said.beats[i];

		CHECK(!(beat->time_s > 20 && beat->time_s - beat->interval_s < 20.9),
		      "the interval before %g s spans the gap", beat->time_s);
	}
}

/* Noise, spikes, squares and holes by turns, each of another size. */
static void wreck(struct rig *rig, float *frame, double time_s)
{
	int turn = time_s / 9;
	double noise = random_normal(&rig->random);
	double shapes[] = { noise, fabs(noise) > 2.5 ? 1e6 : noise, fmod(time_s, 0.1) < 0.05,
			    noise > 2 ? NAN : sin(2.7 * time_s) };

	for (size_t i = 0; i < rig->width && turn < 8; i++)
		frame[i] = pow(10, 3 * turn - 9) * (10 + i + shapes[turn % ARRAY_SIZE(shapes)]);
}

TEST(window_fusion_outlives_any_input_at_the_limits_of_its_settings)
{
	static const char *const LIMITS[] = {
		ALONE,
		ALONE
		"window_fusion.average_ms=160;window_fusion.fit_ms=320;window_fusion.buffer_s=4;"
		"window_fusion.baseline_s=1;window_fusion.window=0.9;"
		"window_fusion.interval_s=0.25;window_fusion.averaging_s=16",
		ALONE
		"window_fusion.average_ms=0;window_fusion.fit_ms=0;window_fusion.buffer_s=2;"
		"window_fusion.baseline_s=0.2;window_fusion.window=0.3;window_fusion.coarse_s=0;"
		"window_fusion.half_rate=yes;window_fusion.check_perfusion=no",
	};

	for (size_t i = 0; i < 2 * ARRAY_SIZE(LIMITS); i++)
		FOR_EACH(rate_hz, 20, 100.9) {
			RIG rig = rig_new(*rate_hz, i % 2 ? "ppg" : "red ir", LIMITS[i / 2], i);

			rig->tamper = wreck;
			rig_set(rig, VITALS_SIM_DICROTIC_WAVE, 0);
			rig_run_until(rig, 120);
			CHECK_STEADY(rig, VITALS_PULSE_RATE, 115, 72, 4);
			for (size_t b = 1; b < rig->said.n_beats; b++)
				REQUIRE(rig->said.beats[b].time_s > rig->said.beats[b - 1].time_s);
		}
}

TEST(window_fusion_refuses_to_restore_its_filters_above_where_it_halves_them)
{
	struct vitals_settings settings;
	struct ppg_setup setup = { &settings, 100, true, false };
	struct vitals_error error;
	void *method;

	settings_init(&settings);
	settings.window_fusion.restore_below = 130;
	CHECK_EQUAL(window_fusion_method.create(&method, &setup, &error), -EINVAL);
	CHECK_CONTAINS(error.message, "give it 120 or less");
}
