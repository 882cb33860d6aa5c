// SPDX-License-Identifier: MIT
#include "libvitals/dsp/filter/decimator.h"
#include "libvitals/sim/random.h"
#include "tests/dsp/rig.h"

#define N_CODES 4096
#define N_BURSTS 4000
/* Enough to smear the steps; any more only adds itself. In steps, RMS. */
static const double DITHER = 0.45;

static double convert(double input, double noise, uint64_t *random)
{
	double code = round(input + noise * random_normal(random));

	return CLAMP(code, 0, N_CODES - 1);
}

/*
 * 20 log10(2^ENOB) of a 12-bit converter. Each burst has its own level, anywhere in the range, and
 * the error is taken against that level, so steps count against it as much as noise does.
 */
static double dynamic_range_db(unsigned factor, double noise)
{
	struct decimator decimator = decimator_by(factor);
	uint64_t random = 1;
	double squares = 0, out;

	for (int burst = 0; burst < N_BURSTS; burst++) {
		double level = 8 + (N_CODES - 16) * random_uniform(&random);

		while (!decimator_step(&decimator, convert(level, noise, &random), &out))
			;
		squares += (out - level) * (out - level);
	}
	/* An ideal converter errs by a step over the root of 12. */
	return 20 * log10(N_CODES / sqrt(12 * squares / N_BURSTS));
}

TEST(a_noisy_12_bit_converter_reaches_90_db_when_oversampled_256_fold)
{
	double range_db = dynamic_range_db(256, DITHER);

	CHECK(range_db >= 90 && range_db < 92, "it reaches %.1f dB", range_db);
}

TEST(without_oversampling_the_noise_only_costs_range)
{
	CHECK_NEAR(dynamic_range_db(1, 0), 72.2, 0.3);
	CHECK_NEAR(dynamic_range_db(1, DITHER), 66.9, 0.3);
}

TEST(without_noise_oversampling_gains_nothing)
{
	CHECK_NEAR(dynamic_range_db(256, 0), 72.2, 0.3);
}

TEST(four_times_the_conversions_give_one_more_bit)
{
	FOR_EACH(factor, 1, 4, 16)
		CHECK_NEAR(dynamic_range_db(4 * *factor, 1) - dynamic_range_db(*factor, 1), 6, 0.4);
}

TEST(a_ramp_comes_out_late_by_the_stated_delay)
{
	struct decimator decimator = decimator_by(8);
	int n_out = 0;
	double out;

	for (int i = 0; i < 83; i++) {
		if (decimator_step(&decimator, i, &out)) {
			CHECK_EQUAL(out, i - decimator_delay(&decimator));
			n_out++;
		}
	}
	CHECK_EQUAL(n_out, 10);
}

TEST(the_factor_is_the_nearest_whole_one)
{
	CHECK_EQUAL(decimator_factor(32000, 125), 256);
	CHECK_EQUAL(decimator_factor(128, 125), 1);
	CHECK_EQUAL(decimator_factor(360, 125), 3);
	CHECK_EQUAL(decimator_factor(20, 125), 1);
}
