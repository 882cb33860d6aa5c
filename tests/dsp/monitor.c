// SPDX-License-Identifier: MIT
#include <errno.h>
#include <string.h>

#include "libvitals/sim/random.h"
#include "tests/dsp/rig.h"

#define WIDTH 3

static double random_rate_hz(uint64_t *random)
{
	return 25 * pow(20, random_uniform(random));
}

/* Half a minute with two gaps, as frames of NaN. */
static float *troubled_frames(struct rig *rig, size_t n_frames)
{
	float *frames = calloc(n_frames, WIDTH * sizeof(float));

	REQUIRE(frames);
	rig_set(rig, VITALS_SIM_PULSE_RATE, 40 + 140 * random_uniform(&rig->random));
	vitals_sim_read(rig->sim, frames, n_frames);
	for (int gap = 0; gap < 2; gap++) {
		size_t first = random_bits(&rig->random) % n_frames;
		size_t end = first + 3 * rig->rate_hz * pow(random_uniform(&rig->random), 2);

		for (size_t i = first * WIDTH; i < MIN(end, n_frames) * WIDTH; i++)
			frames[i] = NAN;
	}
	return frames;
}

TEST(neither_block_size_nor_skipping_changes_the_output)
{
	for (uint64_t seed = 0; seed < 20; seed++) {
		uint64_t random = seed;
		double rate_hz = random_rate_hz(&random);
		RIG whole = rig_new(rate_hz, "ecg red ir", "", seed);
		RIG pieces = rig_new(rate_hz, "ecg red ir", "", seed);
		size_t n_frames = 30 * rate_hz;
		_cleanup_(freep) float *frames = troubled_frames(whole, n_frames);

		vitals_monitor_push(whole->monitor, frames, n_frames);
		for (size_t done = 0, n; done < n_frames; done += n) {
			const float *next = frames + done * WIDTH;
			size_t most = 1 + random_bits(&random) % (seed % 2 ? 3 : 700);

			for (n = 1; n < MIN(most, n_frames - done) &&
				    !isnan(next[n * WIDTH]) == !isnan(next[0]);)
				n++;
			if (isnan(next[0]))
				vitals_monitor_skip(pieces->monitor, n);
			else
				vitals_monitor_push(pieces->monitor, next, n);
		}
		CHECK(whole->said.n_beats > 5, "too few beats to compare with seed %d", (int)seed);
		CHECK(transcripts_equal(&whole->said, &pieces->said), "seed %d differs", (int)seed);
	}
}

static void garble(struct rig *rig, float *frame, double time_s)
{
	uint64_t second = (uint64_t)time_s ^ (uint64_t)rig->amount << 8;
	uint64_t manner = random_bits(&second) % 4;

	for (size_t i = 0; i < rig->width; i++) {
		uint32_t bits = random_bits(&rig->random);

		if (manner == 0)
			memcpy(&frame[i], &bits, sizeof(bits));
		else if (manner == 1)
			frame[i] *= 1e-38f * (bits % 3);
		else if (manner == 2)
			frame[i] = (bits % 2 ? 9e14f : 8e14f) * (bits % 64 ? 1 : -1);
	}
}

TEST(the_monitor_recovers_from_any_floats)
{
	static const char *const LAYOUTS[] = { "ecg red ir", "ppg", "ir ambient", "ppg red ir" };

	for (uint64_t seed = 0; seed < 24; seed++) {
		uint64_t random = seed;
		RIG rig = rig_new(random_rate_hz(&random), LAYOUTS[seed % 4], "", seed);

		rig->tamper = garble;
		rig->amount = seed;
		rig_run_until(rig, 20);
		rig->tamper = NULL;
		rig_run_until(rig, 50);
		CHECK_STEADY(rig, VITALS_PULSE_RATE, 45, 72, 2);
	}
}

TEST(quantities_without_their_signals_say_so)
{
	RIG shape = rig_new(100, "ppg", "", 1);
	RIG one_colour = rig_new(100, "ir", "", 1);

	CHECK_TEXT(rig_status(shape, VITALS_PULSE_RATE), "settling");
	rig_run_until(shape, 10);
	rig_run_until(one_colour, 10);
	CHECK_TEXT(rig_status(shape, VITALS_PULSE_RATE), "ok");
	CHECK_TEXT(rig_status(shape, VITALS_HEART_RATE), "no-channel");
	CHECK_TEXT(rig_status(shape, VITALS_PERFUSION_INDEX), "no-channel");
	CHECK_TEXT(rig_status(one_colour, VITALS_PERFUSION_INDEX), "ok");
	CHECK_TEXT(rig_status(one_colour, VITALS_SPO2), "no-channel");
	CHECK_TEXT(rig_status(one_colour, 1000), "no-channel");
}

TEST(absurd_rates_are_refused)
{
	static const enum vitals_role ROLE = VITALS_ROLE_PPG;
	RIG rig = rig_new(100, "ppg", "", 1);

	FOR_EACH(rate_hz, 0, -100, 19, 4001, 1e300, NAN, INFINITY) {
		struct vitals_monitor *monitor;
		struct vitals_error error;

		CHECK_EQUAL(vitals_monitor_new(&monitor, *rate_hz, &ROLE, 1, NULL, &error),
			    -EINVAL);
		CHECK_CONTAINS(error.message, "sample at 20 to 4000 Hz");
		CHECK_EQUAL(vitals_monitor_set_true_rate(rig->monitor, *rate_hz), -ERANGE);
	}
}

TEST(bad_layouts_are_refused)
{
	static const enum vitals_role ROLES[] = { VITALS_ROLE_IR, VITALS_ROLE_IR, 99 };
	struct vitals_monitor *monitor;
	struct vitals_error error;

	CHECK_EQUAL(vitals_monitor_new(&monitor, 100, ROLES, 0, NULL, NULL), -EINVAL);
	CHECK_EQUAL(vitals_monitor_new(&monitor, 100, ROLES, 2, NULL, &error), -EINVAL);
	CHECK_CONTAINS(error.message, "two signals have the role ir");
	CHECK_EQUAL(vitals_monitor_new(&monitor, 100, ROLES + 1, 2, NULL, &error), -EINVAL);
	CHECK_CONTAINS(error.message, "unknown role 99");
}
