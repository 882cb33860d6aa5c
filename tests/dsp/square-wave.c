// SPDX-License-Identifier: MIT
#include <errno.h>

#include "libvitals/dsp/filter/fir.h"
#include "libvitals/dsp/ppg/square-wave-window.h"
#include "libvitals/dsp/settings.h"
#include "tests/dsp/rig.h"

/* Fills the line with a cosine whose crest is sample CREST. */
#define CREST 200
static void play_tone(struct delay_line *line, double tone_hz, double rate_hz)
{
	delay_line_fill(line, 0);
	for (int i = -CREST; i <= CREST; i++)
		delay_line_push(line, cos(2 * M_PI * tone_hz * i / rate_hz));
}

static double fir_gain(const struct fir *fir, double tone_hz, double rate_hz)
{
	struct delay_line line;

	play_tone(&line, tone_hz, rate_hz);
	return fir_at(fir, &line, CREST);
}

TEST(the_fir_filter_passes_the_pulse_halves_4_hz_and_stops_the_rest)
{
	FOR_EACH(rate_hz, 20, 50, 70) {
		struct fir fir;

		fir_low_pass(&fir, 4, lround(0.3 * *rate_hz), *rate_hz);
		CHECK_NEAR(fir_gain(&fir, 0, *rate_hz), 1, 1e-6);
		CHECK_NEAR(fir_gain(&fir, 1.2, *rate_hz), 1, 0.01);
		CHECK_NEAR(fir_gain(&fir, 4, *rate_hz), 0.5, 0.01);
		for (int tone_hz = 7; tone_hz <= *rate_hz / 2; tone_hz++)
			CHECK_NEAR(fir_gain(&fir, tone_hz, *rate_hz), 0, 0.01);
	}
}

TEST(the_steepest_rise_is_found_between_samples)
{
	struct delay_line line;

	play_tone(&line, 1.2, 50);
	CHECK_NEAR(delay_line_steepest(&line, CREST - 20, CREST), CREST - 50 / 1.2 / 4, 0.02);
}

TEST(the_correlation_of_an_impulse_is_the_square_window)
{
	static const double SIGNS[] = { 0, -1, -1, 1, 1, 1, 1, -1, -1, 0 };
	struct square_window window = { .quarter = 2 };
	struct delay_line line;

	delay_line_fill(&line, 0);
	for (int i = 0; i < 20; i++)
		delay_line_push(&line, i == 5 ? 4 : 0);
	for (size_t i = 0; i < ARRAY_SIZE(SIGNS); i++)
		CHECK_EQUAL(square_window_correlate(&window, &line, i), SIGNS[i]);
}

TEST(the_correlation_ignores_level_drift_and_the_second_harmonic)
{
	struct square_window window = { .quarter = 10 };
	struct delay_line line;

	play_tone(&line, 1, 40);
	CHECK_NEAR(square_window_correlate(&window, &line, CREST), 4 / M_PI, 0.01);
	play_tone(&line, 2, 40);
	CHECK_NEAR(square_window_correlate(&window, &line, CREST), 0, 1e-6);
	for (int i = 0; i < 40; i++)
		delay_line_push(&line, 1000 + 3 * i);
	CHECK_EQUAL(square_window_correlate(&window, &line, line.newest - 20), 0);
}

TEST(the_width_follows_the_pulse_within_its_limits)
{
	struct vitals_settings settings;
	struct square_window window;

	settings_init(&settings);
	settings.square_wave.width = 1;
	square_window_init(&window, &settings.square_wave, 5000, 50);
	FOR_EACH(cycle_s, 1.2, 0.4, 2, 0.8, 0.12) {
		for (int i = 0; i < 50 * 20; i++)
			square_window_follow(&window, 5000 + sin(2 * M_PI * i / 50 / *cycle_s));
		CHECK_NEAR(window.quarter, CLAMP(*cycle_s, 0.24, 1.5) * 50 / 4, 0.5);
	}
}

static void add_tremor(_unused_ struct rig *rig, float *frame, double time_s)
{
	frame[0] += 5000 * sin(2 * M_PI * 9 * time_s);
}

static void add_drift(_unused_ struct rig *rig, float *frame, double time_s)
{
	frame[0] += 20000 * sin(2 * M_PI * 0.15 * time_s);
}

/* The width is fixed: drift this large would also mislead the threshold that sets it. */
static bool copes(const char *filters, void (*tamper)(struct rig *, float *, double))
{
	char settings[256];

	snprintf(settings, sizeof(settings),
		 "ppg.method=square-wave;quality.method=none;square_wave.filters=%s;"
		 "square_wave.min_width_ms=640;square_wave.max_width_ms=640",
		 filters);

	RIG rig = rig_new(50, "ir", settings, 1);

	rig->tamper = tamper;
	rig_run_until(rig, 25);
	return rig_seconds_shown(rig, VITALS_PULSE_RATE, 16) == 10 &&
	       rig_worst_error(rig, VITALS_PULSE_RATE, 16, 72) < 3;
}

TEST(each_filter_removes_what_the_other_lets_through)
{
	CHECK(copes("both", add_tremor) && copes("both", add_drift), "both filters fail");
	CHECK(copes("fir", add_tremor), "the FIR filter passes tremor");
	CHECK(!copes("fir", add_drift), "the correlation is still on");
	CHECK(copes("correlation", add_drift), "the correlation passes drift");
	CHECK(!copes("correlation", add_tremor), "the FIR filter is still on");
}

static void check_refused(const char *key, const char *value, const char *remedy)
{
	static const enum vitals_role ROLE = VITALS_ROLE_PPG;
	struct vitals_settings settings;
	struct vitals_monitor *monitor;
	struct vitals_error error;

	settings_init(&settings);
	settings.ppg.method = PPG_SQUARE_WAVE;
	REQUIRE(vitals_settings_set(&settings, key, value, NULL) == 0);
	REQUIRE(vitals_monitor_new(&monitor, 25, &ROLE, 1, &settings, &error) == -EINVAL);
	CHECK_CONTAINS(error.message, key);
	CHECK_CONTAINS(error.message, remedy);
}

TEST(parameters_that_cannot_work_together_are_refused)
{
	check_refused("square_wave.cutoff_hz", "15", "less than 12.5");
	check_refused("square_wave.min_width_ms", "1800", "at most 1500");
}
