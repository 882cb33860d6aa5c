// SPDX-License-Identifier: MIT
#include "tests/support/harness.h"
#include "tests/support/process.h"

#include "common/macro.h"

TEST(help_and_version_go_to_standard_output)
{
	_cleanup_(process_done) struct process process = {};

	CHECK_EQUAL(process_run(&process, ARGV(VITALSCTL, "--version")), 0);
	CHECK_TEXT(process.out, "vitalsctl " PROJECT_VERSION "\n");
	CHECK_EQUAL(process_run(&process, ARGV(VITALSCTL, "-h")), 0);
	CHECK_CONTAINS(process.out, "analyze FILE");
	CHECK_EQUAL(process_run(&process, ARGV(VITALSCTL, "analyze", "--help")), 0);
	CHECK_CONTAINS(process.out, "--rate HZ");
	CHECK_CONTAINS(process.out, "spo2.curve=");
	CHECK_EQUAL(process_run(&process, ARGV(VITALSCTL, "help", "analyze")), 0);
	CHECK_CONTAINS(process.out, "--rate HZ");
}

TEST(bad_usage_exits_with_2_and_names_the_word)
{
	static const struct {
		const char *words[4];
		const char *message;
	} CASES[] = {
		{ { NULL }, "no command" },
		{ { "measure" }, "unknown command 'measure'" },
		{ { "analyze" }, "missing argument 'FILE'" },
		{ { "analyze", "a", "b" }, "unexpected argument 'b'" },
		{ { "analyze", "a", "--fast" }, "unknown option '--fast'" },
		{ { "analyze", "a", "--rate" }, "a value must follow '--rate'" },
		{ { "analyze", "a", "--help=yes" }, "unexpected value" },
		{ { "analyze", "a", "--rate=fast" }, "not 'fast'" },
		{ { "analyze", "a", "--rate=5" }, "5 Hz is outside" },
		{ { "analyze", "a", "--format=xml" }, "not 'xml'" },
		{ { "analyze", "a", "--map=blue=1" }, "'blue' is not a role" },
		{ { "analyze", "a", "--set=spo2.curve" }, "KEY=VALUE" },
		{ { "analyze", "a", "--set=no.such=1" }, "no.such" },
		{ { "analyze", "a", "--set=spo2.curve=steep" }, "spo2.curve" },
		{ { "--bus", "school", "analyze", "a" }, "not 'school'" },
		{ { "analyze", "a", "--bus", "school" }, "not 'school'" },
	};
	_cleanup_(process_done) struct process process = {};

	for (size_t i = 0; i < ARRAY_SIZE(CASES); i++) {
		const char *const *words = CASES[i].words;

		CHECK_EQUAL(process_run(&process,
					ARGV(VITALSCTL, words[0], words[1], words[2], words[3])),
			    2);
		CHECK_CONTAINS(process.err, CASES[i].message);
		CHECK_TEXT(process.out, "");
	}
}

TEST(two_dashes_end_the_options)
{
	_cleanup_(process_done) struct process process = {};

	CHECK_EQUAL(process_run(&process, ARGV(VITALSCTL, "analyze", "--", "--help")), 3);
	CHECK_CONTAINS(process.err, "--help: No such file");
}
