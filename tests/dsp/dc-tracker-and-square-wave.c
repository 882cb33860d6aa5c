// SPDX-License-Identifier: MIT
/* What both methods promise, each without the adaptive method to cover for it. */
#include <string.h>

#include "libvitals/dsp/ppg/method.h"
#include "libvitals/sim/random.h"
#include "tests/dsp/rig.h"

#define SQUARE_WAVE "quality.method=none;ppg.method=square-wave;square_wave.filters="
static const char *const METHODS[] = { "quality.method=none;ppg.method=dc-tracker",
				       SQUARE_WAVE "both", SQUARE_WAVE "fir",
				       SQUARE_WAVE "correlation" };

static const struct ppg_method *const TABLES[] = { &dc_tracker_method, &square_wave_method };

TEST(the_simulated_person_is_read_rightly_at_any_sample_rate)
{
	for (size_t m = 0; m < ARRAY_SIZE(METHODS); m++) {
		FOR_EACH(rate_hz, 20, 29.97, 74, 125, 187, 4000) {
			RIG rig = rig_new(*rate_hz, "red ir", METHODS[m], 1);

			rig_run_until(rig, 16);
			CHECK_STEADY(rig, VITALS_PULSE_RATE, 10, 72, 2);
			CHECK_STEADY(rig, VITALS_SPO2, 10, 97, 0.5);
			CHECK_STEADY(rig, VITALS_PERFUSION_INDEX, 10, 2, 0.25);
		}
	}
}

TEST(pulses_from_30_to_240_are_neither_doubled_nor_halved)
{
	for (size_t m = 0; m < ARRAY_SIZE(METHODS); m++) {
		FOR_EACH(pulse, 30, 45, 100, 170, 240) {
			RIG rig = rig_new(100, "red ir", METHODS[m], 2);

			rig_set(rig, VITALS_SIM_PULSE_RATE, *pulse);
			rig_set(rig, VITALS_SIM_SPO2, 85);
			rig_run_until(rig, 35);
			CHECK_STEADY(rig, VITALS_PULSE_RATE, 16, *pulse, 0.04 * *pulse);
			CHECK_STEADY(rig, VITALS_SPO2, 16, 85, 1);
		}
	}
}

TEST(a_sudden_change_of_rate_is_followed)
{
	for (size_t m = 0; m < ARRAY_SIZE(METHODS); m++) {
		RIG rig = rig_new(50, "ir", METHODS[m], 3);
		int second = 0;

		FOR_EACH(pulse, 60, 120, 40, 160) {
			rig_set(rig, VITALS_SIM_PULSE_RATE, *pulse);
			rig_run_until(rig, second += 20);
			CHECK_STEADY(rig, VITALS_PULSE_RATE, second - 5, *pulse, 0.04 * *pulse);
		}
	}
}

/* It is 2.2 high, and rises fastest at each multiple of the period. */
static const double PERIOD_S = 0.83;
static double wave(double time_s)
{
	double angle = 2 * M_PI * time_s / PERIOD_S;

	return sin(angle) + sin(2 * angle) / 4;
}

static void play_wave(struct rig *rig, float *frame, double time_s)
{
	frame[0] = rig->amount * wave(time_s) + 50 * fabs(rig->amount);
}

TEST(beats_are_dated_at_the_steepest_rise_at_any_scale_and_polarity)
{
	for (size_t m = 0; m < ARRAY_SIZE(METHODS); m++) {
		FOR_EACH(rate_hz, 25, 360) {
			FOR_EACH(scale, 1e-9, -1, 1e13) {
				RIG rig = rig_new(*rate_hz, "ppg", METHODS[m], 1);

				rig->tamper = play_wave;
				rig->amount = *scale;
				rig_run_until(rig, 20);
				CHECK_EQUAL(rig_count_beats(rig, VITALS_ROLE_PPG, 8, 18), 12);
				for (size_t i = 0; i < rig->said.n_beats; i++)
					CHECK_NEAR(remainder(rig->said.beats[i].time_s, PERIOD_S),
						   0, 0.012);
			}
		}
	}
}

TEST(a_beat_has_its_amplitude_baseline_and_interval)
{
	struct vitals_settings settings;
	struct ppg_setup setup = { &settings, 100, true, false };

	settings_init(&settings);
	for (size_t m = 0; m < ARRAY_SIZE(TABLES); m++) {
		_cleanup_(freep) void *state = NULL;
		struct beat beat = beat_at(VITALS_ROLE_PPG, NAN);

		REQUIRE(TABLES[m]->create(&state, &setup, NULL) == 0);
		TABLES[m]->restart(state, &(struct light){ { 9000 } }, 0, -1);
		for (int i = 0; i < 1000; i++)
			TABLES[m]->step(state, &(struct light){ { 9000 - 100 * wave(i / 100.0) } },
					&beat);
		CHECK_NEAR(beat.amplitude, 220, 11);
		CHECK_NEAR(beat.baseline, 9000, 15);
		CHECK_NEAR(beat.interval_s, PERIOD_S, 0.002);
	}
}

