// SPDX-License-Identifier: MIT
#include <errno.h>

#include "libvitals/dsp/ecg/method.h"
#include "libvitals/dsp/integer/ecg-chain.h"
#include "libvitals/dsp/integer/host/design.h"
#include "libvitals/sim/random.h"
#include "tests/dsp/rig.h"

#define ALONE "ecg.method=pan-tompkins;quality.method=none"

static const double PERIOD_S = 0.8123;

/* The method without a monitor, fed a train of 1 mV spikes whose peaks are known exactly. */
struct bench {
	void *method;
	double rate_hz;
	uint64_t n_samples;
	struct beat last;
	int n_beats;
};

#define BENCH _cleanup_(bench_done) struct bench

static void bench_done(struct bench *bench)
{
	free(bench->method);
}

static struct bench bench_new(double rate_hz, const char *key, const char *value)
{
	struct bench bench = { .rate_hz = rate_hz };
	struct vitals_settings settings;

	settings_init(&settings);
	REQUIRE(!key || vitals_settings_set(&settings, key, value, NULL) == 0);
	REQUIRE(pan_tompkins_method.create(&bench.method, rate_hz, &settings, NULL) == 0);
	return bench;
}

static void bench_step(struct bench *bench, float sample)
{
	if (!bench->n_samples++)
		pan_tompkins_method.restart(bench->method, sample, 0);
	bench->n_beats += pan_tompkins_method.step(bench->method, sample, &bench->last);
}

static void bench_run(struct bench *bench, double until_s, double scale, double offset)
{
	while (bench->n_samples < until_s * bench->rate_hz) {
		double from_peak = remainder(bench->n_samples / bench->rate_hz, PERIOD_S) / 0.015;

		bench_step(bench, scale * (offset + exp(-from_peak * from_peak / 2)));
	}
}

static void check_last_beat(const struct bench *bench)
{
	CHECK_NEAR(remainder(bench->last.time_s, PERIOD_S), 0, 0.002);
	CHECK_NEAR(bench->last.interval_s, PERIOD_S, 0.002);
	CHECK_NEAR(pan_tompkins_method.read(bench->method).value, 60 / PERIOD_S, 0.1);
}

TEST(the_default_settings_are_the_firmware_s_ecg_chain)
{
	struct vitals_settings settings;
	struct chain_design design;

	settings_init(&settings);
	REQUIRE(chain_design_init(&design, &CHAIN_WISH(&settings, pan_tompkins), NULL) == 0);
	CHECK_EQUAL(design.config.samples_per_minute, int_note_ecg.samples_per_minute);
	CHECK_EQUAL(design.config.baseline_taps, int_note_ecg.baseline_taps);
	CHECK_EQUAL(design.config.window_taps, int_note_ecg.window_taps);
	CHECK_EQUAL(design.config.renewal, int_note_ecg.renewal);
	CHECK_EQUAL(design.config.refractory, int_note_ecg.refractory);
	CHECK_EQUAL(design.config.threshold_q16, int_note_ecg.threshold_q16);
	CHECK_EQUAL(design.lowpass.k, int_note_lowpass.k);
	REQUIRE(design.lowpass.n_b == int_note_lowpass.n_b);
	for (int i = 0; i < design.lowpass.n_b; i++)
		CHECK_EQUAL(design.lowpass.b[i], int_note_lowpass.b[i]);
}

TEST(r_peaks_are_dated_and_measured_at_any_rate_scale_and_polarity)
{
	FOR_EACH(rate_hz, 128, 200, 360, 499.3, 4000)
		FOR_EACH(scale, 1e-9, -1, 1e12) {
			BENCH bench = bench_new(*rate_hz, NULL, NULL);

			bench_run(&bench, 15, *scale, 300);
			check_last_beat(&bench);
			CHECK_NEAR(bench.n_beats, 14.5, 1);
			/* The low-pass takes a third off a spike this narrow. */
			CHECK_NEAR(bench.last.amplitude / fabs(*scale), 0.7, 0.06);
			CHECK_NEAR(bench.last.baseline / *scale, 300.04, 0.05);
		}
}

TEST(r_peaks_keep_their_time_under_other_parameters)
{
	static const char *const CHANGES[][2] = {
		{ "pan_tompkins.rate_hz", "500" },
		{ "pan_tompkins.edge", "falling" },
		{ "pan_tompkins.baseline_s", "0.5" },
		{ "pan_tompkins.baseline_s", "2" },
		{ "pan_tompkins.refractory_ms", "0" },
		{ "pan_tompkins.window_ms", "20" },
		{ "pan_tompkins.lowpass_b", "-1 0 0 2 0 0 -1" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(CHANGES); i++) {
		BENCH bench = bench_new(360, CHANGES[i][0], CHANGES[i][1]);

		bench_run(&bench, 15, 1, 0);
		check_last_beat(&bench);
	}
}

TEST(an_unstable_lowpass_is_refused_by_name)
{
	struct vitals_settings settings;
	struct vitals_error error;
	void *method = NULL;

	settings_init(&settings);
	REQUIRE(vitals_settings_set(&settings, "pan_tompkins.lowpass_a", "1 -3 1", NULL) == 0);
	CHECK_EQUAL(pan_tompkins_method.create(&method, 360, &settings, &error), -EINVAL);
	CHECK_CONTAINS(error.message, "pan_tompkins.lowpass_b and lowpass_a");
}

TEST(no_r_interval_spans_a_gap)
{
	BENCH bench = bench_new(250, NULL, NULL);

	bench_run(&bench, 12.5 * PERIOD_S, 1, 0);
	for (int n = 0; n < 250 * PERIOD_S; n++) {
		pan_tompkins_method.mark_gap(bench.method);
		bench_step(&bench, 0);
	}
	bench_run(&bench, 14.9 * PERIOD_S, 1, 0);
	CHECK_NEAR(bench.last.time_s, 14 * PERIOD_S, 0.01);
	CHECK(isnan(bench.last.interval_s), "the interval is %g s", bench.last.interval_s);
	CHECK_NEAR(pan_tompkins_method.read(bench.method).value, 60 / PERIOD_S, 0.2);
}

TEST(pan_tompkins_recovers_from_wild_samples_and_a_flat_line)
{
	FOR_EACH(rate_hz, 20, 250) {
		BENCH bench = bench_new(*rate_hz, NULL, NULL);
		uint64_t random = 1;

		while (bench.n_samples < 20 * *rate_hz)
			bench_step(&bench, (random_uniform(&random) - 0.5) *
						   pow(10, 15 - 60 * random_uniform(&random)));
		bench_run(&bench, 40, 0, 0);
		CHECK_EQUAL(pan_tompkins_method.read(bench.method).status, VITALS_STATUS_NO_PULSE);
		bench_run(&bench, 60, 1e-6, 0);
		CHECK_NEAR(remainder(bench.last.time_s, PERIOD_S), 0, 1 / *rate_hz);
		CHECK_NEAR(bench.last.time_s, 58, 2);
	}
}

TEST(pan_tompkins_follows_the_simulated_heart)
{
	FOR_EACH(rate_hz, 128, 250, 1000)
		FOR_EACH(heart, 35, 72, 120, 200) {
			RIG rig = rig_new(*rate_hz, "ecg", ALONE, *heart);

			rig_set(rig, VITALS_SIM_PULSE_RATE, *heart);
			rig_run_until(rig, 25);
			CHECK_STEADY(rig, VITALS_HEART_RATE, 13, *heart, 0.03 * *heart);
			CHECK_NEAR(rig_count_beats(rig, VITALS_ROLE_ECG, 9, 24), *heart / 4, 1.01);
		}
}
