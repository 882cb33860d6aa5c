// SPDX-License-Identifier: MIT
#include "tests/firmware-core/portable/check.h"

static uint32_t random_state;

void check_within(int32_t actual, int32_t lowest, int32_t highest, const char *file, int line)
{
	if (actual < lowest || actual > highest)
		check_failed(actual, lowest, highest, file, line);
}

void check_equal(int32_t actual, int32_t expected, const char *file, int line)
{
	check_within(actual, expected, expected, file, line);
}

void print_text(const char *text)
{
	while (*text)
		print_character(*text++);
}

void print_number(int32_t number)
{
	uint32_t left = number < 0 ? -(uint32_t)number : (uint32_t)number;
	char digits[10];
	uint8_t n = 0;

	print_text(number < 0 ? " -" : " ");
	do {
		digits[n++] = '0' + left % 10;
		left /= 10;
	} while (left);
	while (n)
		print_character(digits[--n]);
}

void print_bytes(const char *label, const uint8_t *bytes, uint8_t n)
{
	static const char HEX[] = "0123456789abcdef";

	print_text(label);
	for (; n; n--, bytes++) {
		print_character(HEX[*bytes >> 4]);
		print_character(HEX[*bytes & 15]);
	}
	print_character('\n');
}

void random_seed(uint32_t seed)
{
	random_state = seed;
}

uint16_t random_below(uint16_t limit)
{
	random_state = random_state * UINT32_C(1664525) + UINT32_C(1013904223);
	return (random_state >> 16) * limit >> 16;
}
