// SPDX-License-Identifier: MIT
#include <CUnit/Basic.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/macro.h"
#include "tests/support/harness.h"

static struct {
	const char *file;
	const char *name;
	CU_TestFunc run;
} tests[1024];
static size_t n_tests;

void harness_add(const char *file, const char *name, CU_TestFunc test)
{
	if (n_tests == ARRAY_SIZE(tests))
		abort();
	tests[n_tests].file = file;
	tests[n_tests].name = name;
	tests[n_tests++].run = test;
}

void harness_abort(const char *condition, const char *file, int line)
{
	CU_assertImplementation(CU_FALSE, line, condition, file, "", CU_TRUE);
	abort();
}

bool harness_check(bool passed, const char *file, int line, const char *format, ...)
{
	char message[4096] = "";
	va_list arguments;

	if (!passed) {
		va_start(arguments, format);
		vsnprintf(message, sizeof(message), format, arguments);
		va_end(arguments);
	}
	CU_assertImplementation(passed, line, message, file, "", CU_FALSE);
	return passed;
}

bool harness_check_near(double actual, double expected, double tolerance, const char *what,
			const char *file, int line)
{
	return harness_check(fabs(actual - expected) <= tolerance, file, line,
			     "%s is %.9g, not within %g of %.9g", what, actual, tolerance,
			     expected);
}

bool harness_check_text(const char *actual, const char *expected, bool whole, const char *file,
			int line)
{
	bool passed =
		actual && (whole ? strcmp(actual, expected) == 0 : !!strstr(actual, expected));

	return harness_check(passed, file, line, "expected %s\"%s\", got \"%s\"",
			     whole ? "" : "to find ", expected, actual ? actual : "(null)");
}

static void add_matching_tests(const char *filter)
{
	for (size_t i = 0; i < n_tests; i++) {
		if (!strstr(tests[i].file, filter) && !strstr(tests[i].name, filter))
			continue;

		CU_pSuite suite = CU_get_suite(tests[i].file);

		if (!suite)
			suite = CU_add_suite(tests[i].file, NULL, NULL);
		if (!CU_add_test(suite, tests[i].name, tests[i].run))
			abort();
	}
}

int main(int argc, char **argv)
{
	if (CU_initialize_registry() != CUE_SUCCESS)
		return EXIT_FAILURE;

	add_matching_tests(argc > 1 ? argv[1] : "");
	CU_basic_set_mode(CU_BRM_VERBOSE);
	CU_basic_run_tests();

	unsigned run = CU_get_number_of_tests_run();
	unsigned failed = CU_get_number_of_tests_failed();

	CU_cleanup_registry();
	printf("%s: %u passed, %u failed\n", basename(argv[0]), run - failed, failed);
	return run > 0 && failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
