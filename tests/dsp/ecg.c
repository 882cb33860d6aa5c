// SPDX-License-Identifier: MIT
#include "tests/dsp/rig.h"

static struct rig *heart_at(double rate_hz, double per_minute)
{
	struct rig *rig = rig_new(rate_hz, "ecg", "", 1);

	rig_set(rig, VITALS_SIM_PULSE_RATE, per_minute);
	return rig;
}

static size_t first_beat_after(const struct rig *rig, double time_s)
{
	return rig_count_beats(rig, VITALS_ROLE_ECG, -INFINITY, time_s);
}

/* From 5 s in, up to the last second, whose beats may not have come out yet. */
static void check_same_beats(const struct rig *rig, const struct rig *plain, double tolerance_s)
{
	double end_s = plain->said.n_seconds - 1;
	size_t n = rig_count_beats(plain, VITALS_ROLE_ECG, 5, end_s);

	REQUIRE(n > 10 && rig_count_beats(rig, VITALS_ROLE_ECG, 5, end_s) == n);
	for (size_t i = 0; i < n; i++)
		CHECK_NEAR(rig->said.beats[first_beat_after(rig, 5) + i].time_s,
			   plain->said.beats[first_beat_after(plain, 5) + i].time_s, tolerance_s);
}

TEST(the_heart_rate_is_right_from_20_to_300_at_any_sample_rate)
{
	FOR_EACH(rate_hz, 100, 128, 175, 250, 360, 1000, 4000) {
		FOR_EACH(per_minute, 20, 40, 72, 150, 220, 300) {
			RIG rig = heart_at(*rate_hz, *per_minute);

			rig_run_until(rig, 22);
			CHECK_STEADY(rig, VITALS_HEART_RATE, 12, *per_minute, 0.03 * *per_minute);
		}
	}
}

TEST(a_coarsely_sampled_ecg_gives_the_right_rate_or_none)
{
	FOR_EACH(rate_hz, 20, 25, 30, 40, 50, 64) {
		FOR_EACH(per_minute, 45, 72, 110, 160) {
			RIG rig = heart_at(*rate_hz, *per_minute);

			rig_run_until(rig, 60);
			CHECK(rig_worst_error(rig, VITALS_HEART_RATE, 1, *per_minute) < 5,
			      "a wrong rate for %g a minute at %g Hz", *per_minute, *rate_hz);
			if (*rate_hz >= 50)
				CHECK_STEADY(rig, VITALS_HEART_RATE, 10, *per_minute, 5);
		}
	}
}

TEST(the_first_heart_rate_comes_within_5_s)
{
	FOR_EACH(per_minute, 50, 72, 140) {
		RIG rig = heart_at(250, *per_minute);

		CHECK_TEXT(rig_status(rig, VITALS_HEART_RATE), "settling");
		rig_run_until(rig, 10);
		CHECK_STEADY(rig, VITALS_HEART_RATE, 5, *per_minute, 4);
	}
}

TEST(a_step_in_heart_rate_shows_within_10_s)
{
	FOR_EACH(per_minute, 120, 40) {
		RIG rig = heart_at(250, 80);

		rig_run_until(rig, 20);
		rig_set(rig, VITALS_SIM_PULSE_RATE, *per_minute);
		rig_run_until(rig, 45);
		CHECK_STEADY(rig, VITALS_HEART_RATE, 30, *per_minute, 3);
	}
}

static void scale(struct rig *rig, float *frame, _unused_ double time_s)
{
	*frame *= rig->amount;
}

static void shift(struct rig *rig, float *frame, _unused_ double time_s)
{
	*frame += rig->amount;
}

static void add_hum(struct rig *rig, float *frame, double time_s)
{
	*frame += sin(2 * M_PI * rig->amount * time_s + 1);
}

static void check_tampering_moves_no_beat(double rate_hz, typeof(scale) tamper, double amount,
					  double tolerance_s)
{
	RIG plain = heart_at(rate_hz, 72);
	RIG rig = heart_at(rate_hz, 72);

	rig->tamper = tamper;
	rig->amount = amount;
	rig_run_until(plain, 20);
	rig_run_until(rig, 20);
	check_same_beats(rig, plain, tolerance_s);
	CHECK_STEADY(rig, VITALS_HEART_RATE, 6, 72, 2);
}

TEST(an_inverted_ecg_gives_the_same_beats)
{
	check_tampering_moves_no_beat(360, scale, -1, 1e-6);
}

TEST(scale_and_offset_move_no_beat)
{
	FOR_EACH(factor, 1e-9, 1e-3, 200, 1e15)
		check_tampering_moves_no_beat(250, scale, *factor, 1e-5);
	FOR_EACH(offset, -300, 5000)
		check_tampering_moves_no_beat(250, shift, *offset, 1e-4);
}

TEST(hum_as_large_as_the_qrs_moves_no_beat)
{
	FOR_EACH(rate_hz, 100, 128, 250, 360, 1000)
		FOR_EACH(mains_hz, 49.9, 50, 60, 60.1)
			check_tampering_moves_no_beat(*rate_hz, add_hum, *mains_hz, 5e-4);
}

