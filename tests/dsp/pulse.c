// SPDX-License-Identifier: MIT
#include "libvitals/sim/random.h"
#include "tests/dsp/rig.h"

TEST(pulse_is_right_from_30_to_240_at_any_sample_rate)
{
	FOR_EACH(rate_hz, 25, 30, 64, 100, 499.3, 1000)
		FOR_EACH(pulse, 30, 45, 72, 120, 180, 240) {
			RIG rig = rig_new(*rate_hz, "red ir", "", *pulse);

			rig_set(rig, VITALS_SIM_PULSE_RATE, *pulse);
			rig_run_until(rig, 20);
			CHECK_STEADY(rig, VITALS_PULSE_RATE, 12, *pulse, 0.02 * *pulse);
			CHECK(rig_worst_error(rig, VITALS_PULSE_RATE, 1, *pulse) < 0.05 * *pulse,
			      "an early rate is wrong at %g a minute and %g Hz", *pulse, *rate_hz);
		}
}

TEST(a_tall_dicrotic_wave_does_not_double_the_rate)
{
	FOR_EACH(pulse, 35, 50, 65, 80, 110)
		FOR_EACH(height, 0.35, 0.5) {
			RIG rig = rig_new(100, "ir", "", *pulse);

			rig_set(rig, VITALS_SIM_PULSE_RATE, *pulse);
			rig_set(rig, VITALS_SIM_DICROTIC_WAVE, *height);
			rig_run_until(rig, 30);
			CHECK_STEADY(rig, VITALS_PULSE_RATE, 10, *pulse, 2);
			CHECK_NEAR(rig_worst_error(rig, VITALS_PULSE_RATE, 1, *pulse), 0, 4);
			CHECK_NEAR(rig_count_beats(rig, VITALS_ROLE_PPG, 9, 29), *pulse / 3, 1.01);
		}
}

TEST(the_first_rate_comes_within_5_s_of_contact)
{
	FOR_EACH(pulse, 40, 50, 60, 72, 100, 150, 240)
		for (int seed = 0; seed < 6; seed++) {
			RIG rig = rig_new(100, "red ir", "ppg.contact_level=10000", seed);

			rig_set(rig, VITALS_SIM_PULSE_RATE, *pulse);
			rig_set(rig, VITALS_SIM_CONTACT, 0);
			rig_run_until(rig, 3 + seed);
			rig_set(rig, VITALS_SIM_CONTACT, 1);
			rig_run_until(rig, 8 + seed);
			CHECK_STEADY(rig, VITALS_PULSE_RATE, 8 + seed, *pulse, 0.04 * *pulse);
		}
}

TEST(a_step_in_rate_shows_within_10_s)
{
	FOR_EACH(pulse, 40, 60, 120, 160)
		for (int seed = 0; seed < 4; seed++) {
			RIG rig = rig_new(100, "red ir", "", seed);

			rig_set(rig, VITALS_SIM_PULSE_RATE, 80);
			rig_run_until(rig, 20 + seed);
			rig_set(rig, VITALS_SIM_PULSE_RATE, *pulse);
			rig_run_until(rig, 45);
			CHECK_STEADY(rig, VITALS_PULSE_RATE, 30 + seed, *pulse, 0.05 * *pulse);
		}
}

static void scale(struct rig *rig, float *frame, _unused_ double time_s)
{
	frame[0] = rig->amount * (frame[0] + 100);
}

TEST(polarity_and_scale_change_no_beat)
{
	RIG plain = rig_new(50, "ppg", "", 1);

	rig_run_until(plain, 30);
	CHECK_NEAR(rig_count_beats(plain, VITALS_ROLE_PPG, 4, 29), 30, 1);
	FOR_EACH(factor, -1, 1e-9, -1e9) {
		RIG rig = rig_new(50, "ppg", "", 1);

		rig->tamper = scale;
		rig->amount = *factor;
		rig_run_until(rig, 30);
		REQUIRE(rig->said.n_beats == plain->said.n_beats);
		for (size_t i = 0; i < rig->said.n_beats; i++)
			CHECK_NEAR(rig->said.beats[i].time_s, plain->said.beats[i].time_s, 0.001);
	}
}

