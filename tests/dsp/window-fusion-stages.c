// SPDX-License-Identifier: MIT
#include "libvitals/dsp/ppg/window-fusion/crossings.h"
#include "libvitals/dsp/ppg/window-fusion/fused-rate.h"
#include "libvitals/dsp/ppg/window-fusion/perfusion.h"
#include "libvitals/dsp/ppg/window-fusion/resampler.h"
#include "libvitals/dsp/ppg/window-fusion/saturation.h"
#include "libvitals/dsp/ppg/window-fusion/smoother.h"
#include "libvitals/dsp/ppg/window-fusion/window.h"
#include "tests/dsp/rig.h"

#define BUFFER_LENGTH 350

static struct vitals_settings defaults(void)
{
	struct vitals_settings settings;

	settings_init(&settings);
	return settings;
}

static struct light light_of(double value)
{
	return (struct light){ { value } };
}

static double parabola(double x)
{
	return 5 + 3 * x - 0.1 * x * x;
}

TEST(the_savitzky_golay_filter_keeps_a_parabola_whole_or_halved)
{
	struct vitals_settings settings = defaults();
	struct smoother smoother;

	settings.window_fusion.average_ms = 0;
	FOR_EACH(rate_hz, 50, 100) {
		smoother_init(&smoother, &settings.window_fusion, *rate_hz);
		CHECK_EQUAL(smoother.n_taps, 0.16 * *rate_hz);
		for (int i = 0; i < 60; i++) {
			struct light in = light_of(parabola(i)),
				     out = smoother_step(&smoother, &in);

			smoother_follow(&smoother, i < 40 ? 60 : 180);
			if (i >= 16)
				CHECK_NEAR(out.value[0], parabola(i - smoother_delay(&smoother)),
					   1e-4);
		}
		smoother_follow(&smoother, 60);
		CHECK(smoother_noise_share(&smoother) < 0.4, "it does not smooth");
	}
}

TEST(the_average_is_halved_above_120_and_restored_below_110)
{
	static const double STEPS[][2] = { { 119, 1 }, { 121, 2 }, { 111, 2 },
					   { NAN, 2 }, { 109, 1 }, { 119, 1 } };
	struct vitals_settings settings = defaults();
	struct smoother smoother;

	settings.window_fusion.fit_ms = 0;
	FOR_EACH(n_averaged, 4, 8) {
		smoother_init(&smoother, &settings.window_fusion, 12.5 * *n_averaged);
		for (size_t i = 0; i < ARRAY_SIZE(STEPS); i++) {
			smoother_follow(&smoother, STEPS[i][0]);
			CHECK_EQUAL(smoother_noise_share(&smoother), STEPS[i][1] / *n_averaged);
		}
	}
}

TEST(any_rate_is_brought_to_50_or_100_hz_on_time)
{
	FOR_EACH(rate_hz, 20, 24.95, 50, 64, 100, 125, 4000) {
		struct light frame = light_of(0), samples[RESAMPLER_MAX_SAMPLES];
		struct resampler resampler;
		double worst_s = 0;
		size_t total = 0;

		resampler_init(&resampler, *rate_hz, false);
		resampler_restart(&resampler, &frame);
		for (int i = 0; i < 4 * *rate_hz; i++) {
			frame = light_of(i / *rate_hz);

			size_t n = resampler_push(&resampler, &frame, samples);

			for (size_t k = 0; k < n; k++, total++)
				if (total > RESAMPLER_MAX_SAMPLES)
					worst_s = fmax(worst_s, fabs(resampler.first_sample_s +
								     total / resampler.rate_hz -
								     samples[k].value[0]));
		}
		CHECK_NEAR(total, *rate_hz < 75 ? 200 : 400, 1);
		CHECK_NEAR(worst_s, 0, 1e-5);
	}
}

TEST(the_wave_loses_a_slope_and_keeps_a_cycle_as_long_as_the_baseline)
{
	struct history history = { .reach = 32 };

	for (int i = 0; i < 1000; i++) {
		struct light light = light_of(1000 + 2 * i + 10 * sin(2 * M_PI * i / 64));

		history_add(&history, &light);
	}
	CHECK_NEAR(history_wave_at(&history, LIGHT_PULSE, 14 * 64 + 16), 10, 0.001);
	CHECK_NEAR(history_deviation(&history, LIGHT_PULSE, 320), 20 / M_PI, 0.01);
	CHECK(isnan(history_level(&history, LIGHT_PULSE, 500, 100)), "forgotten light has a level");
}

