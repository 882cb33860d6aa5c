/* SPDX-License-Identifier: MIT */
#pragma once

/* The tests in this folder need no C library, and do the same where int has 16 bits. */

#include <stdbool.h>
#include <stdint.h>

#define EXPECT_WITHIN(actual, lowest, highest) \
	check_within((actual), (lowest), (highest), __FILE__, __LINE__)
#define EXPECT_EQUAL(actual, expected) check_equal((actual), (expected), __FILE__, __LINE__)
#define EXPECT(condition) check_equal(!!(condition), true, __FILE__, __LINE__)

#define COUNT_OF(array) (sizeof(array) / sizeof(*(array)))

void check_within(int32_t actual, int32_t lowest, int32_t highest, const char *file, int line);
void check_equal(int32_t actual, int32_t expected, const char *file, int line);

/* The transcript. */
void print_text(const char *text);
void print_number(int32_t number);
void print_bytes(const char *label, const uint8_t *bytes, uint8_t n);

void random_seed(uint32_t seed);
uint16_t random_below(uint16_t limit);

/* Each program supplies these. */
void print_character(char character);
void check_failed(int32_t actual, int32_t lowest, int32_t highest, const char *file, int line);