TEST(a_t_wave_taller_than_the_qrs_is_no_beat)
{
	FOR_EACH(t_wave_mv, 1.2, -1.2) {
		FOR_EACH(per_minute, 40, 80, 120, 170) {
			RIG plain = heart_at(250, *per_minute);
			RIG rig = heart_at(250, *per_minute);

			rig_set(rig, VITALS_SIM_T_WAVE, *t_wave_mv);
			rig_run_until(plain, 30);
			rig_run_until(rig, 30);
			check_same_beats(rig, plain, 0.002);
			CHECK_STEADY(rig, VITALS_HEART_RATE, 8, *per_minute, 3);
		}
	}
}

static double bell(double time_s, double width_s)
{
	return exp(-time_s * time_s / (2 * width_s * width_s));
}

/* The time of beat `n` of a drawn rhythm; `swing` moves each by up to that share of a period. */
static const double PERIOD_S = 0.7713;

static double drawn_beat_s(long n, double swing)
{
	return PERIOD_S * (n + 0.5 + swing * sin(1.7 * n * n));
}

static double narrow_complex(double time_s)
{
	return bell(time_s, 0.011) + 0.3 * bell(time_s - 0.24, 0.04);
}

static double wide_complex(double time_s)
{
	return -bell(time_s, 0.028) + 0.35 * bell(time_s - 0.26, 0.06);
}

static void draw_narrow(struct rig *rig, float *frame, double time_s)
{
	long now = time_s / PERIOD_S;

	for (long n = now - 1; n <= now + 1; n++)
		*frame += narrow_complex(time_s - drawn_beat_s(n, rig->amount));
}

static void draw_wide(_unused_ struct rig *rig, float *frame, double time_s)
{
	long now = time_s / PERIOD_S;

	for (long n = now - 1; n <= now; n++)
		*frame += wide_complex(time_s - drawn_beat_s(n, 0));
}

static void draw_bigeminy(struct rig *rig, float *frame, double time_s)
{
	double phase_s = fmod(time_s, 2 * PERIOD_S);

	*frame += narrow_complex(phase_s - 0.3) + rig->amount * wide_complex(phase_s - 0.8);
}

static struct rig *drawn(double rate_hz, typeof(scale) draw, double amount)
{
	struct rig *rig = heart_at(rate_hz, 0);

	rig->tamper = draw;
	rig->amount = amount;
	rig_run_until(rig, 80 * PERIOD_S);
	return rig;
}

TEST(beats_are_dated_at_the_r_peak_between_samples_and_reported_soon)
{
	FOR_EACH(rate_hz, 100, 128, 250, 360, 1000) {
		RIG rig = drawn(*rate_hz, draw_narrow, 0);

		CHECK(rig->said.n_beats >= 77, "only %zu beats", rig->said.n_beats);
		for (size_t i = 3; i < rig->said.n_beats; i++) {
			const struct vitals_event *beat = &rig->said.beats[i];

			CHECK_NEAR(beat->time_s, drawn_beat_s(beat->time_s / PERIOD_S, 0), 0.001);
			CHECK_NEAR(beat->interval_s, PERIOD_S, 0.0015);
			CHECK_NEAR(beat->reported_at_s - beat->time_s, 0.225, 0.225);
		}
	}
}

TEST(every_beat_of_fibrillation_is_found)
{
	RIG rig = drawn(250, draw_narrow, 0.28);

	CHECK_EQUAL(rig_count_beats(rig, VITALS_ROLE_ECG, 10 * PERIOD_S, 78 * PERIOD_S), 68);
	CHECK_STEADY(rig, VITALS_HEART_RATE, 10, 60 / PERIOD_S, 6);
}

TEST(both_beats_of_bigeminy_count)
{
	FOR_EACH(ectopic_mv, 0.8, 1.5, 3, -2) {
		RIG rig = drawn(250, draw_bigeminy, *ectopic_mv);

		CHECK_EQUAL(rig_count_beats(rig, VITALS_ROLE_ECG, 10 * PERIOD_S, 78 * PERIOD_S),
			    68);
		CHECK_STEADY(rig, VITALS_HEART_RATE, 10, 60 / PERIOD_S, 4);
	}
}

TEST(a_rhythm_of_wide_complexes_is_found)
{
	RIG rig = drawn(250, draw_wide, 0);

	CHECK_STEADY(rig, VITALS_HEART_RATE, 6, 60 / PERIOD_S, 1);
}

TEST(breathing_is_found_from_the_ecg_alone)
{
	FOR_EACH(breaths, 8, 15, 24) {
		RIG rig = heart_at(250, 75);

		rig_set(rig, VITALS_SIM_RESPIRATION_RATE, *breaths);
		rig_run_until(rig, 80);
		CHECK_STEADY(rig, VITALS_RESPIRATION_RATE, 50, *breaths, 1);
	}
}
