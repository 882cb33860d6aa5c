// SPDX-License-Identifier: MIT
#include <errno.h>

#include "tests/record/fixture.h"

#define N_ROWS 6000

struct clock {
	const char *name;
	const char *format; /* NULL for a time of day */
	double rate_hz;
	double unit_s;
	double start_s;
	double jitter_s;
	int burst;  /* rows that arrive together */
	int gap_at; /* the first row that is left out */
	int gap_rows;
};

static void print_time(FILE *file, const struct clock *clock, double time_s)
{
	long ms = lround(time_s * 1000);

	if (clock->format) {
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
		fprintf(file, clock->format, time_s / clock->unit_s);
#pragma GCC diagnostic pop
	} else {
		fprintf(file, "2024-03-%02ldT%02ld:%02ld:%02ld.%03ldZ", 1 + ms / 86400000,
			ms / 3600000 % 24, ms / 60000 % 60, ms / 1000 % 60, ms % 1000);
	}
}

static const char *write_timed(const struct clock *clock)
{
	FILE *file = start_file();
	uint64_t seed = 1;

	fprintf(file, "%s,ppg\n", clock->name);
	for (int i = 0; i < N_ROWS; i++) {
		int arrival = clock->burst ? i - i % clock->burst : i;

		if (i >= clock->gap_at && i < clock->gap_at + clock->gap_rows)
			continue;
		print_time(file, clock,
			   clock->start_s + arrival / clock->rate_hz + (i - arrival) * 1e-4 +
				   clock->jitter_s * random_below(&seed, 1000) / 1000);
		fprintf(file, ",%d\n", i % 7);
	}
	return finish_file(file);
}

static const struct clock CLOCKS[] = {
	{ "time", "%.4f", .rate_hz = 24.95, .unit_s = 1 },
	{ "time", "%.0f", .rate_hz = 360, .unit_s = 1e-3 },
	{ "Time (ms)", "%.0f", .rate_hz = 1000, .unit_s = 1e-3 },
	{ "Time (ms)", "%.0f", .rate_hz = 990, .unit_s = 1e-3 },
	{ "timestamp", "%.0f", .rate_hz = 1000, .unit_s = 1e-3, .start_s = 1.7e9 },
	{ "t [\xb5s]", "%.0f", .rate_hz = 499.3, .unit_s = 1e-6, .start_s = 1400 },
	{ "timestamp", "%.0f", .rate_hz = 130, .unit_s = 1e-9, .start_s = 1.7e9 },
	{ "millis", "%.0f", .rate_hz = 100, .unit_s = 1e-3, .jitter_s = 0.008 },
	{ "Time [s]", "%.5g", .rate_hz = 125, .unit_s = 1, .start_s = 70 },
	{ "Time [s]", "%.5g", .rate_hz = 125, .unit_s = 1, .start_s = 970 },
	{ "seconds", "%.0f", .rate_hz = 100, .unit_s = 1, .start_s = 0.37 },
	{ "time_s", "%.4f", .rate_hz = 100, .unit_s = 1, .burst = 17 },
	{ "when", NULL, .rate_hz = 50, .start_s = 86390 },
};

TEST(rough_clocks_give_the_true_rate_and_no_gap)
{
	for (const struct clock *clock = CLOCKS; clock < CLOCKS + ARRAY_SIZE(CLOCKS); clock++) {
		const struct outcome *got = READ_PATH(write_timed(clock));

		CHECK(got->code == 0 && fabs(got->rate_hz / clock->rate_hz - 1) < 1e-3 &&
			      got->n_frames == N_ROWS && got->n_gaps == 0,
		      "clock %td: %g Hz, %zu gaps. %s", clock - CLOCKS, got->rate_hz, got->n_gaps,
		      got->error.message);
	}
}

