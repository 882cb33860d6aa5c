// SPDX-License-Identifier: MIT
#include "libvitals/dsp/filter/biquad.h"
#include "libvitals/dsp/filter/spectrum.h"
#include "libvitals/dsp/statistics.h"
#include "tests/dsp/rig.h"

struct history {
	double in[2], out[2];
};

static double filter_step(const struct biquad *filter, struct history *past, double in)
{
	double out = filter->b0 * in + filter->b1 * past->in[0] + filter->b2 * past->in[1] -
		     filter->a1 * past->out[0] - filter->a2 * past->out[1];

	*past = (struct history){ { in, past->in[0] }, { out, past->out[0] } };
	return out;
}

static double gain_at(struct biquad filter, double tone_hz, double rate_hz)
{
	struct history state = { 0 };
	double squares = 0;
	int n = 10 * rate_hz;

	for (int i = -n; i < n; i++) {
		double out = filter_step(&filter, &state, sin(2 * M_PI * tone_hz * i / rate_hz));

		squares += i >= 0 ? out * out : 0;
	}
	return sqrt(2 * squares / n);
}

TEST(butterworth_sections_are_3_db_down_at_their_corner)
{
	FOR_EACH(rate_hz, 25, 360, 4000) {
		struct biquad low = biquad_low_pass(5, BUTTERWORTH_2_Q, *rate_hz);
		struct biquad high = biquad_high_pass(5, BUTTERWORTH_2_Q, *rate_hz);

		CHECK_NEAR(gain_at(low, 5, *rate_hz), M_SQRT1_2, 0.001);
		CHECK_NEAR(gain_at(high, 5, *rate_hz), M_SQRT1_2, 0.001);
		CHECK_NEAR(gain_at(low, 0.5, *rate_hz), 1, 0.001);
		CHECK_NEAR(gain_at(high, 0.5, *rate_hz), 0, 0.011);
	}
}

TEST(mains_notches_follow_the_hum_to_where_it_folds)
{
	struct biquad notches[2];

	CHECK_EQUAL(biquad_mains_notches(notches, 7, 1.5, 80), 2);
	CHECK_NEAR(gain_at(notches[0], 50, 80), 0, 1e-6);
	CHECK_NEAR(gain_at(notches[1], 60, 80), 0, 1e-6);
	CHECK_NEAR(gain_at(notches[1], 2, 80), 1, 0.001);
	CHECK_EQUAL(biquad_mains_notches(notches, 7, 1.5, 64), 1);
}

TEST(a_section_reports_how_late_a_ramp_comes_out)
{
	struct biquad filter = biquad_low_pass(8, BUTTERWORTH_4_HIGH_Q, 200);
	struct history state = { 0 };
	double out = 0;

	for (int i = 0; i <= 500; i++)
		out = filter_step(&filter, &state, i);
	CHECK_NEAR(500 - out, biquad_delay(&filter), 1e-6);
}

TEST(the_spectrum_puts_a_tone_in_its_bin)
{
	float samples[200], tuning[32], power[32];

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++)
		samples[i] = 3 * cos(2 * M_PI * 2.5 * i / 25 + 1);
	spectrum_tune(tuning, 32, 0, 0.125, 25);
	spectrum_power(power, tuning, 32, samples, ARRAY_SIZE(samples));
	for (size_t bin = 0; bin < 32; bin++)
		CHECK_NEAR(sqrtf(power[bin]), bin == 20 ? 300 : 0, 0.1);
}

TEST(robust_means_ignore_outliers)
{
	float values[] = { 1000, 2, 4, 3, -1000 };

	CHECK_EQUAL(median(values, 5), 3);
	CHECK_EQUAL(trimmed_mean(values, 5, 0.2f), 3);
	CHECK_EQUAL(quantile(values, 5, 0.375f), 2.5);
	CHECK_EQUAL(quantile(values, 5, 1), 1000);
}
