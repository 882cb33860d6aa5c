// SPDX-License-Identifier: MIT
#include <math.h>

#include "common/macro.h"
#include "daemon/sources/iio/aligner.h"
#include "tests/support/harness.h"

/* As in the table ACBC: one signal in every scan, two that take turns, and one in every other. */
static const uint32_t FRESH_IN[] = { 0xf, 0x1, 0x4, 0xa };

static float ramp(size_t signal, uint32_t number)
{
	return (signal + 1.f) * (int32_t)number;
}

static const struct scan *push(struct aligner *aligner, uint32_t number)
{
	struct scan scan = { .number = number, .time = 5000 * (usec_t)number };

	for (size_t i = 0; i < ARRAY_SIZE(FRESH_IN); i++)
		scan.values[i] = FRESH_IN[i] >> number % 4 & 1 ? ramp(i, number) : NAN;
	return aligner_push(aligner, &scan);
}

TEST(signals_that_take_turns_come_out_on_one_time_base)
{
	struct aligner aligner;
	uint32_t first = UINT32_MAX - 19, expected = first;

	aligner_init(&aligner, ARRAY_SIZE(FRESH_IN), 4);
	for (uint32_t number = first; number != 40; number++) {
		const struct scan *scan = push(&aligner, number);

		if (!scan)
			continue;
		CHECK_EQUAL(scan->number, expected++);
		CHECK_EQUAL(scan->time, 5000. * scan->number);
		for (size_t i = 0; scan->number - first >= 2 && i < ARRAY_SIZE(FRESH_IN); i++)
			CHECK_NEAR(scan->values[i], ramp(i, scan->number), 1e-4);
	}
	CHECK_EQUAL(expected, 37);
}

TEST(no_line_is_drawn_across_lost_scans_and_no_scan_is_dropped)
{
	struct aligner aligner;
	int n_scans = 0, n_blank = 0;

	aligner_init(&aligner, ARRAY_SIZE(FRESH_IN), 4);
	for (uint32_t number = 0; number < 43; number += number == 17 ? 6 : 1) {
		const struct scan *scan = push(&aligner, number);

		for (size_t i = 0; scan && scan->number > 2 && i < ARRAY_SIZE(FRESH_IN); i++) {
			n_blank += isnan(scan->values[i]) ? 1 : 0;
			CHECK(!(fabsf(scan->values[i] - ramp(i, scan->number)) > 1e-4f),
			      "signal %zu is wrong in scan %u", i, scan->number);
		}
		n_scans += scan ? 1 : 0;
	}
	CHECK_EQUAL(n_scans, 18 + 20 - 3);
	/* Signal 1 in scans 17 and 23; signal 2 in 15 to 17 and 23 to 25. */
	CHECK_EQUAL(n_blank, 8);
}

TEST(a_round_of_one_delays_nothing)
{
	struct scan scan = { .number = 7, .values = { 3 } };
	struct aligner aligner;

	aligner_init(&aligner, 1, 1);

	const struct scan *out = aligner_push(&aligner, &scan);

	REQUIRE(out);
	CHECK_EQUAL(out->number, 7);
	CHECK_EQUAL(out->values[0], 3);
}