TEST(a_gap_becomes_lost_frames_inside_or_beyond_the_look_ahead)
{
	for (size_t i = 0; i < 2 * ARRAY_SIZE(CLOCKS); i++) {
		struct clock clock = CLOCKS[i / 2];
		bool is_coarse = strcmp(clock.name, "seconds") == 0;

		clock.gap_at = i % 2 ? 340 : 4080;
		clock.gap_rows = 510;

		const struct outcome *got = READ_PATH(write_timed(&clock));

		CHECK(got->code == 0 && fabs(got->rate_hz / clock.rate_hz - 1) < 2e-3 &&
			      got->n_gaps == 1 && got->first_gap_at == (size_t)clock.gap_at &&
			      fabs((double)got->n_lost - clock.gap_rows) <=
				      (is_coarse ? clock.rate_hz : 10),
		      "case %zu: %g Hz, %zu gaps, %ju lost at %zu. %s", i, got->rate_hz,
		      got->n_gaps, (uintmax_t)got->n_lost, got->first_gap_at, got->error.message);
	}
}

TEST(a_single_lost_frame_is_counted_exactly)
{
	struct clock clock = { "time",	    "%.3f",	   .rate_hz = 125,
			       .unit_s = 1, .gap_at = 100, .gap_rows = 1 };
	const struct outcome *got = READ_PATH(write_timed(&clock));

	CHECK_EQUAL(got->rate_hz, 125);
	CHECK_EQUAL(got->n_lost, 1);
	CHECK_EQUAL(got->first_gap_at, 100);
}

TEST(a_given_rate_overrides_the_times_and_their_gaps)
{
	const struct outcome *got =
		READ_TEXT("time,ppg\n0,1\n0.01,2\n5,3\n5.01,4\n", .rate_hz = 64);

	CHECK_EQUAL(got->rate_hz, 64);
	CHECK_EQUAL(got->n_lost, 0);
}

/* 100 Hz in milliseconds, with `shift_ms` added to the rows from `from` to before `to`. */
static const struct outcome *read_shifted(int from, int to, long long shift_ms)
{
	FILE *file = start_file();

	fputs("time_ms,ppg\n", file);
	for (int i = 0; i < 1000; i++)
		fprintf(file, "%lld,%d\n", 900000 + 10 * i + (i >= from && i < to ? shift_ms : 0),
			i % 7);
	return READ_PATH(finish_file(file));
}

TEST(one_torn_time_is_no_gap)
{
	static const int ROWS[] = { 0, 1, 500, 999 };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(ROWS); i++) {
		const struct outcome *got =
			read_shifted(ROWS[i / 2], ROWS[i / 2] + 1, i % 2 ? -900000 : 5000000);

		CHECK(got->rate_hz == 100 && got->n_lost == 0 && got->n_frames == 1000,
		      "case %zu: %g Hz, %ju lost", i, got->rate_hz, (uintmax_t)got->n_lost);
	}
}

TEST(a_clock_that_is_set_breaks_the_signal_once_and_is_reported)
{
	for (int is_forward = 0; is_forward < 2; is_forward++) {
		const struct outcome *got =
			read_shifted(500, 1000, is_forward ? 1700000000000 : -900000);

		CHECK_EQUAL(got->rate_hz, 100);
		CHECK_EQUAL(got->n_lost, 1);
		CHECK_CONTAINS(got->notes, "the clock jumps in 1 place");
	}
}

TEST(a_rate_that_changes_stops_the_reading)
{
	FILE *file = start_file();

	fputs("time_ms,ppg\n", file);
	for (int i = 0, ms = 0; i < N_ROWS; ms += i++ < 3000 ? 10 : 8)
		fprintf(file, "%d,%d\n", ms, i % 7);

	const struct outcome *got = READ_PATH(finish_file(file));

	CHECK_EQUAL(got->code, -ERANGE);
	CHECK_NEAR(got->n_frames, 3500, 500);
	CHECK_CONTAINS(got->error.message, "the rate changes from 100 Hz");
}

