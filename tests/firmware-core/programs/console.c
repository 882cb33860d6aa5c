// SPDX-License-Identifier: MIT
/* Output and failure for a program that runs on the host or in the simulator. */
#include "tests/firmware-core/programs/console.h"

#ifdef __RL78__
#define SIMULATOR_OUTPUT (*(volatile char *)0xff10)
#else
#include <stdio.h>
#endif

bool has_failed;

void print_character(char character)
{
#ifdef __RL78__
	SIMULATOR_OUTPUT = character;
#else
	putchar(character);
#endif
}

void check_failed(int32_t actual, int32_t lowest, int32_t highest, const char *file, int line)
{
	has_failed = true;
	print_text("FAILED ");
	print_text(file);
	print_number(line);
	print_text(":");
	print_number(actual);
	print_text(" is not within");
	print_number(lowest);
	print_text(" to");
	print_number(highest);
	print_text("\n");
}