static double bump(double x, double centre)
{
	return exp(-(x - centre) * (x - centre) / 30);
}

/* A cycle of 100 samples, with a second peak and a second valley 25 after the first of each. */
static double notched(int position, double second_peak, double second_valley)
{
	double x = position % 100;

	return bump(x, 12) + second_peak * bump(x, 37) - bump(x, 62) - second_valley * bump(x, 87);
}

static double notched_period(double second_peak, double second_valley, double debounce)
{
	float wave[BUFFER_LENGTH];

	for (int i = 0; i < BUFFER_LENGTH; i++)
		wave[i] = notched(i, second_peak, second_valley);
	return crossings_period(wave, BUFFER_LENGTH, 0.333, debounce);
}

TEST(the_threshold_that_is_crossed_less_often_decides)
{
	CHECK_NEAR(notched_period(0.2, 0.2, 0), 100, 0.01);
	CHECK_NEAR(notched_period(0.6, 0.2, 0), 100, 0.01);
	CHECK_NEAR(notched_period(0.2, 0.6, 0), 100, 0.01);
}

TEST(debouncing_ignores_a_notch_that_crosses_both_thresholds)
{
	CHECK_NEAR(notched_period(0.6, 0.6, 0), 50, 5);
	CHECK_NEAR(notched_period(0.6, 0.6, 50), 100, 0.01);
}

TEST(a_flat_wave_has_no_period)
{
	float wave[BUFFER_LENGTH] = { 0 };

	CHECK(isnan(crossings_period(wave, BUFFER_LENGTH, 0.333, 0)), "it has one");
}

static int count_window_beats(double width, struct window_beat *last)
{
	struct history history = { .reach = 50 };
	struct window window;
	int n = 0;

	window_restart(&window);
	for (int i = 0; i < 1300; i++) {
		struct light light = light_of(notched(i, 0.6, 0.6));

		history_add(&history, &light);
		n += window_step(&window, &history, width, last) && i >= 300;
	}
	return n;
}

TEST(only_a_valley_that_lasts_a_whole_window_is_a_beat)
{
	struct window_beat beat = { 0 };

	CHECK_EQUAL(count_window_beats(NAN, &beat), 0);
	CHECK_EQUAL(count_window_beats(15, &beat), 30);
	CHECK_EQUAL(count_window_beats(67, &beat), 10);
	CHECK_EQUAL(beat.valley_at % 100, 62);
	CHECK_EQUAL(beat.peak_at % 100, 12);
	CHECK_NEAR(beat.peak - beat.valley, 2, 0.01);
	CHECK_NEAR(fmod(beat.steepest_at, 100), 62 - sqrt(15), 0.2);
}

TEST(the_window_rate_is_used_within_a_quarter_of_the_crossing_rate)
{
	static const double CASES[][2] = { { 98, 98 }, { 62, 62 },  { 102, 80 },
					   { 58, 80 }, { 160, 80 }, { NAN, 80 } };
	struct vitals_settings settings = defaults();
	struct fused_rate rate;

	for (size_t i = 0; i < ARRAY_SIZE(CASES); i++) {
		fused_rate_init(&rate, &settings.window_fusion);
		fused_rate_take_interval(&rate, 60 / CASES[i][0]);
		fused_rate_update(&rate, 80, false);
		CHECK_NEAR(rate.per_minute, CASES[i][1], 1e-6);
		for (int later = 0; later < 5; later++)
			fused_rate_update(&rate, 80, false);
		CHECK_EQUAL(rate.per_minute, 80);
	}
}

TEST(debouncing_stops_at_140_and_a_freeze_holds_the_average)
{
	struct vitals_settings settings = defaults();
	struct fused_rate rate;

	fused_rate_init(&rate, &settings.window_fusion);
	fused_rate_update(&rate, 120, false);
	CHECK_NEAR(fused_rate_debounce_s(&rate), 0.25, 1e-9);
	for (int i = 0; i < 10; i++)
		fused_rate_update(&rate, 141, true);
	CHECK_EQUAL(fused_rate_debounce_s(&rate), 0);
	CHECK_EQUAL(rate.average.mean, 120);
}

static const char *perfusion_verdict(double percent, double variation)
{
	struct vitals_settings settings = defaults();
	struct perfusion perfusion;

	perfusion_init(&perfusion, &settings.window_fusion);
	for (int i = 0; i < 20; i++)
		perfusion_update(&perfusion, percent * (1 + (i % 2 ? variation : -variation)), NAN);
	return vitals_status_name(perfusion.status);
}

