// SPDX-License-Identifier: MIT
#include <errno.h>

#include "libvitals/dsp/respiration/method.h"
#include "libvitals/dsp/respiration/zero-crossing/bank.h"
#include "libvitals/sim/random.h"
#include "tests/dsp/rig.h"

/* The method, fed with beats whose amplitude follows a sine. */
struct breather {
	struct vitals_settings settings;
	void *method;
	double pulse, scale, depth, noise;
	double time_s, phase;
	uint64_t random;
};

static void breather_done(struct breather *breather)
{
	free(breather->method);
}

#define BREATHER(name, beats_per_minute)                                               \
	_cleanup_(breather_done) struct breather name = { .pulse = (beats_per_minute), \
							  .scale = 1,                  \
							  .depth = 0.1 };              \
	settings_init(&(name).settings);                                               \
	REQUIRE(zero_crossing_method.create(&(name).method, &(name).settings, NULL) == 0)

static struct vitals_reading breathe_until(struct breather *breather, double time_s,
					   double per_minute)
{
	while (breather->time_s < time_s) {
		struct beat beat = beat_at(VITALS_ROLE_PPG, breather->time_s);

		beat.amplitude =
			breather->scale * (1 + breather->depth * sin(breather->phase) +
					   breather->noise * random_normal(&breather->random));
		zero_crossing_method.take(breather->method, &beat);
		breather->time_s += 60 / breather->pulse;
		breather->phase += 2 * M_PI * per_minute / breather->pulse;
	}
	return zero_crossing_method.read(breather->method, time_s);
}

static const char *status_at(struct breather *breather, double time_s, double per_minute)
{
	return vitals_status_name(breathe_until(breather, time_s, per_minute).status);
}

static void fill_with_breaths(float *amplitudes, size_t n, size_t first, double cycle)
{
	for (size_t i = 0; i < n; i++)
		amplitudes[i] = 1 + 0.1 * sin(2 * M_PI * (first + i + 0.25) / cycle) +
				((first + i) % 4 < 2 ? 0.002 : 0);
}

TEST(a_baseline_of_one_whole_breath_is_the_flattest)
{
	float amplitudes[100];

	fill_with_breaths(amplitudes, ARRAY_SIZE(amplitudes), 0, 10);

	struct baseline_view whole = baseline_look(amplitudes, 60, 10);

	CHECK_NEAR(whole.n_crossings, 12, 1);
	CHECK_NEAR(whole.cycle, 10, 1e-9);
	CHECK_NEAR(whole.variation, 0, 1e-6);
	CHECK_NEAR(whole.depth, 0.2 / M_PI, 0.002);
	CHECK_NEAR(whole.n_turns, 30, 1);
	CHECK_NEAR(baseline_look(amplitudes, 60, 15).n_turns, 12, 1);
}

TEST(the_choice_of_baseline_moves_to_the_best_at_the_damped_speed)
{
	float amplitudes[AMPLITUDE_LOG_LENGTH];
	struct vitals_settings settings;
	struct bank bank;
	double fastest = 0;

	settings_init(&settings);
	settings.zero_crossing.baselines_s = (struct number_list){ 3, { 4, 5.6, 7.2 } };
	bank_init(&bank, &settings.zero_crossing);
	fill_with_breaths(amplitudes, bank.n_needed, 0, 10);
	bank_update(&bank, amplitudes);
	CHECK_EQUAL(bank.choice, 0);
	for (size_t i = 0; i < 200; i++) {
		double before = bank.choice;

		fill_with_breaths(amplitudes, bank.n_needed, i, 18);
		bank_update(&bank, amplitudes);
		fastest = fmax(fastest, fabs(bank.choice - before));
	}
	CHECK_NEAR(bank.choice, 2, 1e-9);
	CHECK_NEAR(fastest, 0.4 / 4, 1e-9);
}

TEST(zero_crossing_finds_breathing_after_half_a_minute_on_any_scale)
{
	FOR_EACH(scale, 1e-9, 1e15)
		FOR_EACH(breaths, 5, 8, 15, 24, 40) {
			BREATHER(breather, 110);

			breather.scale = *scale;
			CHECK_TEXT(status_at(&breather, 30, *breaths), "settling");
			CHECK_NEAR(breathe_until(&breather, 35, *breaths).value, *breaths, 1);
			CHECK_NEAR(breathe_until(&breather, 90, *breaths).value, *breaths, 0.5);
		}
}