TEST(no_interval_spans_a_gap_and_no_beat_falls_in_one)
{
	for (size_t m = 0; m < ARRAY_SIZE(METHODS); m++) {
		FOR_EACH(from_s, 15, 15.2, 15.4, 15.6) {
			RIG rig = rig_new(100, "red ir", METHODS[m], 4);
			size_t after = 0;

			rig_run_until(rig, *from_s);
			rig_lose_until(rig, *from_s + 0.7);
			rig_run_until(rig, 30);
			while (after < rig->said.n_beats && rig->said.beats[after].time_s < *from_s)
				after++;
			CHECK(rig->said.beats[after].time_s > *from_s + 0.7, "a beat in the gap");
			CHECK(isnan(rig->said.beats[after].interval_s), "an interval over the gap");
			CHECK_STEADY(rig, VITALS_PULSE_RATE, 10, 72, 3);
		}
	}
}

static void knock(_unused_ struct rig *rig, float *frame, double time_s)
{
	if (time_s >= 15 && time_s < 15.2)
		frame[0] -= 45000;
}

TEST(the_beats_return_soon_after_a_knock_a_hundred_times_their_size)
{
	for (size_t m = 0; m < ARRAY_SIZE(METHODS); m++) {
		RIG rig = rig_new(100, "ir", METHODS[m], 5);

		rig->tamper = knock;
		rig_set(rig, VITALS_SIM_PERFUSION, 0.25);
		rig_run_until(rig, 35);
		CHECK_NEAR(rig_count_beats(rig, VITALS_ROLE_PPG, 21, 31), 12, 1);
	}
}

TEST(by_default_nothing_is_shown_once_the_heart_stops)
{
	for (size_t m = 0; m < ARRAY_SIZE(METHODS); m++) {
		RIG rig = rig_new(100, "red ir", strchr(METHODS[m], ';') + 1, 6);

		rig_run_until(rig, 15);
		CHECK_STEADY(rig, VITALS_PULSE_RATE, 10, 72, 2);
		rig_set(rig, VITALS_SIM_PULSE_RATE, 0);
		rig_run_until(rig, 45);
		CHECK_EQUAL(rig_seconds_shown(rig, VITALS_PULSE_RATE, 23), 0);
		CHECK_EQUAL(rig_seconds_shown(rig, VITALS_SPO2, 23), 0);
	}
}

/* Every number of the method is at one of its limits, or at its default. */
static void scramble(struct vitals_settings *settings, uint64_t *random)
{
	settings_init(settings);
	settings->square_wave.filters = random_bits(random) % 3;
	for (size_t i = 0; setting_at(i); i++) {
		const struct setting *row = setting_at(i);
		uint64_t choice = random_bits(random) % 3;

		if (row->type == SETTING_NUMBER && choice < 2 &&
		    (strstr(row->info.key, "dc_tracker.") || strstr(row->info.key, "square_wave.")))
			*(double *)((char *)settings + row->offset) = choice ? row->min : row->max;
	}
}

/* Noise, a flat line, a ramp or a square wave, of any size. */
static struct light hostile_light(uint64_t kind, double time_s, uint64_t *random)
{
	double shapes[] = { random_uniform(random), 1, fmod(time_s, 9) / 9, fmod(time_s, 1) < 0.5 };
	float value = pow(10, (int)(kind / 4 % 24) - 9) * (shapes[kind % 4] + 0.01);

	return (struct light){ { value, value * (1 + random_uniform(random)), value } };
}

static size_t endure(const struct ppg_method *method, void *state, int rate_hz, uint64_t *random)
{
	struct beat beat, last = beat_at(VITALS_ROLE_PPG, -1);
	uint64_t kind = 0;
	size_t n_beats = 0;

	method->restart(state, &(struct light){ { 1, 1, 1 } }, 0, -1);
	for (int i = 0; i < 60 * rate_hz; i++) {
		double time_s = (double)i / rate_hz;

		if (i % (10 * rate_hz) == 0)
			kind = random_bits(random);
		if (i % rate_hz == 0) {
			struct ppg_readings said = method->read(state);

			REQUIRE(said.pulse_rate.status || isfinite(said.pulse_rate.value));
			REQUIRE(said.pulse_rate.status || said.pulse_rate.value > 0);
			REQUIRE(said.ratio.status || isfinite(said.ratio.value));
			REQUIRE(said.perfusion_index.status ||
				isfinite(said.perfusion_index.value));
		}

		struct light light = hostile_light(kind, time_s, random);

		if (!method->step(state, &light, &beat))
			continue;
		REQUIRE(beat.time_s > last.time_s && beat.time_s <= time_s);
		REQUIRE(isnan(beat.amplitude) || isnormal(beat.amplitude));
		REQUIRE(!(beat.amplitude < 0) && isfinite(beat.baseline));
		last = beat;
		n_beats++;
	}
	return n_beats;
}

TEST(hostile_signals_and_extreme_settings_give_finite_results_in_order)
{
	struct vitals_settings settings;
	uint64_t random = 7;
	size_t n_beats = 0;

	for (int round = 0; round < 200; round++) {
		const struct ppg_method *method = TABLES[round % ARRAY_SIZE(TABLES)];
		struct ppg_setup setup = { &settings, 20 + random_bits(&random) % 170, true, true };
		_cleanup_(freep) void *state = NULL;

		scramble(&settings, &random);
		if (method->create(&state, &setup, NULL) == 0)
			n_beats += endure(method, state, setup.rate_hz, &random);
	}
	CHECK(n_beats > 1000, "only %zu beats were examined", n_beats);
}
