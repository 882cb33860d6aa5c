// SPDX-License-Identifier: MIT
/* Fails if it is built by a GCC without the mend of scripts/rl78-toolchain. */
#include <stdint.h>

#define OPAQUE __attribute__((noipa)) // NOLINT(clang-diagnostic-unknown-attributes): GCC's own

static volatile int32_t seen;

static OPAQUE int32_t see(int32_t value)
{
	return seen = value;
}

/* After the sum, an unmended GCC 12 leaves out half of the last store. */
static OPAQUE int32_t store_after_sum(int32_t *p, int32_t *q, uint8_t i, int32_t s, int32_t t)
{
	q[i] = t;

	uint32_t sum = (uint32_t)t + (uint32_t)s - (uint32_t)*p;

	*q = sum;
	*p = t;
	return see(sum);
}

int main(void)
{
	int32_t p = 0x11112222, q[2] = { 0 };

	store_after_sum(&p, q, 1, 0x01010101, 0x33334444);
	return !(p == 0x33334444 && q[0] == 0x23232323 && q[1] == 0x33334444);
}