TEST(zero_crossing_follows_a_change_of_breathing)
{
	BREATHER(breather, 80);

	CHECK_NEAR(breathe_until(&breather, 60, 10).value, 10, 0.5);
	CHECK_NEAR(breathe_until(&breather, 105, 25).value, 25, 1);
	CHECK_NEAR(breathe_until(&breather, 150, 7).value, 7, 0.5);
}

TEST(zero_crossing_shows_nothing_above_half_the_beat_rate)
{
	BREATHER(breather, 120);

	breather.settings.zero_crossing.max_variation = 10;
	CHECK_NEAR(breathe_until(&breather, 60, 40).value, 40, 1);
	/* The log still holds the fast breaths when the beats have become too slow for them. */
	breather.pulse = 30;
	CHECK_TEXT(status_at(&breather, 72, 14), "implausible");
}

TEST(zero_crossing_shows_no_rate_for_steady_beats_and_seldom_for_random_ones)
{
	BREATHER(breather, 72);
	int n_shown = 0;

	breather.depth = 0;
	CHECK_TEXT(status_at(&breather, 60, 0), "irregular");
	breather.noise = 0.05;
	for (int second = 100; second < 1100; second++)
		n_shown += breathe_until(&breather, second, 0).status == VITALS_STATUS_OK;
	CHECK(n_shown < 400, "a rate is shown in %d of 1000 seconds", n_shown);
}

TEST(zero_crossing_starts_anew_after_a_pause_of_any_length)
{
	FOR_EACH(pause_s, 10, 60 * 86400) {
		BREATHER(breather, 72);

		breathe_until(&breather, 60, 20);
		breather.time_s += *pause_s;
		CHECK_TEXT(status_at(&breather, 60 + *pause_s, 20), "settling");
		CHECK_TEXT(status_at(&breather, 85 + *pause_s, 10), "settling");
		CHECK_NEAR(breathe_until(&breather, 96 + *pause_s, 10).value, 10, 0.5);
	}
}

TEST(zero_crossing_passes_over_beats_without_a_usable_amplitude)
{
	BREATHER(breather, 72);

	breathe_until(&breather, 40, 12);
	FOR_EACH(scale, NAN, INFINITY, 0, -1) {
		breather.scale = *scale;
		breathe_until(&breather, breather.time_s + 0.1, 12);
		breather.scale = 1;
		CHECK_NEAR(breathe_until(&breather, breather.time_s + 10, 12).value, 12, 1);
	}
}

TEST(zero_crossing_measures_the_simulated_person_from_any_pulses)
{
	static const char *const SETTINGS[] = {
		"respiration.method=zero-crossing",
		"respiration.method=zero-crossing;ppg.method=window-fusion",
	};

	for (size_t i = 0; i < ARRAY_SIZE(SETTINGS); i++)
		FOR_EACH(rate_hz, 25, 100)
			FOR_EACH(breaths, 6, 15, 24) {
				RIG rig = rig_new(*rate_hz, "ir", SETTINGS[i], 1);

				rig_set(rig, VITALS_SIM_RESPIRATION_RATE, *breaths);
				rig_run_until(rig, 80);
				CHECK_STEADY(rig, VITALS_RESPIRATION_RATE, 45, *breaths, 1);
			}
}

TEST(zero_crossing_refuses_baselines_that_cannot_work)
{
	struct vitals_settings settings;
	struct vitals_error error;
	void *method;

	settings_init(&settings);
	settings.zero_crossing.baselines_s = (struct number_list){ 2, { 20, 4 } };
	CHECK_EQUAL(zero_crossing_method.create(&method, &settings, &error), -EINVAL);
	CHECK_CONTAINS(error.message, "from the shortest to the longest");

	settings.zero_crossing.baselines_s.n = 1;
	settings.zero_crossing.span = 4;
	settings.zero_crossing.interval_s = 0.25;
	CHECK_EQUAL(zero_crossing_method.create(&method, &settings, &error), -EINVAL);
	CHECK_CONTAINS(error.message, "need 400 amplitudes");
}

TEST(zero_crossing_measures_the_simulated_person_from_the_ecg)
{
	RIG rig = rig_new(250, "ecg", "respiration.method=zero-crossing", 1);

	rig_run_until(rig, 80);
	CHECK_STEADY(rig, VITALS_RESPIRATION_RATE, 45, 15, 1);
}
