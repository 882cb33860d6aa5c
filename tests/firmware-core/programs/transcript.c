// SPDX-License-Identifier: MIT
/* Runs the portable tests, and prints every reply, for the host and the RL78 to be compared. */
#include "tests/firmware-core/portable/tests.h"
#include "tests/firmware-core/programs/console.h"

static void run(const char *title, void (*test)(void))
{
	print_text(title);
	host_begin();
	test();
}

#define RUN_TEST(name) run("test " #name "\n", name);

int main(void)
{
	PORTABLE_TESTS(RUN_TEST)
	print_text("end\n");
	return has_failed;
}
