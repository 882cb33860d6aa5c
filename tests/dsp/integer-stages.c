// SPDX-License-Identifier: MIT
#include "libvitals/dsp/integer/host/design.h"
#include "libvitals/dsp/integer/host/feed.h"
#include "libvitals/dsp/integer/stages.h"
#include "libvitals/sim/random.h"
#include "tests/dsp/rig.h"

#define FULL_SCALE (1 << 23)

static int32_t random_sample(uint64_t *random)
{
	return floor((2 * random_uniform(random) - 1) * FULL_SCALE);
}

TEST(fixed_point_products_and_fractions_are_right_to_the_last_bit)
{
	uint64_t random = 1;

	for (int i = 0; i < 1000; i++) {
		int32_t value = random_sample(&random), factor = random_sample(&random);
		uint32_t numerator = int_magnitude(value), denominator = numerator + 1 + i * i * i;

		CHECK_NEAR(int_multiply(value, factor), (double)value * factor / INT_Q16_ONE, 0.5);
		CHECK(int_fraction(numerator, denominator, 24) ==
			      ((uint64_t)numerator << 24) / denominator,
		      "%u / %u", numerator, denominator);
	}
}

TEST(the_recursive_lowpass_equals_a_triangle_and_never_drifts)
{
	int32_t memory[INT_NOTE_LOWPASS_WORDS], past[11] = { 0 };
	struct int_iir iir;
	uint64_t random = 2;
	double worst = 0;

	int_iir_init(&iir, &int_note_lowpass, memory);
	for (int n = 11; n < 100000; n++) {
		double sum = 0;

		past[n % 11] = random_sample(&random);
		for (int age = 0; age < 11; age++)
			sum += (6.0 - abs(age - 5)) * past[(n - age) % 11];
		worst = fmax(worst, fabs(int_iir_step(&iir, past[n % 11]) -
					 sum * int_note_lowpass.k / INT_Q16_ONE));
	}
	CHECK_NEAR(worst, 0, 0.5);
	CHECK_NEAR(36.0 * int_note_lowpass.k / INT_Q16_ONE, 1, 0.001);
}

TEST(the_highpass_gives_the_middle_less_the_mean_at_any_level)
{
	/* At the last level, the sum of the window wraps. */
	FOR_EACH(level, 0, -FULL_SCALE, 2 * FULL_SCALE) {
		struct int_highpass highpass;
		int32_t memory[200];

		int_highpass_init(&highpass, ARRAY_SIZE(memory), memory);
		for (int n = 0; n < 200; n++)
			int_highpass_step(&highpass, *level);
		CHECK_EQUAL(highpass.mean, *level);
		for (int n = 0; n < 210; n++) {
			int expected = (n == 99 ? 2000 : 0) - (n < 200 ? 10 : 0);

			CHECK_NEAR(int_highpass_step(&highpass, *level + (n ? 0 : 2000)), expected,
				   abs(expected) * 0.002);
		}
	}
}

TEST(the_derivative_has_five_points)
{
	struct int_derivative derivative;
	int32_t impulse = 1;

	int_derivative_init(&derivative);
	FOR_EACH(expected, 2, 1, 0, -1, -2, 0) {
		CHECK_EQUAL(int_derivative_step(&derivative, impulse), *expected);
		impulse = 0;
	}
}

TEST(a_band_starts_without_a_transient)
{
	int32_t memory[INT_NOTE_LOWPASS_WORDS + 50];
	struct int_band band;

	REQUIRE(int_band_init(&band, &int_note_lowpass, 50, memory) == memory + ARRAY_SIZE(memory));
	for (int n = 0; n < 100; n++) {
		CHECK_EQUAL(int_band_step(&band, FULL_SCALE - 1), 0);
		CHECK_EQUAL(int_band_level(&band), FULL_SCALE - 1);
	}
}

static int design(struct chain_design *result, struct number_list b, struct number_list a)
{
	struct chain_wish wish = { "test", &b, &a, 200, 1, 155, 0.5, 2, 200, false };

	return chain_design_init(result, &wish, NULL);
}

TEST(fractional_coefficients_give_their_textbook_response)
{
	/* Butterworth, 3 dB down at a tenth of the rate. */
	struct number_list b = { 3, { 0.0674553, 0.1349105, 0.0674553 } };
	struct number_list a = { 3, { 1, -1.1429805, 0.4128016 } };
	struct chain_design butterworth;
	struct int_iir iir;
	int32_t memory[5];
	double power = 0;

	REQUIRE(design(&butterworth, b, a) == 0);
	int_iir_init(&iir, &butterworth.lowpass, memory);
	for (int n = 0; n < 200; n++) {
		double output = int_iir_step(&iir, 1e6 * sin(2 * M_PI * n / 10)) / 1e6;

		power += n >= 100 ? 2 * output * output / 100 : 0;
	}
	CHECK_NEAR(power, 0.5, 0.001);
	CHECK_NEAR(butterworth.lowpass_delay, 2.176, 0.01);
}

TEST(filters_that_would_drift_ring_or_block_the_level_are_refused)
{
	static const struct number_list BAD[][2] = {
		{ { 1, { 1 } }, { 2, { 1, -1 } } },
		{ { 1, { 1 } }, { 2, { 1e-300, 1e6 } } },
		{ { 1, { 1 } }, { 2, { 0, 1 } } },
		{ { 1, { 0 } }, { 1, { 1 } } },
		{ { 2, { 1, -1 } }, { 1, { 1 } } },
		{ { 4, { 0.3, 0, 0, -0.3 } }, { 2, { 1, -1 } } },
		{ { 1, { 1e-320 } }, { 1, { 1 } } },
	};
	struct chain_design result;

	for (size_t i = 0; i < ARRAY_SIZE(BAD); i++)
		CHECK(design(&result, BAD[i][0], BAD[i][1]) < 0, "filter %zu was accepted", i);
}

TEST(the_feed_resamples_without_shifting_time)
{
	FOR_EACH(rate_hz, 20, 125, 200, 499.3, 4000) {
		struct feed feed;
		float ramp = 100;
		double worst = 0;
		int32_t sample;

		feed_init(&feed, *rate_hz, 200, 1, true);
		feed_restart(&feed, &ramp, 100);
		for (int n = 0; n < 10 * *rate_hz; n++) {
			ramp = 100 + n / *rate_hz;
			feed_push(&feed, &ramp);
			while (feed_pull(&feed, &sample) != FEED_EMPTY)
				if (n > *rate_hz)
					worst = fmax(worst, fabs(sample / feed.channels[0].gain -
								 feed_time_s(&feed, 0)));
		}
		CHECK_NEAR(feed.n_outputs, 2000, 1);
		CHECK_NEAR(worst, 0, 0.0002);
	}
}