static void add_hum(struct rig *rig, float *frame, double time_s)
{
	float hum = 3000 * sin(2 * M_PI * rig->amount * time_s + 1);

	frame[0] += hum;
	frame[1] += hum;
}

TEST(mains_hum_as_large_as_the_pulse_changes_no_reading)
{
	FOR_EACH(rate_hz, 25, 50, 100, 125, 400)
		FOR_EACH(mains_hz, 50, 60) {
			RIG rig = rig_new(*rate_hz, "red ir", "", 2);

			rig->tamper = add_hum;
			rig->amount = *mains_hz;
			rig_run_until(rig, 25);
			CHECK_STEADY(rig, VITALS_PULSE_RATE, 10, 72, 1);
			CHECK_STEADY(rig, VITALS_SPO2, 10, 97, 0.6);
			CHECK_STEADY(rig, VITALS_PERFUSION_INDEX, 10, 2, 0.2);
		}
}

static void spike_each_second(struct rig *rig, float *frame, double time_s)
{
	/* Symmetric about its steepest point, which is at half past each second. */
	double from_edge_s = fmod(time_s, 1) - 0.5;

	frame[0] = tanh(from_edge_s / 0.04) - 2 * from_edge_s + 1e-3 * random_normal(&rig->random);
}

TEST(a_beat_is_dated_when_it_happened_and_reported_soon)
{
	FOR_EACH(rate_hz, 25, 100, 1000) {
		RIG rig = rig_new(*rate_hz, "ppg", "", 3);

		rig->tamper = spike_each_second;
		rig_run_until(rig, 20);
		CHECK_EQUAL(rig_count_beats(rig, VITALS_ROLE_PPG, 5, 19), 14);
		for (size_t i = 1; i < rig->said.n_beats; i++) {
			const struct vitals_event *beat = &rig->said.beats[i];

			CHECK_NEAR(fmod(beat->time_s, 1), 0.5, 0.01);
			CHECK_NEAR(beat->interval_s, 1, 0.005);
			CHECK_NEAR(beat->reported_at_s - beat->time_s, 0.35, 0.35);
		}
	}
}

static void fibrillate(struct rig *rig, _unused_ float *frame, _unused_ double time_s)
{
	rig_set(rig, VITALS_SIM_PULSE_RATE, 60 / (0.55 + 0.4 * random_uniform(&rig->random)));
}

TEST(an_irregular_pulse_is_shown)
{
	RIG rig = rig_new(100, "red ir", "", 4);

	rig->tamper = fibrillate;
	rig_run_until(rig, 120);
	CHECK_STEADY(rig, VITALS_PULSE_RATE, 10, 80, 12);
	CHECK_STEADY(rig, VITALS_SPO2, 10, 97, 1);
}

TEST(a_faint_pulse_in_hiss_is_found)
{
	RIG rig = rig_new(100, "red ir", "", 5);

	rig_set(rig, VITALS_SIM_PERFUSION, 0.1);
	rig_set(rig, VITALS_SIM_NOISE, 70);
	rig_run_until(rig, 75);
	CHECK(rig_seconds_shown(rig, VITALS_PULSE_RATE, 16) >= 55, "too often withheld");
	CHECK_NEAR(rig_worst_error(rig, VITALS_PULSE_RATE, 1, 72), 0, 5);
}

TEST(rates_follow_the_true_sample_clock)
{
	RIG rig = rig_new(100, "ir", "", 6);

	REQUIRE(vitals_sim_set_rate(rig->sim, 95) == 0);
	REQUIRE(vitals_monitor_set_true_rate(rig->monitor, 95) == 0);
	rig_set(rig, VITALS_SIM_RESPIRATION_RATE, 0);
	rig_run_until(rig, 20);
	CHECK_STEADY(rig, VITALS_PULSE_RATE, 15, 72, 0.5);
	CHECK_NEAR(rig->said.beats[rig->said.n_beats - 1].interval_s, 60 / 72., 0.012);
}
