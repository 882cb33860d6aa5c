// SPDX-License-Identifier: MIT
#include "libvitals/dsp/filter/outlier.h"
#include "tests/dsp/rig.h"

static struct outlier_filter filter_at_100(double rise, double fall)
{
	struct outlier_filter filter;

	outlier_filter_init(&filter, (struct outlier_rules){ 4, 2, rise, fall, 3 });
	for (int i = 0; i < 4; i++)
		outlier_filter_add(&filter, 100);
	return filter;
}

TEST(the_mean_is_of_the_newest_values)
{
	struct outlier_filter filter;

	outlier_filter_init_open(&filter, 4);
	for (int i = 1; i <= 10; i++) {
		CHECK(outlier_filter_add(&filter, i * i), "%d was left out", i * i);
		CHECK_EQUAL(outlier_filter_is_settled(&filter), i >= 3);
	}
	CHECK_EQUAL(filter.mean, (49 + 64 + 81 + 100) / 4.0);
	CHECK_NEAR(filter.deviation, 19.033, 0.001);
}

TEST(lone_outliers_leave_the_mean_alone)
{
	struct outlier_filter filter = filter_at_100(0.1, 0.1);

	for (int i = 0; i < 10; i++) {
		CHECK(!outlier_filter_add(&filter, 200), "an outlier was taken");
		outlier_filter_add(&filter, 100);
	}
	CHECK_EQUAL(filter.mean, 100);
}

TEST(a_run_of_outliers_becomes_the_new_mean)
{
	struct outlier_filter filter = filter_at_100(0.1, 0.1);

	outlier_filter_add(&filter, 50);
	outlier_filter_add(&filter, 50);
	CHECK_EQUAL(filter.mean, 100);
	outlier_filter_add(&filter, 50);
	CHECK_EQUAL(filter.mean, 50);
	CHECK(!outlier_filter_is_settled(&filter), "one value is trusted");
}

TEST(a_run_of_misses_empties_the_filter)
{
	struct outlier_filter filter = filter_at_100(0.1, 0.1);

	outlier_filter_add(&filter, 0);
	outlier_filter_add(&filter, INFINITY);
	CHECK_EQUAL(filter.mean, 100);
	outlier_filter_add(&filter, NAN);
	CHECK(isnan(filter.mean), "the mean is still %g", filter.mean);
}

TEST(rises_and_falls_have_limits_of_their_own)
{
	struct outlier_filter filter = filter_at_100(0.3, 0.1);

	CHECK(!outlier_filter_add(&filter, 80), "the fall was taken");
	CHECK(outlier_filter_add(&filter, 120), "the rise was left out");
}

TEST(varied_values_widen_the_limits)
{
	struct outlier_filter filter = filter_at_100(0.1, 0.1);

	CHECK(!outlier_filter_add(&filter, 112), "taken among steady values");
	FOR_EACH(value, 108, 93, 108, 93)
		outlier_filter_add(&filter, *value);
	CHECK(outlier_filter_add(&filter, 112), "left out among varied values");
}
