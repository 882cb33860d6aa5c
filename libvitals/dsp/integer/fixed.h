/* SPDX-License-Identifier: MIT */
#pragma once

/*
 * This folder, without host/, is the signal processing of Renesas' RL78/H1D note (R11AN0390) as
 * firmware runs it: no floating point, 64-bit arithmetic, C library or allocation, and the same
 * results where int has 16 bits. Sums that may wrap are unsigned, so no input is undefined.
 */

#include <stdbool.h>
#include <stdint.h>

/* No rate, ratio or interval is ever 0. */
#define INT_NO_VALUE 0

/* A positive or negative constant with 16 bits after the point. */
#define INT_Q16_ONE INT32_C(65536)
#define INT_Q16(numerator, denominator) \
	((INT_Q16_ONE * (numerator) + (denominator) / 2) / (denominator))

/* Rounded to the nearest, and exact for a whole factor. */
int32_t int_multiply(int32_t value, int32_t factor_q16);

/* With `bits` after the point, rounded down. Needs numerator < denominator <= 2^31. */
uint32_t int_fraction(uint32_t numerator, uint32_t denominator, uint8_t bits);

static inline int32_t int_subtract(int32_t a, int32_t b)
{
	return (int32_t)((uint32_t)a - (uint32_t)b);
}

static inline uint32_t int_magnitude(int32_t value)
{
	return value < 0 ? -(uint32_t)value : (uint32_t)value;
}