TEST(faint_or_unsteady_perfusion_freezes_the_estimates)
{
	CHECK_TEXT(perfusion_verdict(0.04, 0), "low-perfusion");
	CHECK_TEXT(perfusion_verdict(0.1, 0.15), "ok");
	CHECK_TEXT(perfusion_verdict(0.1, 0.25), "low-perfusion");
	CHECK_TEXT(perfusion_verdict(1, 0.25), "ok");
	CHECK_TEXT(perfusion_verdict(1, 0.35), "noisy");
}

TEST(a_long_freeze_resets_once)
{
	struct vitals_settings settings = defaults();
	struct perfusion perfusion;

	perfusion_init(&perfusion, &settings.window_fusion);
	for (int i = 0; i < 30; i++)
		CHECK_EQUAL(perfusion_update(&perfusion, 0.01, NAN), i == 10);
}

/* Red as given, against infrared that has 100 for both sizes, at half the level. */
static struct ppg_readings feed(struct saturation *saturation, int n, double red_deviation,
				double red_height, double pressure)
{
	struct colour red = { 2e5, 2 * red_deviation, 2 * red_height }, ir = { 1e5, 100, 100 };
	struct ppg_readings readings;

	while (n--)
		saturation_update(saturation, red, ir, 1, pressure);
	saturation_read(saturation, VITALS_STATUS_NOISY, &readings);
	return readings;
}

TEST(spo2_rises_faster_than_it_falls)
{
	struct vitals_settings settings = defaults();
	struct saturation saturation;

	saturation_init(&saturation, &settings);
	CHECK_NEAR(feed(&saturation, 20, 80, 80, 1).spo2.value, 90, 1e-4);
	CHECK_NEAR(feed(&saturation, 4, 104, 104, 1).spo2.value, 90, 1e-4);
	CHECK_NEAR(feed(&saturation, 4, 56, 56, 1).spo2.value, 90 + 6 * 4 / 20.0, 1e-4);
	/* A fall that lasts is believed. */
	CHECK_NEAR(feed(&saturation, 8, 120, 120, 1).spo2.value, 80, 1e-4);
}

TEST(the_steadier_ratio_is_used)
{
	struct vitals_settings settings = defaults();
	struct saturation saturation;

	saturation_init(&saturation, &settings);
	CHECK_NEAR(feed(&saturation, 20, 50, 60, 1).ratio.value, 0.5, 1e-6);
	CHECK_NEAR(feed(&saturation, 5, 52, 60, 1).ratio.value, 0.6, 1e-6);
	CHECK_NEAR(feed(&saturation, 5, 52, 65, 1).ratio.value, 0.51, 1e-6);
	CHECK_NEAR(feed(&saturation, 20, 50, NAN, 1).ratio.value, 0.5, 1e-6);
}

TEST(pressure_adds_to_spo2_beyond_its_onset)
{
	struct vitals_settings settings = defaults();
	struct saturation saturation;

	settings.spo2.pressure_gain = 4;
	settings.spo2.pressure_onset = 1.2;
	saturation_init(&saturation, &settings);
	CHECK_NEAR(feed(&saturation, 20, 80, 80, 1.1).spo2.value, 90, 1e-4);
	CHECK_NEAR(feed(&saturation, 30, 80, 80, 1.7).spo2.value, 92, 1e-4);
	CHECK_NEAR(feed(&saturation, 1, 80, 80, 1.7).ratio.value, 0.8, 1e-6);
	CHECK_TEXT(vitals_status_name(feed(&saturation, 5, 80, 80, NAN).spo2.status), "noisy");
}

TEST(noise_is_taken_away_in_quadrature)
{
	struct vitals_settings settings = defaults();
	struct saturation saturation;

	settings.spo2.noise_red = 2 * 30;
	settings.spo2.noise_ir = 60;
	saturation_init(&saturation, &settings);
	CHECK_NEAR(feed(&saturation, 20, 50, NAN, 1).ratio.value, 40.0 / 80, 1e-6);
	CHECK_NEAR(feed(&saturation, 30, 78, NAN, 1).ratio.value, 72.0 / 80, 1e-6);
	CHECK_TEXT(vitals_status_name(feed(&saturation, 5, 29, NAN, 1).ratio.status), "noisy");
}