TEST(stamps_and_units_are_read_in_their_usual_spellings)
{
	static const char *const TEXTS[] = {
		"time;ppg\n01.02.2024 23:59:59,98;5\n02.02.2024 00:00:00,00;3\n02.02.2024 00:00:00,02;4\n",
		"at,ppg\n1/2/2024 12:59:59.98 PM,5\n1/2/2024 1:00:00.00 PM,3\n1/2/2024 1:00:00.02 PM,4\n",
		"at,ppg\n2024-03-31T01:59:59.98+01:00,5\n2024-03-31T03:00:00+0200,3\n2024-03-31T01:00:00.02Z,4\n",
		"'Elapsed time','PLETH'\n'hh:mm:ss.mmm','mV'\n'0:59.980',5\n'1:00.000',3\n'1:00.020',4\n",
		"12:01:02.345 -> ir=5\n12:01:02.365 -> ir=3\n12:01:02.385 -> ir=4\n",
		"t=0 ir=5\nt=20 ir=3\nt=40 ir=4\n",
		"time,ppg\nms,-\n0,5\n20,3\n40,4\n",
		"# Sampling Rate (Hz):= 50.00\n# Labels:= PPG\n5\n3\n4\n",
		"Sample rate;0,05 kHz\nppg\n5\n3\n4\n",
		"# fs=50, gain=2\n5\n3\n4\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(TEXTS); i++) {
		const struct outcome *got = READ_TEXT(TEXTS[i]);

		CHECK(got->rate_hz == 50 && got->n_lost == 0 &&
			      strcmp(samples_of(got), "5; 3; 4") == 0,
		      "%s\ngave %g Hz, %s", TEXTS[i], got->rate_hz, samples_of(got));
	}
}

TEST(a_rate_is_never_guessed)
{
	static const char *const CASES[][2] = {
		{ "Sample,ppg\n0,5\n1,3\n2,4\n", "no time column" },
		{ "time,ppg\n0,5\n1,3\n2,4\n", "may count samples" },
		{ "time,ppg\n0,5\n0,3\n0,4\n", "does not advance" },
		{ "time,ppg\n0,5\n0.1,3\n0.2,4\n", "goes up by 0.1" },
		{ "time_s,ppg\n0,5\n2,3\n4,4\n", "0.5 Hz is outside" },
		{ "# sample rate: 1e6\n5\n3\n", "is outside" },
		{ "# sample rate: 40 ms\n5\n3\n", "no time column" },
		{ "# ECG sample rate: 500\n# PPG sample rate: 50\n5\n3\n", "no time column" },
		{ "# sampleRate=400 sampleAverage=4\n5\n3\n", "no time column" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(CASES); i++) {
		const struct outcome *got = READ_TEXT(CASES[i][0]);

		CHECK_CONTAINS(got->error.message, CASES[i][1]);
		CHECK_CONTAINS(got->error.message, "--rate");
	}
	CHECK_EQUAL(READ_TEXT("5\n", .rate_hz = VITALS_MAX_RATE_HZ + 1)->code, -EINVAL);
	CHECK_EQUAL(READ_TEXT("5\n", .rate_hz = NAN)->code, -EINVAL);
}

TEST(each_signal_follows_its_own_time_column)
{
	static const char TEXT[] =
		"ECG_Time,ECG,PPG_Time,PPG\n0,1,0,7,\n0.002,2,0.02,8,\n0.004,3,,,\n";
	const struct outcome *got = READ_TEXT(TEXT, .map = "ppg=PPG");

	CHECK_EQUAL(got->rate_hz, 50);
	CHECK_TEXT(samples_of(got), "7; 8");
	CHECK_EQUAL(READ_TEXT(TEXT, .map = "ecg=ECG")->rate_hz, 500);
	CHECK_CONTAINS(READ_TEXT(TEXT)->error.message, "time columns that differ");
	CHECK_EQUAL(READ_TEXT("t1,red,t2,ir\n0,1,0,7\n0.02,2,0.02,8\n")->rate_hz, 50);
}

TEST(a_map_names_the_time_in_a_file_without_a_header)
{
	CHECK_EQUAL(READ_TEXT("1.5,7,9\n1.51,8,6\n", .map = "time=1,red=2,ir=3")->rate_hz, 100);
	CHECK_TEXT(READ_TEXT("1.5,7\n1.51,5\n", .map = "time=1")->signals, "ppg=column 2");
}
