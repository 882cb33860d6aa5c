// SPDX-License-Identifier: MIT
#include <errno.h>
#include <unistd.h>

#include "tests/record/fixture.h"

enum style {
	STYLE_TABLE,
	STYLE_LOG,
	N_STYLES
};

/* 100 Hz with a gap now and then. The caller frees it. */
static char *make_text(enum style style, int n_rows)
{
	FILE *file = start_file();
	uint64_t seed = 7;

	if (style == STYLE_TABLE)
		fputs("Title\r\ntime_ms;red;ir\r\n", file);
	for (int i = 0; i < n_rows; i++) {
		int ms = 10 * i + 500 * (i / 700);
		unsigned red = random_below(&seed, 2000), ir = random_below(&seed, 2000);

		fprintf(file,
			style == STYLE_TABLE ? "%d;%u,5;%u\r\n" : "millis=%d, red=%u.5, ir=%u\n",
			ms, red, ir);
	}
	return file_read(finish_file(file), NULL);
}

TEST(any_read_size_gives_the_same_frames_and_gaps)
{
	static const size_t SIZES[] = { 1, 2, 7, 699, 700, 701, 100000 };

	for (enum style style = 0; style < N_STYLES; style++) {
		_cleanup_(freep) char *text = make_text(style, 5000);

		for (size_t i = 0; i < ARRAY_SIZE(SIZES); i++) {
			const struct outcome *usual = READ_TEXT(text);
			const struct outcome *got = READ_TEXT(text, .read_size = SIZES[i]);

			CHECK_EQUAL(got->n_frames, 5000);
			CHECK_EQUAL(got->n_lost, 7 * 50);
			CHECK_EQUAL(got->first_gap_at, 700);
			CHECK(starts_with_frames(usual, got), "size %zu differs", SIZES[i]);
		}
	}
}

TEST(a_file_cut_at_any_byte_gives_only_true_frames)
{
	for (enum style style = 0; style < N_STYLES; style++) {
		_cleanup_(freep) char *text = make_text(style, 40);

		for (size_t size = strlen(text); size > strlen(text) / 2; size--) {
			const struct outcome *whole = READ_TEXT(text, .rate_hz = 100);
			const struct outcome *part =
				READ_PATH(scratch_write("cut.csv", text, size), .rate_hz = 100);

			CHECK(part->n_frames > 10 && starts_with_frames(whole, part),
			      "cut at %zu differs", size);
		}
	}
}

TEST(a_file_far_longer_than_the_look_ahead_loses_nothing)
{
	enum {
		N_ROWS = 200000
	};
	_cleanup_(freep) char *text = make_text(STYLE_TABLE, N_ROWS);
	const struct outcome *plain = READ_TEXT(text);
	const struct outcome *packed = READ_PATH(write_gzip("long.csv.gz", "w1", text));

	CHECK_EQUAL(packed->code, 0);
	CHECK_EQUAL(packed->n_frames, N_ROWS);
	CHECK_TEXT(packed->notes, "");
	CHECK(starts_with_frames(plain, packed), "gzip changed the frames");
}

TEST(joined_gzip_files_read_as_one)
{
	write_gzip("joined.gz", "w", "ppg\n1\n2");
	CHECK_TEXT(samples_of(READ_PATH(write_gzip("joined.gz", "a", "5\n3\n"), .rate_hz = 50)),
		   "1; 25; 3");
}

TEST(a_truncated_gzip_is_reported_after_what_could_be_read)
{
	_cleanup_(freep) char *text = make_text(STYLE_TABLE, 2000);
	const char *path = write_gzip("cut.gz", "w", text);

	for (off_t size = 6000; size > 5990; size--) {
		REQUIRE(truncate(path, size) == 0);

		const struct outcome *whole = READ_TEXT(text), *part = READ_PATH(path);

		CHECK_EQUAL(part->code, -EBADMSG);
		CHECK_CONTAINS(part->error.message, "truncated");
		CHECK(part->n_frames > 500 && starts_with_frames(whole, part), "cut at %jd",
		      (intmax_t)size);
	}
}

TEST(numbers_read_as_the_c_library_reads_them)
{
	enum {
		N_NUMBERS = 5000
	};
	static float expected[N_NUMBERS];
	FILE *file = start_file();
	uint64_t seed = 3;

	for (size_t i = 0; i < N_NUMBERS; i++) {
		double value = (random_below(&seed, 2000001) - 1e6) / 7 *
			       pow(10, random_below(&seed, 40) - 25.0);
		char text[64];

		snprintf(text, sizeof(text), i % 2 ? "%.*g" : "%.*f", (int)random_below(&seed, 25),
			 value);
		expected[i] = (float)strtod(text, NULL);
		fprintf(file, "%s\n", text);
	}

	const struct outcome *got = READ_PATH(finish_file(file), .rate_hz = 50);

	REQUIRE(got->n_frames == N_NUMBERS);
	for (size_t i = 0; i < N_NUMBERS; i++)
		CHECK_EQUAL(got->samples[i], expected[i]);
}

static void check_mutations(const char *name, const char *text, uint64_t seed)
{
	static const char FAVOURITES[] = "0123456789,;.:=-+e x\t\r\n\"#()/[\xff";

	for (int round = 0; round < 300; round++) {
		_cleanup_(freep) char *bytes = strdup(text);
		size_t size = strlen(text);

		REQUIRE(bytes);
		for (int n = 1 + random_below(&seed, 1 + round / 10); n > 0; n--)
			bytes[random_below(&seed, size)] =
				FAVOURITES[random_below(&seed, sizeof(FAVOURITES))];

		const struct outcome *got = READ_PATH(scratch_write(name, bytes, size));
		bool is_usable = got->n_signals > 0 && got->rate_hz >= VITALS_MIN_RATE_HZ &&
				 got->rate_hz <= VITALS_MAX_RATE_HZ;

		CHECK(got->code < 0 ? !!strstr(got->error.message, name) : is_usable,
		      "%s, round %d", name, round);
	}
}

TEST(mutated_files_are_read_or_refused_and_never_crash)
{
	for (enum style style = 0; style < N_STYLES; style++) {
		_cleanup_(freep) char *text = make_text(style, 12);

		check_mutations("mutant.csv", text, style);
	}
	scratch_printf("m.dat", "%0600d", 0);
	check_mutations("mutant.hea",
			"m 2 360 100\nm.dat 212x2:1+3 200(1024)/mV 11 0 995 -22131 0 MLII\n"
			"m.dat 212 200 11 1024 1011 20052 0 PLETH\n",
			2);
}
