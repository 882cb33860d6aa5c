// SPDX-License-Identifier: MIT
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/macro.h"
#include "tests/cli/rig.h"
#include "tests/support/harness.h"
#include "tests/support/process.h"

static const struct {
	const char *name;
	const char *heading;
	double value, tolerance;
} EXPECTED[] = {
	{ "heart_rate", "Heart", 72, 2 },
	{ "pulse_rate", "Pulse", 72, 2 },
	{ "spo2", "SpO2", 97, 1 },
	{ "ratio", NULL, 0.52, 0.02 },
	{ "perfusion_index", "PI", 2, 0.2 },
	{ "respiration_rate", "Resp", 15, 1 },
	{ "rmssd", "RMSSD", 19, 4 },
	{ "sdnn", "SDNN", 15, 3 },
	{ "pleth_variability", "PV", 16, 4 },
	{ "arrival_time", "PAT", 250, 10 },
};

static void check_fits_80_columns(const char *text)
{
	for (size_t length; *text; text += length + 1) {
		length = strcspn(text, "\n");
		CHECK(length <= 80, "too wide: %.*s", (int)length, text);
	}
}

TEST(every_quantity_has_the_same_value_in_every_format)
{
	_cleanup_(process_done) struct process text = {}, jsonl = {}, csv = {};
	const char *path = RECORD(.seconds = 51, .has_ecg = true);

	CHECK_EQUAL(ANALYZE(&text, path), 0);
	CHECK_EQUAL(ANALYZE(&jsonl, path, "--format=jsonl"), 0);
	CHECK_EQUAL(ANALYZE(&csv, path, "--format=csv"), 0);
	check_fits_80_columns(text.out);

	char *header = csv.out, *row = strstr(csv.out, "\n50,"), key[64];

	REQUIRE(row);
	strsep(&header, ",");
	strsep(&row, ",");
	for (size_t i = 0; i < ARRAY_SIZE(EXPECTED); i++) {
		snprintf(key, sizeof(key), "\"%s\":", EXPECTED[i].name);

		double value = number_after(jsonl.out, "\"vitals\",\"t\":50,", key);

		CHECK_NEAR(value, EXPECTED[i].value, EXPECTED[i].tolerance);
		if (EXPECTED[i].heading)
			CHECK_EQUAL(cell(text.out, "0:00:50", EXPECTED[i].heading), value);
		REQUIRE(header && row);
		CHECK_TEXT(strsep(&header, ","), EXPECTED[i].name);
		CHECK_CONTAINS(strsep(&header, ",\n"), "_status");
		CHECK_EQUAL(strtod(strsep(&row, ","), NULL), value);
		CHECK_TEXT(strsep(&row, ",\n"), "ok");
	}
}

TEST(an_irregular_rhythm_has_a_rate_but_no_variability)
{
	_cleanup_(process_done) struct process process = {};
	const char *path = RECORD(.seconds = 61, .has_ecg = true, .is_irregular = true);

	CHECK_EQUAL(ANALYZE(&process, path, "--map=ecg=ecg"), 0);
	CHECK_NEAR(cell(process.out, "0:01:00", "Heart"), 85, 20);
	CHECK_CONTAINS(process.out, "-     -  irregular\n");
	CHECK_CONTAINS(process.out, "RMSSD             no value (irregular).");
	check_fits_80_columns(process.out);
	CHECK_EQUAL(ANALYZE(&process, path, "--format=jsonl"), 0);
	CHECK_CONTAINS(process.out, "\"rmssd\":\"irregular\",\"sdnn\":\"irregular\"");
	CHECK_EQUAL(ANALYZE(&process, path, "--format=csv"), 0);
	CHECK_CONTAINS(process.out, ",,irregular,,irregular,");
}

TEST(a_beats_interval_reaches_every_format_and_spans_no_gap)
{
	_cleanup_(process_done) struct process process = {};
	const char *path = RECORD(.seconds = 30, .gap_from_s = 10, .gap_to_s = 20);
	double before_s = -INFINITY, time_s, interval_s, first_interval_s = NAN;
	int n_intervals = 0;

	CHECK_EQUAL(ANALYZE(&process, path, "--beats", "--format=csv"), 0);

	char *rest = process.out;

	CHECK_TEXT(strsep(&rest, "\n"), "t,source,reported_at,interval");
	for (char *row; *(row = strsep(&rest, "\n")); before_s = time_s) {
		int n_numbers = sscanf(row, "%lf,ppg,%*f,%lf", &time_s, &interval_s);

		/* A beat that the gap cuts short may go without. */
		if (time_s < 9 || time_s > 10)
			CHECK_EQUAL(n_numbers, time_s - before_s < 10 ? 2 : 1);
		if (n_numbers == 2)
			CHECK_NEAR(interval_s, time_s - before_s, 0.0015);
		if (n_numbers == 2 && n_intervals++ == 0)
			first_interval_s = interval_s;
	}
	CHECK(n_intervals >= 15, "only %d intervals", n_intervals);

	CHECK_EQUAL(ANALYZE(&process, path, "--beats", "--format=jsonl"), 0);
	CHECK(!strstr(process.out, "vitals"), "there are readings among the beats");
	CHECK_EQUAL(number_after(process.out, ":null}\n", "\"interval\":"), first_interval_s);
	CHECK_EQUAL(ANALYZE(&process, path, "--beats"), 0);
	CHECK_NEAR(number_after(process.out, " -\n", "ppg"), 1000 * first_interval_s, 1);
}
