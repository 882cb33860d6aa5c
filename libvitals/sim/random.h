/* SPDX-License-Identifier: MIT */
#pragma once

#include <math.h>
#include <stdint.h>

/* SplitMix64: any seed will do, and every machine gives the same numbers. */
static inline uint64_t random_bits(uint64_t *state)
{
	uint64_t bits = *state += 0x9e3779b97f4a7c15;

	bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
	bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
	return bits ^ (bits >> 31);
}

/* From 0 up to 1. */
static inline double random_uniform(uint64_t *state)
{
	return (random_bits(state) >> 11) * 0x1p-53;
}

/* Mean 0 and deviation 1, as the sum of four uniform numbers. */
static inline double random_normal(uint64_t *state)
{
	uint64_t bits = random_bits(state);
	double sum = 0;

	for (int i = 0; i < 4; i++, bits >>= 16)
		sum += ((bits & 0xffff) + 0.5) / 0x10000 - 0.5;
	return sum * sqrt(3);
}
